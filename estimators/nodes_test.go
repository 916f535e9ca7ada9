package estimators

import (
	"math"
	"testing"

	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/stat"
)

// The stream is longer than incremental's buffer, so a batch fit and the tracker both take part. Most pairs stay silent.
func TestNodeHawkesIsRecoveredTermByTerm(t *testing.T) {
	truth := simulate.Planted(model.Spec{Kind: model.NodeHawkes, K: 2, Steps: 1}, simulate.Block{Baseline: []float64{0.001}}, simulate.Block{Baseline: []float64{0.0002}})
	truth.Ladder = []model.Rung{{Decay: 20, Self: 0.15, Reply: 0.1, SenderSends: 0.12, ReceiverSends: 0.03, ReceiverReceives: 0.08, SenderReceives: 0.05, Network: 0.07}}
	s := simulate.Settings{Truth: truth, Nodes: 1000, Rho: 1, End: 210, EffectSpread: 0.7, Seed: 1}
	world, err := simulate.New(s)
	if err != nil {
		t.Fatal(err)
	}
	log, labels := draw(t, s)
	e := fitIncremental(t, log, truth.Spec, log.End)
	if ari, r := adjustedRand(e.Labels(), labels), stat.Correlation(e.In, world.Truth.In, nil); ari < 0.99 || r < 0.98 {
		t.Errorf("the ARI is %.3f, and the effects have a correlation of %.3f with the truth", ari, r)
	}
	if rmse := baselineRMSE(e, &world.Truth, labels); rmse > 0.1*truth.Baseline[0] {
		t.Errorf("the baseline is %v, want %v", e.Baseline, truth.Baseline)
	}
	for _, term := range e.Terms(log.Network) {
		total, tolerance := 0.0, 0.01
		for _, rung := range e.Ladder {
			total += *term.Weight(&rung)
		}
		if term == model.Network {
			tolerance = 0.04 // its slow decays look much like the baseline
		}
		if want := *term.Weight(&truth.Ladder[0]); math.Abs(total-want) > tolerance {
			t.Errorf("the weights of %s sum to %.3f, want %.3f", term, total, want)
		}
	}
}
