package dc

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

// draw simulates a model on a network of one of the shapes.
func draw(t testing.TB, kind model.Kind, shape string, steps, nodes int, end float64) (*model.Estimate, *events.Log) {
	t.Helper()
	spec := model.Spec{Kind: kind, K: 2, Steps: steps, StepLength: 5}
	within, between := simulate.Block{Baseline: []float64{0.2, 0.1}[:steps]}, simulate.Block{Baseline: []float64{0.01, 0.02}[:steps]}
	s := simulate.Settings{Truth: simulate.Planted(spec, within, between), Nodes: nodes, Rho: 1, End: end, EffectSpread: 0.5, Undirected: shape == "undirected", Seed: 1}
	if shape == "two-sided" {
		spec.K = 4
		s.Truth, s.Receivers = simulate.PlantedTwoSided(spec, 2, within, between), nodes/2
	}
	s.Truth.Ladder = simulate.PlantedLadder(kind, s.Undirected, s.Receivers > 0)
	s.Truth.Ladder[0].Decay = 30
	world, err := simulate.New(s)
	if err != nil {
		t.Fatal(err)
	}
	log := &events.Log{Network: world.Network, End: end}
	log.Pairs, log.Times = world.Source().Next(end, true)
	return &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, spec.K)}, log
}

var kinds = []model.Kind{model.DCHawkes, model.NodeHawkes}

// With certain memberships the value that EM raises is the ELBO plus the log of the priors.
func TestRoundsRaiseThePosterior(t *testing.T) {
	for _, kind := range kinds {
		for _, shape := range []string{"directed", "undirected"} {
			truth, log := draw(t, kind, shape, 2, 30, 40)
			b := startBatch(log, truth.Spec, driver.Plan{Start: truth})
			for round := range 30 {
				if gain := b.Round(); gain < -1e-7 { // the rounding of single precision
					t.Errorf("%s, %s: round %d lost %g nats for each event", kind, shape, round, -gain)
				}
			}
			e, priors := b.Estimate(), 0.0
			gamma := func(x float64) float64 { return math.Log(x) - x + 1 }
			for i := range e.Out {
				priors += shrinkage * (gamma(e.Out[i]) + gamma(e.In[i]))
			}
			sizes := overPairs(e, e.Out, e.In)
			mean, tolerance := floats.Dot(sizes, e.Affinities())/floats.Sum(sizes), 0.02
			if b.choices == nil {
				mean, tolerance = b.fit.Table().MeanRate(), 2e-3
			}
			for _, a := range e.Baseline {
				priors += blockPrior / 2 * gamma(a/mean)
			}
			if want := model.ELBO(log, e) + priors/directions(log.Network); math.Abs(b.value-want) > tolerance {
				t.Errorf("%s, %s: the posterior is %.5f, want %.5f", kind, shape, b.value, want)
			}
		}
	}
}

// The reference likelihood must not rise along any effect or rate. Their priors move the maximum by less than a nat.
func TestChoicesReachAMaximum(t *testing.T) {
	for _, shape := range []string{"directed", "undirected"} {
		truth, log := draw(t, model.NodeHawkes, shape, 1, 12, 200)
		b := startBatch(log, truth.Spec, driver.Plan{Start: truth})
		for range 40 {
			b.Round()
		}
		best := model.ELBO(log, b.Estimate())
		for name, values := range map[string]func(*model.Estimate) []*float64{
			"an out effect": func(e *model.Estimate) []*float64 {
				return []*float64{&e.Out[0], &e.In[0]}[:int(directions(log.Network))]
			},
			"both effects":   func(e *model.Estimate) []*float64 { return []*float64{&e.Out[5], &e.In[5]} },
			"a rate within":  func(e *model.Estimate) []*float64 { return []*float64{&e.Baseline[0]} },
			"a rate between": func(e *model.Estimate) []*float64 { return []*float64{&e.Baseline[1], &e.Baseline[2]} },
		} {
			var changes [2]float64
			for side, factor := range []float64{1 / 1.1, 1.1} {
				e := b.Estimate().Clone()
				for _, value := range values(e) {
					*value *= factor
				}
				changes[side] = model.ELBO(log, e) - best
			}
			// The parabola through the three values has its top at this share of a step.
			if top := (changes[0] - changes[1]) / (2 * (changes[0] + changes[1])); !(math.Abs(top) < 0.15) {
				t.Errorf("%s: steps of 10 %% in %s change the ELBO by %.3f", shape, name, changes)
			}
		}
	}
}

