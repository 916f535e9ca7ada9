package dc

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// With certain memberships the value that EM raises is the ELBO plus the log of the priors.
func TestRoundsRaiseThePosterior(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		truth := simulate.Planted(model.Spec{Kind: model.DCHawkes, K: 2, Steps: 2, StepLength: 5},
			simulate.Block{Baseline: []float64{0.2, 0.1}}, simulate.Block{Baseline: []float64{0.002, 0.004}})
		truth.Ladder = []model.Rung{{Decay: 3, Self: 0.4}}
		world, err := simulate.New(simulate.Settings{Truth: truth, Nodes: 30, Rho: 1, End: 40, EffectSpread: 0.3, Undirected: undirected, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		log := &events.Log{Network: world.Network, End: 40}
		log.Pairs, log.Times = world.Source().Next(40, true)
		b := startBatch(log, truth.Spec, &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, 2)}, 1)
		for round := range 30 {
			if gain := b.Round(); gain < -1e-8 {
				t.Errorf("round %d lost %g nats for each event", round, -gain)
			}
		}
		e, priors := b.Estimate(), 0.0
		gamma := func(x float64) float64 { return math.Log(x) - x + 1 }
		for i := range e.Out {
			priors += shrinkage * (gamma(e.Out[i]) + gamma(e.In[i]))
		}
		for _, a := range e.Baseline {
			priors += blockPrior / 2 * gamma(a/b.fit.Table().MeanRate())
		}
		if undirected {
			priors /= 2
		}
		if want := model.ELBO(log, e) + priors; math.Abs(b.value-want) > 1e-3 {
			t.Errorf("undirected %v: the posterior is %.5f, want %.5f", undirected, b.value, want)
		}
	}
}

func TestWeightsStayBelowOneAtTheirBest(t *testing.T) {
	ladder := make([]model.Rung, 2)
	fitWeights(ladder, []float64{60, 30}, []float64{100, 20})
	// At the constrained maximum, expectedOffspring/weight − compensators is the same for each rung.
	first, second := 60/ladder[0].Self-100, 30/ladder[1].Self-20
	if total := ladder[0].Self + ladder[1].Self; total >= 1 || total < 0.99 || math.Abs(first-second) > 1e-6 {
		t.Errorf("got %v, with multipliers %g and %g", ladder, first, second)
	}
}

func TestReaderMatchesTheReferenceIntensity(t *testing.T) {
	truth := simulate.Planted(model.Spec{Kind: model.DCHawkes, K: 1, Steps: 1}, simulate.Block{Baseline: []float64{0.2}}, simulate.Block{})
	truth.Ladder = []model.Rung{{Decay: 3, Self: 0.3, Reply: 0.2}, {Decay: 0.1, Self: 0.1, Reply: 0.1}}
	world, err := simulate.New(simulate.Settings{Truth: truth, Nodes: 8, Rho: 1, End: 20, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	w := events.Window{End: 20, Last: true}
	w.Pairs, w.Times = world.Source().Next(20, true)
	var reference model.Intensity
	reference.Advance(world.Network, &world.Truth, 0, w)
	intensities := slices.Repeat([]float64{0.2}, len(w.Times))
	addExcitation(new(reader).Read(nil, world.Network, truth.Ladder, true, w), gains(truth.Ladder, world.Network), intensities, make([]float64, 4))
	for e, got := range intensities {
		if want := reference.At(e, 0); math.Abs(got/want-1) > 1e-6 {
			t.Fatalf("event %d has an intensity of %g, want %g", e, got, want)
		}
	}
}
