package estimators

import (
	"math"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"pgregory.net/rapid"
)

// In the paper's first example a pair's total depends on its receiver alone.
func TestBaselinesOnTheAggregationSetting(t *testing.T) {
	log, labels := draw(t, simulate.Settings{Nodes: 100, Rho: 1, End: 100, Seed: 1, Truth: model.Params{
		Spec:        model.Spec{Kind: model.InhomPoisson, K: 2, Steps: 3, StepLength: 100.0 / 3},
		Proportions: []float64{0.4, 0.6}, Baseline: []float64{0.25, 0.5, 1, 0.75, 1, 1, 0.5, 0.25, 1, 1, 0.75, 1},
	}})
	check := func(name string, want float64) func(*model.Estimate, error) {
		return func(e *model.Estimate, err error) {
			if err != nil {
				t.Fatal(err)
			}
			if ari := adjustedRand(e.Labels(), labels); math.Abs(ari-want) > 0.1 {
				t.Errorf("%s: the ARI is %.2f, want about %g", name, ari, want)
			}
		}
	}
	check("rows", 0)(Spectral(log, SpectralSettings{K: 2, RowsOnly: true}))
	check("both sides", 1)(Spectral(log, SpectralSettings{K: 2}))
	check("pensky-zhang", 0)(PenskyZhang(log, 5, SpectralSettings{K: 2, RowsOnly: true}))
}

func TestBaselinesFindPlantedCommunities(t *testing.T) {
	truth := simulate.Planted(model.Spec{Kind: model.Poisson, K: 3, Steps: 1},
		simulate.Block{Baseline: []float64{1}}, simulate.Block{Baseline: []float64{0.1}})
	for _, undirected := range []bool{false, true} {
		log, labels := draw(t, simulate.Settings{Truth: truth, Nodes: 90, Rho: 0.7, Undirected: undirected, End: 50, Seed: 1})
		for _, rowsOnly := range []bool{false, true} {
			for name, e := range baselinesOf(t, log, 1, SpectralSettings{K: 3, RowsOnly: rowsOnly}) {
				if ari := adjustedRand(e.Labels(), labels); ari < 0.95 {
					t.Errorf("%s, undirected %v, rows only %v: the ARI is %.2f", name, undirected, rowsOnly, ari)
				}
			}
		}
	}
}

func baselinesOf(t interface{ Fatal(...any) }, log *events.Log, bin float64, s SpectralSettings) map[string]*model.Estimate {
	spectral, err := Spectral(log, s)
	if err != nil {
		t.Fatal(err)
	}
	pensky, err := PenskyZhang(log, bin, s)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]*model.Estimate{"spectral": spectral, "pensky-zhang": pensky}
}

func TestBaselinesAlwaysGiveAClustering(t *testing.T) {
	property(t, func(t *rapid.T) {
		log, unit := awkwardLog(t)
		s := SpectralSettings{K: rapid.IntRange(1, log.Network.Nodes).Draw(t, "K"), RowsOnly: rapid.Bool().Draw(t, "rows")}
		for name, e := range baselinesOf(t, log, unit, s) {
			if e.K != s.K || e.Baseline != nil {
				t.Fatalf("%s gave %+v", name, e)
			}
			checkMembership(t, e, log.Network.Nodes)
		}
	})
}

func TestBaselinesRefuseBadInput(t *testing.T) {
	log := &events.Log{Network: &events.Network{Nodes: 2}, End: 10}
	for _, K := range []int{-1, 0, 3} {
		if _, err := Spectral(log, SpectralSettings{K: K}); err == nil {
			t.Errorf("K = %d was taken", K)
		}
	}
	for _, bin := range []float64{0, -1, 1e-9, math.NaN(), math.Inf(1)} {
		if _, err := PenskyZhang(log, bin, SpectralSettings{K: 1}); err == nil {
			t.Errorf("a bin of %g was taken", bin)
		}
	}
	log.Pairs, log.Times = []int32{0}, []float64{1}
	if _, err := Spectral(log, SpectralSettings{K: 1}); err == nil {
		t.Error("an event outside the network was taken")
	}
}
