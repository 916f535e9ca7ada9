package assess

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// setting returns two communities under any model, with every parameter clear of its bounds.
func setting(kind model.Kind, undirected bool, nodes int, end float64) simulate.Settings {
	p := model.Params{Spec: model.Spec{Kind: kind, K: 2, Steps: 1}, Proportions: []float64{0.4, 0.6}, Baseline: []float64{0.8, 0.3, 0.2, 0.5}}
	s := simulate.Settings{Nodes: nodes, Rho: 0.6, Undirected: undirected, End: end, Seed: 7}
	if kind.Cycles() {
		p.Steps, p.StepLength, p.Baseline = 2, 3, []float64{0.8, 0.2, 0.3, 0.6, 0.2, 0.5, 0.5, 0.15}
	}
	if kind.Excites() {
		p.Excitation, p.Decay = []float64{0.5, 0.3, 0.3, 0.4}, 4
	}
	if kind == model.DCHawkes {
		p.Ladder, s.Rho, s.EffectSpread = []model.Rung{{Decay: 20, Self: 0.2, Reply: 0.15}, {Decay: 2, Self: 0.15, Reply: 0.1}}, 1, 0.5
	}
	if undirected {
		copy(p.Block(1, 0), p.Block(0, 1))
		for r := range p.Ladder {
			p.Ladder[r].Reply = 0
		}
	}
	s.Truth = p
	return s
}

// draw returns a simulated log with its truth.
func draw(t testing.TB, s simulate.Settings) (*events.Log, *model.Estimate) {
	t.Helper()
	world, err := simulate.New(s)
	if err != nil {
		t.Fatal(err)
	}
	log := &events.Log{Network: world.Network, End: s.End}
	log.Pairs, log.Times = world.Source().Next(s.End, true)
	truth := &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, s.Truth.K)}
	return log, truth.Clone()
}

func eachModel(t *testing.T, test func(t *testing.T, kind model.Kind, undirected bool)) {
	for _, kind := range model.Kinds() {
		if kind.Parts().NodeExcitation {
			continue // nodes_test.go has its tests
		}
		for _, undirected := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/undirected=%v", kind, undirected), func(t *testing.T) { test(t, kind, undirected) })
		}
	}
}

// soften moves a little of some nodes' membership to the other community.
func soften(e *model.Estimate) {
	for i := 0; i < len(e.Membership); i += 6 {
		e.Membership[i], e.Membership[i+1] = 0.9*e.Membership[i]+0.05, 0.9*e.Membership[i+1]+0.05
	}
}

func TestStandardErrorsInvertTheELBOsCurvature(t *testing.T) {
	eachModel(t, func(t *testing.T, kind model.Kind, undirected bool) {
		log, e := draw(t, setting(kind, undirected, 12, 40))
		soften(e)
		errs := New(log, e).StandardErrors()

		// A parameter is one value, or two that an undirected network ties together.
		var (
			places [][2]*float64
			got    []float64
		)
		add := func(place, twin *float64, standardError float64) {
			places, got = append(places, [2]*float64{place, twin}), append(got, standardError)
		}
		for block := range 4 {
			twin := block
			if undirected && block == 2 {
				continue
			} else if undirected && block == 1 {
				twin = 2
			}
			for h := range e.Steps {
				add(&e.Baseline[block*e.Steps+h], &e.Baseline[twin*e.Steps+h], errs.Baseline[block*e.Steps+h])
			}
			if kind.Excites() {
				add(&e.Excitation[block], &e.Excitation[twin], errs.Excitation[block])
			}
		}
		if kind.Excites() {
			add(&e.Decay, &e.Decay, errs.Shared[0])
		}
		for r := range e.Ladder {
			if add(&e.Ladder[r].Self, &e.Ladder[r].Self, errs.Shared[r]); !undirected {
				add(&e.Ladder[r].Reply, &e.Ladder[r].Reply, errs.Shared[2+r])
			}
		}
		var at []float64
		for _, place := range places {
			at = append(at, *place[0])
		}
		var information mat.SymDense
		fd.Hessian(&information, func(x []float64) float64 {
			for p, place := range places {
				*place[0], *place[1] = x[p], x[p]
			}
			return -model.ELBO(log, e)
		}, at, &fd.Settings{Formula: fd.Central, Step: 2e-4})
		var covariance mat.Dense
		if err := covariance.Inverse(&information); err != nil {
			t.Fatal(err)
		}
		for p := range places {
			if want := math.Sqrt(covariance.At(p, p)); !(math.Abs(got[p]/want-1) < 1e-4) {
				t.Errorf("parameter %d = %g has standard error %g, want %g", p, at[p], got[p], want)
			}
		}
	})
}

func TestNoStandardErrorOnABoundary(t *testing.T) {
	s := setting(model.Hawkes, false, 12, 40)
	s.Truth.Excitation[1], s.Truth.Baseline[2] = 0, 0
	log, e := draw(t, s)
	errs := New(log, e).StandardErrors()
	has := func(errors []float64) (all []bool) {
		for _, x := range errors {
			all = append(all, x > 0)
		}
		return all
	}
	if got := has(errs.Baseline); !slices.Equal(got, []bool{true, true, false, true}) {
		t.Errorf("the baselines' errors are %v; only the silent block should have none", errs.Baseline)
	}
	if got := has(errs.Excitation); !slices.Equal(got, []bool{true, false, false, true}) {
		t.Errorf("the excitations' errors are %v; the blocks between communities should have none", errs.Excitation)
	}
	if want := math.Sqrt(0.4 * 0.6 / 12); !floats.EqualApprox(errs.Proportions, []float64{want, want}, 1e-12) {
		t.Errorf("the proportions' errors are %v, want %g", errs.Proportions, want)
	}
	clear(e.Excitation)
	if errs := New(log, e).StandardErrors(); errs.Shared[0] != 0 || !(errs.Baseline[0] > 0) {
		t.Errorf("without excitation the decay should have no error and the baseline one, got %v and %v", errs.Shared, errs.Baseline)
	}
}

