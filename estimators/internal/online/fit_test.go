package online

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

var specs = []model.Spec{
	{Kind: model.Poisson, K: 3, Steps: 1},
	{Kind: model.InhomPoisson, K: 2, Steps: 3, StepLength: 0.7},
	{Kind: model.Hawkes, K: 2, Steps: 1},
	{Kind: model.InhomHawkes, K: 3, Steps: 2, StepLength: 1.3},
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func planted(spec model.Spec) model.Params {
	return simulate.Planted(spec,
		simulate.Block{Baseline: []float64{0.9, 0.4, 0.6}[:spec.Steps], Excitation: 0.4},
		simulate.Block{Baseline: []float64{0.2, 0.3, 0.1}[:spec.Steps], Excitation: 0.1})
}

func draw(t *testing.T, settings simulate.Settings) (*simulate.World, *events.Log) {
	t.Helper()
	world, err := simulate.New(settings)
	if err != nil {
		t.Fatal(err)
	}
	pairs, times := world.Source().Next(settings.End, true)
	return world, &events.Log{Network: world.Network, Pairs: pairs, Times: times, End: settings.End}
}

// awkward returns a small stream with tied events, an isolated node, and a
// silence of the given length after time 6.
func awkward(t *testing.T, spec model.Spec, undirected bool, silence float64) *events.Log {
	_, log := draw(t, simulate.Settings{Truth: planted(spec), Nodes: 20, Rho: 0.4, Undirected: undirected, End: 14.5, Seed: 3})
	log.Network.Nodes++
	log.End += silence
	for e, time := range log.Times {
		if log.Times[e] = math.Floor(time*16) / 16; time >= 6 {
			log.Times[e] += silence
		}
	}
	return log
}

func windowsOf(log *events.Log, length float64) []events.Window {
	return slices.Collect(events.Schedule{End: log.End, Length: length}.Windows(log.Source()))
}

func agree(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Fatalf("%s:\n got %v\nwant %v", name, got, want)
	}
}

func agreeWithPlain(t *testing.T, log *events.Log, spec model.Spec, settings Settings, length float64) {
	t.Helper()
	fast := New(log.Network, spec, settings, seeded(5))
	slow, windows := newPlain(log.Network, fast.Estimate(), settings), windowsOf(log, length)
	if (fast.warmup != nil) != (settings.WarmupWindows > 0) {
		t.Fatal("the start is not the one asked for")
	}
	for at, w := range windows {
		if err := fast.Update(w); err != nil {
			t.Fatal(err)
		}
		got := fast.Estimate()
		switch m := at + 1; {
		case m < settings.WarmupWindows:
			continue
		case m == settings.WarmupWindows:
			slow = newPlain(log.Network, got, settings)
			for _, w := range windows[:m] {
				slow.accumulate(w)
			}
		default:
			slow.learn(w, m)
		}
		name := fmt.Sprintf("window %d: ", at+1)
		agree(t, name+"score", fast.state.byNode(nil, fast.state.evidence), slow.evidence, 1e-10)
		agree(t, name+"membership", got.Membership, slow.Membership, 1e-10)
		agree(t, name+"parameters", slices.Concat(got.Proportions, got.Baseline, got.Excitation, []float64{got.Decay}),
			slices.Concat(slow.Proportions, slow.Baseline, slow.Excitation, []float64{slow.Decay}), 1e-10)
		// Where rates are small the method's steps overshoot, and would amplify rounding without end.
		slow.Params = got.Clone().Params
	}
}

func TestFitAgreesWithThePlainMethod(t *testing.T) {
	for _, spec := range specs {
		for _, c := range []struct {
			name       string
			settings   Settings
			undirected bool
		}{
			{"both ends", Settings{Alpha: 0.5, GradientSteps: 1}, false},
			{"sender", Settings{Alpha: 0.5, GradientSteps: 1, SenderOnly: true}, false},
			{"three steps", Settings{Alpha: 0.8, GradientSteps: 3}, false},
			{"undirected", Settings{Alpha: 0.5, GradientSteps: 2}, true},
			{"warm-up", Settings{Alpha: 0.5, GradientSteps: 1, WarmupWindows: 3, WarmupNodes: 10}, false},
			{"warm-up, sender", Settings{Alpha: 0.5, GradientSteps: 2, WarmupWindows: 3, WarmupNodes: 10, SenderOnly: true}, false},
			{"warm-up, undirected", Settings{Alpha: 0.5, GradientSteps: 1, WarmupWindows: 3, WarmupNodes: 10}, true},
		} {
			t.Run(string(spec.Kind)+"/"+c.name, func(t *testing.T) {
				agreeWithPlain(t, awkward(t, spec, c.undirected, 3), spec, c.settings, 1)
			})
		}
	}
}

// Busy windows are multiplied, here for more communities than one logProduct holds,
// and the history at a window's start falls behind.
func TestFitAgreesWithThePlainMethodOnABusyStream(t *testing.T) {
	// Some windows of the Poisson model hold two steps.
	poisson := simulate.LadderPoisson(2)
	poisson.StepLength = 2.5
	for nodes, truth := range map[int]model.Params{20: simulate.LadderHawkes(width + 1), 30: poisson} {
		_, log := draw(t, simulate.Settings{Truth: truth, Nodes: nodes, Rho: 0.8, End: 10, Seed: 1})
		agreeWithPlain(t, log, truth.Spec, Settings{Alpha: 0.5, GradientSteps: 1, WarmupWindows: 4, WarmupNodes: 15}, 1)
		agreeWithPlain(t, log, truth.Spec, Settings{Alpha: 0.5, GradientSteps: 2, SenderOnly: true}, 2)
	}
}