func TestWeightsStayBelowOneAtTheirBest(t *testing.T) {
	ladder := make([]model.Rung, 2)
	columns{ladder, []model.Term{model.Self}}.fit([]float64{60, 30}, []float64{100, 20})
	// At the constrained maximum, expectedOffspring/weight − compensators is the same for each rung.
	first, second := 60/ladder[0].Self-100, 30/ladder[1].Self-20
	if total := ladder[0].Self + ladder[1].Self; total >= 1 || total < 0.99 || math.Abs(first-second) > 1e-6 {
		t.Errorf("got %v, with multipliers %g and %g", ladder, first, second)
	}
}

func TestTrackerMatchesTheReferenceIntensity(t *testing.T) {
	for _, kind := range kinds {
		for _, shape := range []string{"directed", "undirected", "two-sided"} {
			e, log := draw(t, kind, shape, 2, 12, 60)
			e.Ladder = append(e.Ladder, e.Ladder[0])
			for column := range (columns{e.Ladder, e.Terms(log.Network)}).weights() {
				*(columns{e.Ladder, e.Terms(log.Network)}).weight(column) = 0.005 * float64(1+column)
			}
			e.Ladder[1].Decay = 0.1
			for at, time := range log.Times {
				log.Times[at] = math.Floor(time*16) / 16 // for ties
			}
			tracker, labels, net := newTracker(log.Until(-1), e), e.Labels(), log.Network
			var reference model.Intensity
			reference.Assume(net, e)
			for step, part := range e.Parts(log.Window()) {
				tracker.Take(step, part)
				reference.Advance(net, &e.Params, step, part)
				for at, pair := range part.Pairs {
					got := 1 / (tracker.intensities.unit * float64(tracker.intensities.inverses[at/laneCount][at%laneCount]))
					if want := reference.At(at, labels[net.Senders[pair]]*e.K+labels[net.Receivers[pair]]); math.Abs(got/want-1) > 1e-6 {
						t.Fatalf("%s, %s: an event at %g has an intensity of %g, want %g", kind, shape, part.Times[at], got, want)
					}
				}
			}
			if !floats.EqualApprox(slices.Concat(tracker.Levels()...), slices.Concat(model.Levels(log, &e.Params)...), 1e-12) {
				t.Errorf("%s, %s: the levels at the end differ", kind, shape)
			}
		}
	}
}

func TestProductsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []lanes {
		values := make([]lanes, n)
		for at := range n * laneCount {
			values[at/laneCount][at%laneCount] = float32(math.Exp(5 * rng.NormFloat64()))
		}
		return values
	}
	for _, size := range [][2]int{{1, 1}, {5, 3}, {64, 8}, {0, 2}} {
		levels, weights, gains := random(size[0]*size[1]), random(size[0]), random(1)[0]
		got, want := random(size[0]), random(size[0])
		combine(got, levels, gains[:size[1]])
		combinePlain(want, levels, gains[:size[1]])
		sums := random(size[1])
		plainSums := slices.Clone(sums)
		correlate(sums, levels, weights)
		correlatePlain(plainSums, levels, weights)
		if !slices.Equal(got, want) || !slices.Equal(sums, plainSums) {
			t.Errorf("%d vectors of %d columns: a kernel and its twin differ", size[0], size[1])
		}
	}
}

func BenchmarkRound(b *testing.B) {
	for _, kind := range kinds {
		b.Run(string(kind), func(b *testing.B) {
			truth, log := draw(b, kind, "directed", 1, 200, 40)
			batch := startBatch(log, truth.Spec, driver.Plan{Start: truth})
			for b.Loop() {
				batch.allToBaseline()
				batch.Round()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(log.Times)), "ns/event")
		})
	}
}