// critical is the 99.9 % point of the Kolmogorov–Smirnov distance, times √n.
const critical = 1.95

func scaledDistance(log *events.Log, e *model.Estimate) float64 {
	residuals := New(log, e).Residuals()
	return Distance(residuals) * math.Sqrt(float64(len(residuals)))
}

func TestResidualsAreExponentialUnderTheTrueModelAlone(t *testing.T) {
	eachModel(t, func(t *testing.T, kind model.Kind, undirected bool) {
		log, e := draw(t, setting(kind, undirected, 20, 400))
		if got := len(New(log, e).Residuals()); got != len(log.Times) {
			t.Errorf("%d residuals for %d events", got, len(log.Times))
		}
		if got := scaledDistance(log, e); got > critical {
			t.Errorf("the true model is rejected: √n·D = %.2f", got)
		}
		// The wrong model has the same mean rates, but no bursts, steps or communities.
		wrong := &model.Estimate{Membership: slices.Repeat([]float64{1}, 20), Params: model.Params{
			Spec:     model.Spec{Kind: model.Poisson, K: 1, Steps: 1},
			Baseline: []float64{float64(len(log.Times)) / float64(log.Network.Pairs()) / log.End},
		}}
		if got := scaledDistance(log, wrong); got < critical {
			t.Errorf("one common rate is not rejected: √n·D = %.2f", got)
		}
	})
}

// With a few events for each node, waits that are cut off at the end would look far too short.
func TestResidualsOfSparseDataAreNotBiased(t *testing.T) {
	eachModel(t, func(t *testing.T, kind model.Kind, undirected bool) {
		s := setting(kind, undirected, 4000, 10)
		if kind == model.DCHawkes {
			floats.Scale(1e-4, s.Truth.Baseline)
		} else {
			s.Rho = 1e-4
		}
		log, e := draw(t, s)
		if got := scaledDistance(log, e); got > critical || len(log.Times) < 3000 {
			t.Errorf("√n·D = %.2f on %d events", got, len(log.Times))
		}
	})
}

// Scaling an intensity by c adds N·log c − (c − 1)·Λ to the log-likelihood,
// which gives its integral Λ by a route that shares nothing with activity.
func TestFittedCountsIntegrateTheIntensity(t *testing.T) {
	eachModel(t, func(t *testing.T, kind model.Kind, undirected bool) {
		log, e := draw(t, setting(kind, undirected, 12, 40))
		soften(e)
		half := e.Clone()
		floats.Scale(0.5, half.Baseline)
		floats.Scale(0.5, half.Excitation)
		for r := range half.Ladder {
			half.Ladder[r].Self /= 2
			half.Ladder[r].Reply /= 2
		}
		whole, halved := model.NewLikelihood(log.Network), model.NewLikelihood(log.Network)
		periods, m := New(log, e).Activity(8), 0
		for w := range (events.Schedule{End: 40, Length: 5}).Windows(log.Source()) {
			count := float64(len(w.Times))
			want := 2 * (halved.Score(w, &half.Params, e.Membership)[0] - whole.Score(w, &e.Params, e.Membership)[0] + count*math.Ln2)
			if p := periods[m]; p.Observed != count || math.Abs(p.Fitted/want-1) > 1e-9 {
				t.Errorf("period %d is %+v, want %g observed and %g fitted", m, p, count, want)
			}
			m++
		}
	})
}

func TestDistance(t *testing.T) {
	// The distribution function is 1/4 and 1/2 at these points, so the largest gap is 1 − 1/2.
	if got := Distance([]float64{math.Log(4.0 / 3), math.Ln2}); math.Abs(got-0.5) > 1e-15 {
		t.Errorf("got %g, want 0.5", got)
	}
}

// BenchmarkAssess has the size of the largest network in the paper.
func BenchmarkAssess(b *testing.B) {
	s := setting(model.DCHawkes, false, 25_000, 100)
	floats.Scale(390_000/s.Events(), s.Truth.Baseline)
	log, e := draw(b, s)
	soften(e)
	for b.Loop() {
		f := New(log, e)
		f.StandardErrors()
		f.Residuals()
		f.Activity(100)
	}
}

// Each node has so many pairs here that their superposed events would look like a Poisson process.
func TestResidualsShowBurstsThatTheModelLacks(t *testing.T) {
	s := setting(model.Hawkes, false, 60, 20)
	s.Truth.Decay = 1
	log, e := draw(t, s)
	for block := range e.Baseline {
		e.Baseline[block] = e.Rate(block/2, block%2)
	}
	e.Kind, e.Excitation = model.Poisson, nil
	if got := scaledDistance(log, e); got < 5*critical {
		t.Errorf("Poisson rates pass for Hawkes events: √n·D = %.2f", got)
	}
}
