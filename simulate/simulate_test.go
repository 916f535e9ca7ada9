package simulate

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

func settingsFor(kind model.Kind) Settings {
	truth := model.Params{Spec: model.Spec{Kind: kind, K: 2, Steps: 1}, Proportions: []float64{0.4, 0.6}, Baseline: []float64{0.8, 0.3, 0.1, 0.5}}
	if kind.Cycles() {
		truth.Steps, truth.StepLength, truth.Baseline = 2, 3.5, []float64{0.8, 0.1, 0.3, 0.6, 0, 0.7, 0.4, 0.2}
	}
	if kind.Excites() {
		truth.Excitation, truth.Decay = []float64{0.7, 0, 0.2, 0.4}, 2.5
	}
	s := Settings{Truth: truth, Nodes: 20, Rho: 0.4, End: 400, Seed: 7}
	if kind.Parts().AllPairs {
		s.Truth.Ladder = []model.Rung{{Decay: 8, Self: 0.1, Reply: 0.3}, {Decay: 0.5, Self: 0.2}}
		s.Nodes, s.Rho, s.EffectSpread = 12, 1, 0.4
	}
	if kind.Parts().NodeExcitation {
		s.Truth.Ladder = []model.Rung{{Decay: 8, Self: 0.1, Reply: 0.1, SenderSends: 0.15, SenderReceives: 0.05}, {Decay: 0.5, ReceiverSends: 0.1, ReceiverReceives: 0.1, Network: 0.1}}
	}
	return s
}

func draw(t testing.TB, s Settings, length float64) (*World, *events.Log) {
	t.Helper()
	world, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	log, now := &events.Log{Network: world.Network, End: s.End}, 0.0
	for w := range (events.Schedule{End: s.End, Length: length}).Windows(world.Source()) {
		if err := w.Check(now, world.Network.Pairs()); err != nil {
			t.Fatal(err)
		}
		log.Pairs, log.Times, now = append(log.Pairs, w.Pairs...), append(log.Times, w.Times...), w.End
	}
	return world, log
}

// rescaledGaps lays the pairs' compensators end to end. Under the true model
// the events then form a Poisson process of rate 1.
func rescaledGaps(world *World, p *model.Params, log *events.Log) []float64 {
	net := world.Network
	times := map[[2]int32][]float64{}
	for e, pair := range log.Pairs {
		ends := [2]int32{net.Senders[pair], net.Receivers[pair]}
		times[ends] = append(times[ends], log.Times[e])
	}
	spent := func(past []float64, t, decay float64) (total float64) {
		before, _ := slices.BinarySearch(past, t)
		for e := before - 1; e >= 0 && decay*(t-past[e]) < 40; e-- {
			total -= math.Exp(-decay * (t - past[e]))
		}
		return total + float64(before)
	}
	var gaps []float64
	previous := 0.0
	for pair, i := range net.Senders {
		j := net.Receivers[pair]
		k, l, own := world.Labels[i], world.Labels[j], times[[2]int32{i, j}]
		compensator := func(t float64) float64 {
			total := floats.Dot(p.Block(k, l), p.Exposure(nil, 0, t))
			if p.Kind.Excites() {
				total += p.Excitation[k*p.K+l] * spent(own, t, p.Decay)
			} else if p.Kind == model.DCHawkes {
				total *= p.Out[i] * p.In[j]
			}
			for _, r := range p.Ladder {
				total += r.Self*spent(own, t, r.Decay) + r.Reply*spent(times[[2]int32{j, i}], t, r.Decay)
			}
			return total
		}
		for _, t := range own {
			at := compensator(t)
			gaps, previous = append(gaps, at-previous), at
		}
		previous -= compensator(log.End)
	}
	return gaps
}

// kolmogorov returns √n times the distance of the gaps from Exp(1).
func kolmogorov(gaps []float64) float64 {
	slices.Sort(gaps)
	distance := 0.0
	for at, gap := range gaps {
		distance = max(distance, math.Abs(1-math.Exp(-gap)-(float64(at)+0.5)/float64(len(gaps))))
	}
	return distance * math.Sqrt(float64(len(gaps)))
}

func TestTimeRescaling(t *testing.T) {
	const critical = 1.95 // at level 0.001
	for _, kind := range model.Kinds() {
		if kind.Parts().NodeExcitation {
			continue // rescaledGaps follows one pair at a time; package assess has this test
		}
		world, log := draw(t, settingsFor(kind), 7)
		if got := kolmogorov(rescaledGaps(world, &world.Truth, log)); got > critical {
			t.Errorf("%s: statistic %.2f on %d events", kind, got, len(log.Times))
		}
		wrong := world.Truth
		wrong.Baseline = slices.Clone(wrong.Baseline)
		floats.Scale(1.2, wrong.Baseline)
		if got := kolmogorov(rescaledGaps(world, &wrong, log)); got < critical {
			t.Errorf("%s: the test misses a baseline that is 20 %% off: statistic %.2f", kind, got)
		}
	}
}

