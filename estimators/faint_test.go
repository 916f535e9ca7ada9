package estimators

import (
	"reflect"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/knownrates"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// sparsePlanted has two Poisson communities, and about four pairs for each node.
func sparsePlanted(nodes int, within float64) simulate.Settings {
	spec := model.Spec{Kind: model.Poisson, K: 2, Steps: 1}
	truth := simulate.Planted(spec, simulate.Block{Baseline: []float64{within}}, simulate.Block{Baseline: []float64{0.1}})
	return simulate.Settings{Truth: truth, Nodes: nodes, Rho: 2 / float64(nodes), End: 10, Seed: 1}
}

// found is an estimate with its findings.
type found struct {
	*model.Estimate
	Findings
}

// bothFindings fits a log with batch, and with incremental in ten windows.
func bothFindings(t *testing.T, log *events.Log, spec model.Spec, inference Inference) map[string]found {
	t.Helper()
	result := fitBatch(t, log, spec, BatchSettings{Inference: inference})
	fit, err := NewIncremental(Problem{Network: log.Network, Spec: spec, Seed: 1}, IncrementalSettings{Inference: inference})
	if err != nil {
		t.Fatal(err)
	}
	for w := range (events.Schedule{End: log.End, Length: log.End / 10}).Windows(log.Source()) {
		update(t, fit, w)
	}
	return map[string]found{"batch": {result.Estimate, result.Findings}, "incremental": {fit.Estimate(), fit.Findings()}}
}

func TestFaintCommunitiesAreFoundAsWellAsWithKnownRates(t *testing.T) {
	s := sparsePlanted(2000, 0.31)
	log, labels := draw(t, s)
	known := model.Estimate{Params: s.Truth, Membership: knownrates.Membership(t.Context(), log, &s.Truth, 1)}
	yardstick := adjustedRand(known.Labels(), labels)
	if yardstick < 0.3 || yardstick > 0.7 {
		t.Fatalf("known rates score %.2f, so the setting is not faint", yardstick)
	}
	for method, f := range bothFindings(t, log, s.Truth.Spec, "") {
		if ari := adjustedRand(f.Labels(), labels); ari < yardstick-0.05 || !f.Propagated || f.NoStructure {
			t.Errorf("%s scores %.2f where known rates score %.2f, with %+v", method, ari, yardstick, f.Findings)
		}
	}
	for method, f := range bothFindings(t, log, s.Truth.Spec, MeanField) {
		if ari := adjustedRand(f.Labels(), labels); ari > yardstick/2 || f.Propagated {
			t.Errorf("%s with mean field scores %.2f of %.2f, with %+v, so the test does not tell the two apart", method, ari, yardstick, f.Findings)
		}
	}
}

func TestNoiseHasNoCommunities(t *testing.T) {
	s := sparsePlanted(600, 0.1)
	log, _ := draw(t, s)
	for _, K := range []int{0, 2} {
		spec := s.Truth.Spec
		spec.K = K
		for method, f := range bothFindings(t, log, spec, "") {
			if f.K != max(K, 1) || f.NoStructure != (K > 0) {
				t.Errorf("%s with K = %d gave %d communities, and %+v", method, K, f.K, f.Findings)
			}
		}
	}
}

// In this draw the pairs alone suggest nine communities, with which messages do not settle.
func TestKIsFoundFromAFirstGuessThatIsFarTooHigh(t *testing.T) {
	s := plantedCase{model.Poisson, 2000, 5, 0.02, 0.175, 0.1}.settings()
	s.Seed = 4
	log, labels := draw(t, s)
	e := fitBatch(t, log, model.Spec{Kind: model.Poisson, Steps: 1}, BatchSettings{Seed: 4}).Estimate
	if ari := adjustedRand(e.Labels(), labels); e.K != 5 || ari < 0.5 {
		t.Errorf("K is %d and the ARI %.2f, want 5 and about 0.6", e.K, ari)
	}
}

func TestARestoredEstimatorKeepsItsMessages(t *testing.T) {
	s := sparsePlanted(800, 0.35)
	log, _ := draw(t, s)
	unbroken, broken := startIncremental(t, log.Network, s.Truth.Spec, ""), startIncremental(t, log.Network, s.Truth.Spec, "")
	carried := 0
	for w := range (events.Schedule{End: log.End, Length: log.End / 20}).Windows(log.Source()) {
		saved, err := broken.MarshalBinary()
		if err == nil {
			broken, err = RestoreIncremental(log.Network, saved)
		}
		if err != nil {
			t.Fatal(err)
		}
		if broken.Findings().Propagated {
			carried++
		}
		update(t, unbroken, w)
		update(t, broken, w)
		if !reflect.DeepEqual(unbroken.Estimate(), broken.Estimate()) || !reflect.DeepEqual(unbroken.Findings(), broken.Findings()) {
			t.Fatalf("at time %g: restored %+v, unbroken %+v", w.End, broken.Estimate().Params, unbroken.Estimate().Params)
		}
	}
	if carried == 0 {
		t.Error("no checkpoint held messages")
	}
}
