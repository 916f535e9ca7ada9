package assess

import (
	"math"
	"testing"

	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// excitedNodes is node-hawkes on a sparse network, where most pairs stay silent.
func excitedNodes(shape string, K, nodes int, end float64) simulate.Settings {
	spec, within, between := model.Spec{Kind: model.NodeHawkes, K: K, Steps: 1}, simulate.Block{Baseline: []float64{0.02}}, simulate.Block{Baseline: []float64{0.004}}
	s := simulate.Settings{Truth: simulate.Planted(spec, within, between), Nodes: nodes, Rho: 1, End: end, EffectSpread: 0.7, Undirected: shape == "undirected", Seed: 3}
	if shape == "two-sided" {
		spec.K *= 2
		s.Truth, s.Receivers = simulate.PlantedTwoSided(spec, K, within, between), nodes/2
	}
	s.Truth.Ladder = simulate.PlantedLadder(model.NodeHawkes, s.Undirected, s.Receivers > 0)
	s.Truth.Ladder[0].Decay = 10
	return s
}

func TestNodeHawkesPassesTheTimeRescalingTest(t *testing.T) {
	const critical = 1.95 // of √n times the distance, at level 0.001
	for _, shape := range []string{"directed", "undirected", "two-sided"} {
		log, e := draw(t, excitedNodes(shape, 2, 200, 25))
		fit, root := New(log, e), math.Sqrt(float64(len(log.Times)))
		residuals, fitted := fit.Residuals(), 0.0
		if got := root * Distance(residuals); got > critical {
			t.Errorf("%s: statistic %.2f on %d events", shape, got, len(log.Times))
		}
		for _, period := range fit.Activity(7) {
			fitted += period.Fitted
		}
		// Only the wait after the very last event is in no residual.
		if rest := fitted - floats.Sum(residuals); rest < 0 || rest > 10 {
			t.Errorf("%s: the pairs' compensators sum to %.1f, and the network's is %.1f", shape, floats.Sum(residuals), fitted)
		}
		if e.Ladder[0] = (model.Rung{Decay: 10, Self: 0.15, Network: 0.35}); root*Distance(New(log, e).Residuals()) < critical {
			t.Errorf("%s: the test misses wrong weights", shape)
		}
	}
}

// With one community the choice of partners does not depend on the baseline, and the information is exact.
func TestNodeHawkesStandardErrorsInvertTheCurvature(t *testing.T) {
	for _, shape := range []string{"directed", "undirected"} {
		log, e := draw(t, excitedNodes(shape, 1, 12, 200))
		errs, places := New(log, e).StandardErrors(), []*float64{&e.Baseline[0]}
		for _, term := range e.Terms(log.Network) {
			places = append(places, term.Weight(&e.Ladder[0]))
		}
		var at []float64
		for _, place := range places {
			at = append(at, *place)
		}
		var information mat.SymDense
		fd.Hessian(&information, func(x []float64) float64 {
			for p, place := range places {
				*place = x[p]
			}
			return -model.ELBO(log, e)
		}, at, &fd.Settings{Formula: fd.Central, Step: 2e-5})
		var covariance mat.Dense
		if err := covariance.Inverse(&information); err != nil {
			t.Fatal(err)
		}
		for p, got := range append(errs.Baseline, errs.Shared...) {
			if want := math.Sqrt(covariance.At(p, p)); !(math.Abs(got/want-1) < 1e-3) {
				t.Errorf("%s: parameter %d has standard error %g, want %g", shape, p, got, want)
			}
		}
	}
}