func TestCountsMatchTheirExpectation(t *testing.T) {
	for _, kind := range model.Kinds() {
		s := settingsFor(kind)
		world, log := draw(t, s, 50)
		truth := &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, 2)}
		expected := model.NewLikelihood(world.Network).Forecast(truth, s.End)
		blockOf := func(pair int) int {
			return world.Labels[world.Network.Senders[pair]]*2 + world.Labels[world.Network.Receivers[pair]]
		}
		var got, want [4]float64
		for pair, count := range expected {
			want[blockOf(pair)] += count
		}
		for _, pair := range log.Pairs {
			got[blockOf(int(pair))]++
		}
		for block := range got {
			deviation := math.Sqrt(want[block]) / (1 - world.Truth.Branching(block/2, block%2))
			if math.Abs(got[block]-want[block]) > 4*deviation {
				t.Errorf("%s, block %d: %g events, want %.0f ± %.0f", kind, block, got[block], want[block], deviation)
			}
		}
		if ratio := s.Events() / float64(len(log.Times)); ratio < 0.7 || ratio > 1.4 {
			t.Errorf("%s: planned %g events, drew %d", kind, s.Events(), len(log.Times))
		}
	}
}

func TestStreamDoesNotDependOnWindows(t *testing.T) {
	for _, kind := range model.Kinds() {
		s := settingsFor(kind)
		s.End, s.SwitchShare, s.SwitchTime = 30, 0.3, 14
		_, fine := draw(t, s, 0.01)
		_, whole := draw(t, s, 1000)
		if len(whole.Times) == 0 || !slices.Equal(fine.Times, whole.Times) || !slices.Equal(fine.Pairs, whole.Pairs) {
			t.Errorf("%s: the streams differ", kind)
		}
	}
}

func TestSparseNetwork(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		s := Settings{Truth: LadderPoisson(3), Nodes: 200_000, Rho: 1e-6, End: 1, Undirected: undirected}
		world, _ := draw(t, s, 1)
		if got := float64(world.Network.Pairs()); math.Abs(got-s.Pairs()) > 4*math.Sqrt(got) || world.Network.Check(0) != nil {
			t.Errorf("got %g pairs, want about %g; %v", got, s.Pairs(), world.Network.Check(0))
		}
	}
	if world, _ := draw(t, Settings{Truth: LadderHawkes(2), Nodes: 9, Rho: 1, End: 1}, 1); world.Network.Pairs() != 72 {
		t.Errorf("rho = 1 gives %d pairs of 72", world.Network.Pairs())
	}
}

func TestSwitchMovesTheEvents(t *testing.T) {
	truth := Planted(model.Spec{Kind: model.Poisson, K: 3, Steps: 1}, Block{Baseline: []float64{1}}, Block{Baseline: []float64{0}})
	world, log := draw(t, Settings{Truth: truth, Nodes: 30, Rho: 1, End: 10, SwitchShare: 0.2, SwitchTime: 4}, 1)
	moved := 0
	for i, k := range world.Labels {
		if world.FinalLabels[i] != k {
			moved++
		}
	}
	if moved != 6 {
		t.Errorf("%d nodes moved, want 6", moved)
	}
	for e, pair := range log.Pairs {
		labels := world.Labels
		if log.Times[e] >= 4 {
			labels = world.FinalLabels
		}
		if labels[world.Network.Senders[pair]] != labels[world.Network.Receivers[pair]] {
			t.Fatalf("an event at %g joins two communities", log.Times[e])
		}
	}
}

func TestSilentModelEnds(t *testing.T) {
	for _, kind := range model.Kinds() {
		s := settingsFor(kind)
		clear(s.Truth.Baseline)
		if _, log := draw(t, s, 100); len(log.Times) != 0 {
			t.Errorf("%s: %d events at rate 0", kind, len(log.Times))
		}
	}
}

func BenchmarkStream(b *testing.B) {
	for name, truth := range map[string]model.Params{"poisson": LadderPoisson(2), "hawkes": LadderHawkes(2)} {
		b.Run(name, func(b *testing.B) {
			count := 0
			for b.Loop() {
				world, _ := New(Settings{Truth: truth, Nodes: 1000, Rho: 0.15, End: 50})
				for w := range (events.Schedule{End: 50, Length: 1}).Windows(world.Source()) {
					count += len(w.Times)
				}
			}
			b.ReportMetric(float64(count)/b.Elapsed().Seconds()/1e6, "Mevents/s")
		})
	}
}