// A sparse, slow stream keeps memberships moving while sums are rescaled and
// nodes fall silent, on more rows than one chunk.
func TestFitAgreesWithThePlainMethodOverALongSparseStream(t *testing.T) {
	spec := model.Spec{Kind: model.Hawkes, K: 2, Steps: 1}
	truth := simulate.Planted(spec,
		simulate.Block{Baseline: []float64{0.006}, Excitation: 0.4}, simulate.Block{Baseline: []float64{0.004}, Excitation: 0.3})
	_, log := draw(t, simulate.Settings{Truth: truth, Nodes: chunk + 30, Rho: 0.008, End: 900, Seed: 1})
	agreeWithPlain(t, log, spec, Settings{Alpha: 1.5, GradientSteps: 1, WarmupWindows: 40, WarmupNodes: 100}, 6)
}

// The gradient is taken after memberships have moved, with excitation pending from earlier windows.
func TestGradientMatchesFiniteDifferences(t *testing.T) {
	for _, spec := range specs {
		log := awkward(t, spec, false, 0)
		windows := windowsOf(log, 1)[:3]
		fit := New(log.Network, spec, Settings{}, seeded(2))
		s := fit.state
		s.accumulate(windows[0])
		s.accumulate(windows[1])
		floats.Scale(0.1, s.evidence)
		s.open(windows[2])
		s.updateMemberships()
		s.differentiate()
		membership := s.byNode(nil, s.membership)
		objective := func() (value float64) {
			likelihood := model.NewLikelihood(log.Network)
			for _, w := range windows {
				value = likelihood.Score(w, &s.Params, membership)[0]
			}
			return value
		}
		var want []float64
		for _, value := range parametersOf(&s.Params) {
			want = append(want, slope(value, objective))
		}
		got := slices.Concat(s.gradient.baseline, s.gradient.excitation, []float64{s.gradient.decay})
		agree(t, string(spec.Kind), got[:len(want)], want, 1e-5)
	}
}

func parametersOf(p *model.Params) (all []*float64) {
	for _, values := range [][]float64{p.Baseline, p.Excitation} {
		for at := range values {
			all = append(all, &values[at])
		}
	}
	if p.Kind.Excites() {
		all = append(all, &p.Decay)
	}
	return all
}

func slope(value *float64, objective func() float64) float64 {
	at := *value
	*value = at * (1 + 1e-5)
	above := objective()
	*value = at * (1 - 1e-5)
	below := objective()
	*value = at
	return (above - below) / (2e-5 * at)
}

func TestACommunityBelowRoundingCanReturn(t *testing.T) {
	network := &events.Network{Nodes: 3}
	s := newState(newGraph(network), flat(model.Spec{Kind: model.Poisson, K: 2, Steps: 1}, 3), rules{grain: membershipGrain})
	floats.AddConst(100, s.column(s.evidence, 0))
	s.updateMemberships()
	agree(t, "after a lead of 100", s.byNode(nil, s.membership), []float64{1, 0, 1, 0, 1, 0}, 0)
	floats.AddConst(200, s.column(s.evidence, 1))
	s.updateMemberships()
	agree(t, "after the prior and the scores cancel", s.Proportions, []float64{0.5, 0.5}, 1e-12)
}

func TestVectorRoutinesMatchTheirTwins(t *testing.T) {
	random := seeded(1)
	values := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = 10 * random.NormFloat64()
		}
		return x
	}
	const stride = 5 * lanes
	for K := 1; K <= 7; K++ {
		for rows := lanes; rows < stride; rows += lanes {
			columns, weights, got := values(K*stride), values(K), values(K*rows)
			want := slices.Clone(got)
			combine(got[:rows], columns[lanes:], stride, weights)
			combinePlain(want[:rows], columns[lanes:], stride, weights)
			agree(t, "combine", got, want, 0)
			normalize(got, K)
			normalizePlain(want, K)
			agree(t, "normalize", got, want, 0)
			center(got, columns[lanes:], stride, weights)
			centerPlain(want, columns[lanes:], stride, weights)
			agree(t, "center", got, want, 0)
		}
	}
}

func TestMultiplyMatchesItsTwin(t *testing.T) {
	random := seeded(1)
	job := productJob{blocks: make([]laneParams, 2), labels: []int8{0, uncertain, 1}, decay: 1.7, first: 3}
	for at := range 2 * width {
		block := &job.blocks[at/width]
		block.baseline[at%width], block.excitation[at%width] = math.Exp(60*random.NormFloat64()), random.Float64()
	}
	for range 500 {
		job.ends = append(job.ends, [2]int32{random.Int32N(3), random.Int32N(3)})
		job.levels, job.remaining = append(job.levels, max(0, random.NormFloat64())), append(job.remaining, random.Float64())
	}
	for job.end = range 2 {
		job.products = slices.Repeat([]logProduct{{product: [width]float64{1, 1, 1, 1}}}, 3)
		twin := job
		twin.products, twin.others, job.others = slices.Clone(job.products), make([]int32, len(job.ends)), make([]int32, len(job.ends))
		if multiply(&job) != multiplyPlain(&twin) || !slices.Equal(job.products, twin.products) || !slices.Equal(job.others, twin.others) {
			t.Errorf("end %d:\n got %v\nwant %v", job.end, job.products, twin.products)
		}
	}
}
