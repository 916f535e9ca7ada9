package estimators

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// long stretches a setting to more events than the buffer of a model with excitation holds.
func long(s simulate.Settings) simulate.Settings {
	s.End = math.Round(s.End * 360_000 / s.Events())
	return s
}

// A seeded few of the comparisons in the study online-vs-batch.
func TestOnePassMatchesTheOracle(t *testing.T) {
	change := func(edit func(s *simulate.Settings)) simulate.Settings {
		s := defaultSetting(5)
		s.Nodes, s.End = 120, 100
		edit(&s)
		return s
	}
	one := model.Spec{Kind: model.Poisson, K: 2, Steps: 1}
	for name, s := range map[string]simulate.Settings{
		"sparse":          change(func(s *simulate.Settings) { s.Nodes, s.Rho, s.End = 200, 0.03, 40 }),
		"six communities": change(func(s *simulate.Settings) { s.Truth = simulate.LadderPoisson(6) }),
		"six with bursts": change(func(s *simulate.Settings) { s.Truth = simulate.LadderHawkes(6) }),
		"sevenfold":       change(func(s *simulate.Settings) { s.Truth.Proportions = []float64{0.125, 0.875} }),
		"receiving":       change(func(s *simulate.Settings) { s.Truth.Spec, s.Truth.Baseline = one, []float64{0.3, 0.4, 0.3, 0.4} }),
		"timing":          change(func(s *simulate.Settings) { s.Truth.Baseline = []float64{0.5, 0.3, 0.3, 0.5, 0.3, 0.5, 0.5, 0.3} }),
		"burstiness": change(func(s *simulate.Settings) {
			s.Truth = simulate.Planted(model.Spec{Kind: model.Hawkes, K: 2, Steps: 1},
				simulate.Block{Baseline: []float64{0.25}, Excitation: 0.5}, simulate.Block{Baseline: []float64{0.5}})
		}),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			log, labels := draw(t, s)
			oracle := &model.Estimate{Params: s.Truth, Membership: model.Certain(labels, s.Truth.K)}
			oracle.Membership = model.Evidence(log.Network, oracle, slices.Values([]events.Window{log.Window()}))
			for method, e := range bothFits(t, log, s.Truth.Spec, 1) {
				if got, ceiling := adjustedRand(e.Labels(), labels), adjustedRand(oracle.Labels(), labels); got < ceiling-0.03 {
					t.Errorf("%s has ARI %.3f and the oracle %.3f", method, got, ceiling)
				}
			}
		})
	}
}

func TestOnePassMatchesBatchBeyondTheBuffer(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		if s.Truth.Kind.Parts().NodeExcitation {
			t.Skip("package dc has a shorter test of its tracker")
		}
		log, labels := draw(t, long(s))
		batch := fitBatch(t, log, s.Truth.Spec, BatchSettings{}).Estimate
		if ari := adjustedRand(batch.Labels(), labels); ari < 1 {
			t.Errorf("batch has ARI %.3f", ari)
		}
		// A loss of a few nats is what the sampling error of the parameters costs.
		tolerance := 2.0
		if s.Truth.Kind.Parts().AllPairs {
			tolerance = 1e-3 * float64(len(log.Times)) // its ladder is fixed when the buffer fills
		}
		for _, window := range []float64{2, log.End / 1.1} {
			e := fitIncremental(t, log, s.Truth.Spec, window)
			if loss, ari := model.ELBO(log, batch)-model.ELBO(log, e), adjustedRand(e.Labels(), labels); loss > tolerance || ari < 1 {
				t.Errorf("windows of %g: ARI %.3f, and an ELBO %.2f below batch", window, ari, loss)
			}
		}
	})
}

// grower passes windows on to a network that learns of each node and pair at its first event.
type grower struct {
	full         *events.Network
	network      events.Network
	nodes, pairs map[int32]int32
}

func newGrower(full *events.Network) *grower {
	return &grower{full: full, network: events.Network{Undirected: full.Undirected}, nodes: map[int32]int32{}, pairs: map[int32]int32{}}
}

func (g *grower) translate(w events.Window) events.Window {
	number := func(known map[int32]int32, key int32) int32 {
		if _, found := known[key]; !found {
			known[key] = int32(len(known))
		}
		return known[key]
	}
	w.Pairs = slices.Clone(w.Pairs)
	for at, pair := range w.Pairs {
		if w.Pairs[at] = number(g.pairs, pair); len(g.pairs) > g.network.Pairs() {
			g.network.Senders = append(g.network.Senders, number(g.nodes, g.full.Senders[pair]))
			g.network.Receivers = append(g.network.Receivers, number(g.nodes, g.full.Receivers[pair]))
		}
	}
	g.network.Nodes = len(g.nodes)
	return w
}

func TestARestoredEstimatorOnAGrowingNetworkEndsTheSame(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		s = long(s)
		s.SwitchShare, s.SwitchTime = 0.1, 0.8*s.End
		log, _ := draw(t, s)
		g := newGrower(log.Network)
		unbroken, broken := startIncremental(t, &g.network, s.Truth.Spec, CUSUM), startIncremental(t, &g.network, s.Truth.Spec, CUSUM)
		switches := 0
		for w := range (events.Schedule{End: log.End, Length: log.End / 25}).Windows(log.Source()) {
			saved, err := broken.MarshalBinary()
			if err == nil {
				broken, err = RestoreIncremental(&g.network, saved)
			}
			if err != nil {
				t.Fatal(err)
			}
			w = g.translate(w)
			update(t, unbroken, w)
			update(t, broken, w)
			if !reflect.DeepEqual(unbroken.Estimate(), broken.Estimate()) || !slices.Equal(unbroken.Switches(), broken.Switches()) {
				t.Fatalf("at time %g: restored %+v, unbroken %+v", w.End, broken.Estimate().Params, unbroken.Estimate().Params)
			}
			switches += len(unbroken.Switches())
			if _, err := RestoreIncremental(&g.network, saved[:len(saved)/2]); err == nil {
				t.Fatal("half a checkpoint was restored")
			}
		}
		if switches != 5 {
			t.Errorf("%d switches were reported, want 5", switches)
		}
	})
}

func TestSwitchesAreReportedSoonAndFollowed(t *testing.T) {
	s := defaultSetting(1)
	s.SwitchShare, s.SwitchTime = 0.1, 100
	world, err := simulate.New(s)
	if err != nil {
		t.Fatal(err)
	}
	soon := map[Monitor]int{}
	for _, monitor := range []Monitor{CUSUM, EvidenceGap} {
		fit := startIncremental(t, world.Network, s.Truth.Spec, monitor)
		for w := range (events.Schedule{End: s.End, Length: 1}).Windows(world.Source()) {
			update(t, fit, w)
			for _, found := range fit.Switches() {
				if world.Labels[found.Node] == world.FinalLabels[found.Node] || found.Time <= s.SwitchTime || found.From == found.To {
					t.Errorf("%s raised the false alarm %+v", monitor, found)
				} else if found.Time <= s.SwitchTime+10 {
					soon[monitor]++
				}
			}
		}
		e := fit.Estimate()
		if ari, rmse := adjustedRand(e.Labels(), world.FinalLabels), baselineRMSE(e, &s.Truth, world.FinalLabels); monitor == CUSUM && (ari < 1 || rmse > 0.005) {
			t.Errorf("the final estimate has ARI %.3f and RMSE %.4f", ari, rmse)
		}
	}
	if soon[CUSUM] < 19 || soon[EvidenceGap] > 0 {
		t.Errorf("of 20 switches, these were found within 10 windows: %v", soon)
	}
}
