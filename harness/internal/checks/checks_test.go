package checks

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results/report"
	"github.com/netpp/netpp/simulate"
)

// outside returns the share of points at which the data lie outside the range of the draws.
func outside(c report.Check) (share float64) {
	for at, value := range c.Observed {
		above := slices.ContainsFunc(c.Draws, func(draw []float64) bool { return draw[at] >= value-1e-12 })
		below := slices.ContainsFunc(c.Draws, func(draw []float64) bool { return draw[at] <= value+1e-12 })
		if !above || !below {
			share += 1 / float64(len(c.Observed))
		}
	}
	return share
}

func TestDrawsCoverTheTruthAndNotAModelWithoutBursts(t *testing.T) {
	truth := simulate.Planted(model.Spec{Kind: model.NodeHawkes, K: 2, Steps: 1}, simulate.Block{Baseline: []float64{0.01}}, simulate.Block{Baseline: []float64{0.002}})
	truth.Ladder = simulate.PlantedLadder(truth.Kind, false, false)
	world, err := simulate.New(simulate.Settings{Truth: truth, Nodes: 60, Rho: 1, End: 100, EffectSpread: 0.5, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	log := &events.Log{Network: world.Network, End: 100}
	log.Pairs, log.Times = world.Source().Next(100, true)
	e := &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, 2)}
	right := Against(t.Context(), log, e, 1)
	e.Ladder = []model.Rung{{Decay: 1, Network: 0.5}}
	wrong := Against(t.Context(), log, e, 1)
	if len(right) != 3 || len(right[0].Draws) != mostDraws {
		t.Fatalf("got %d checks", len(right))
	}
	for c := range right {
		if share := outside(right[c]); share > 0.35 {
			t.Errorf("%s: the truth misses at %.2f of the points", right[c].Title, share)
		}
		if share := outside(wrong[c]); c > 0 && share < 0.5 {
			t.Errorf("%s: a model without bursts misses at only %.2f of the points", wrong[c].Title, share)
		}
	}
}

func TestCurvesOfASmallLog(t *testing.T) {
	net := &events.Network{Nodes: 3, Senders: []int32{0, 1}, Receivers: []int32{1, 2}}
	log := &events.Log{Network: net, Pairs: []int32{0, 0, 0, 1, 0}, Times: []float64{0, 0, 1, 3, 4}, End: 4}
	got, want := curves(log, []float64{2, 4}, []float64{0.5, 2, 4}), [3][]float64{{3, 2}, {1, 2}, {1.0 / 3, 2.0 / 3, 1}}
	for c := range want {
		if !slices.EqualFunc(got[c], want[c], func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("curve %d is %v, want %v", c, got[c], want[c])
		}
	}
}
