package estimators

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

func TestAwkwardLogsGiveValidEstimates(t *testing.T) {
	property(t, func(t *rapid.T) {
		log, unit := awkwardLog(t)
		log.End += unit * rapid.SampledFrom([]float64{0, 3}).Draw(t, "silence at the end")
		nodes := log.Network.Nodes
		spec := model.Spec{Kind: rapid.SampledFrom(model.Kinds()).Draw(t, "model"), K: rapid.IntRange(0, min(nodes, 4)).Draw(t, "K"), Steps: 1}
		if spec.Kind.Cycles() {
			spec.Steps, spec.StepLength = 3, unit*rapid.SampledFrom([]float64{0.1, 1, 500}).Draw(t, "step length")
		}
		check := func(e *model.Estimate) {
			if err := e.Check(nodes); err != nil {
				t.Fatal(err)
			}
			checkMembership(t, e, nodes)
		}
		monitor := rapid.SampledFrom([]Monitor{"", CUSUM}).Draw(t, "monitor")
		fit, err := NewIncremental(Problem{Network: log.Network, Spec: spec}, IncrementalSettings{Switches: monitor})
		if err != nil {
			t.Fatal(err)
		}
		schedule := events.Schedule{End: log.End, Length: unit * rapid.SampledFrom([]float64{0.5, 7, 1e4}).Draw(t, "window")}
		for w := range schedule.Windows(log.Source()) {
			check(fit.Estimate())
			if err := fit.Update(w); err != nil {
				t.Fatal(err)
			}
		}
		check(fit.Estimate())
		result, err := Batch(context.Background(), log, spec, BatchSettings{})
		if (err != nil) != (log.End == 0) {
			t.Fatalf("a log that ends at %g gave the error %v", log.End, err)
		}
		if err == nil {
			check(result.Estimate)
			if elbo := model.ELBO(log, result.Estimate); math.IsNaN(elbo) || math.IsInf(elbo, 0) {
				t.Fatalf("the ELBO is %v", elbo)
			}
		}
	})
}

func TestCommunitiesAreFoundWithAnyK(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		log, labels := draw(t, s)
		pairs, times := slices.Clone(log.Pairs), slices.Clone(log.Times)
		// Too many communities must leave the true ones apart.
		for K, least := range map[int]float64{0: 0.9, 2: 0.9, 4: 0.3} {
			spec := s.Truth.Spec
			spec.K = K
			for method, e := range bothFits(t, log, spec, 1) {
				if ari := adjustedRand(e.Labels(), labels); ari < least || K == 0 && e.K != 2 {
					t.Errorf("%s with K = %d: %d communities, ARI %.3f", method, K, e.K, ari)
				}
				if s.Undirected && !floats.EqualApprox(e.Block(0, 1), e.Block(1, 0), 1e-12) {
					t.Errorf("%s: the rates of an undirected network are not symmetric: %v", method, e.Baseline)
				}
			}
		}
		if !slices.Equal(pairs, log.Pairs) || !slices.Equal(times, log.Times) {
			t.Error("the events were changed")
		}
	})
}

func TestTheUnitOfTimeDoesNotMatter(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		log, _ := draw(t, s)
		plain := bothFits(t, log, s.Truth.Spec, 1)
		for _, unit := range []float64{1e6, 1e-6} {
			scaled, spec := *log, s.Truth.Spec
			scaled.Times = floats.ScaleTo(make([]float64, len(log.Times)), unit, log.Times)
			scaled.End, spec.StepLength = log.End*unit, spec.StepLength*unit
			for method, e := range bothFits(t, &scaled, spec, unit) {
				want := plain[method]
				floats.Scale(unit, e.Baseline)
				got := slices.Concat(e.Baseline, e.Excitation, []float64{e.Decay * unit, e.Branching(0, 0)})
				if !slices.Equal(e.Labels(), want.Labels()) ||
					!floats.EqualApprox(got, slices.Concat(want.Baseline, want.Excitation, []float64{want.Decay, want.Branching(0, 0)}), 1e-4) {
					t.Errorf("%s in units of %g: got %v, want %+v", method, unit, got, want.Params)
				}
			}
		}
	})
}

func TestBatchIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	for _, kind := range []model.Kind{model.InhomPoisson, model.InhomHawkes, model.DCHawkes} {
		s := small(kind, false, 2)
		s.End *= 12
		log, _ := draw(t, s)
		spec := s.Truth.Spec
		spec.K = 3
		one := fitBatch(t, log, spec, BatchSettings{Workers: 1, MaxIterations: 3})
		if many := fitBatch(t, log, spec, BatchSettings{Workers: 5, MaxIterations: 3}); !reflect.DeepEqual(one, many) {
			t.Errorf("%s: 5 workers gave %+v, one gave %+v", kind, many.Estimate.Params, one.Estimate.Params)
		}
	}
}

// The network is large and sparse enough for its nodes to go in waves, and the stream passes from messages to mean field.
func TestIncrementalIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	s := plantedCase{model.Poisson, 40_000, 2, 4.5 / 40_000, 1, 0.1}.settings()
	log, labels := draw(t, s)
	var fits [2]*Incremental
	for at := range fits {
		fits[at] = startIncremental(t, log.Network, s.Truth.Spec, "")
		fits[at].SetWorkers(1 + 2*at)
	}
	propagated := false
	for w := range (events.Schedule{End: log.End, Length: 0.5}).Windows(log.Source()) {
		update(t, fits[0], w)
		if update(t, fits[1], w); !reflect.DeepEqual(fits[0].Estimate(), fits[1].Estimate()) {
			t.Fatalf("at time %g, 3 workers gave %+v, one gave %+v", w.End, fits[1].Estimate().Params, fits[0].Estimate().Params)
		}
		propagated = propagated || fits[0].Findings().Propagated
	}
	e := fits[0].Estimate()
	if right := agreement(e.Labels(), labels, 2); !propagated || right < 0.99 || math.Abs(e.Baseline[0]-1) > 0.01 || math.Abs(e.Baseline[1]-0.1) > 0.003 {
		t.Errorf("messages were passed: %v; %.3f of the labels are right, and the rates are %.3f", propagated, right, e.Baseline)
	}
}

func TestBadCallsAreRefused(t *testing.T) {
	s := small(model.Poisson, false, 1)
	log, _ := draw(t, s)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Batch(cancelled, log, s.Truth.Spec, BatchSettings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
	if _, err := Batch(t.Context(), log, model.Spec{Kind: model.Poisson, K: 51, Steps: 1}, BatchSettings{}); err == nil {
		t.Error("K above n was taken")
	}
	if _, err := NewIncremental(Problem{Network: log.Network, Spec: s.Truth.Spec}, IncrementalSettings{Switches: "sum"}); err == nil {
		t.Error("an unknown monitor was taken")
	}
	fit := startIncremental(t, log.Network, s.Truth.Spec, "")
	for name, w := range map[string]events.Window{
		"a gap":           {Start: 1, End: 2},
		"an unknown pair": {End: 1, Pairs: []int32{int32(log.Network.Pairs())}, Times: []float64{0}},
		"disorder":        {End: 1, Pairs: []int32{0, 0}, Times: []float64{0.5, 0.2}},
	} {
		if fit.Update(w) == nil {
			t.Errorf("a window with %s was taken", name)
		}
	}
	update(t, fit, log.Window())
	if !reflect.DeepEqual(fit.Estimate(), fitIncremental(t, log, s.Truth.Spec, log.End)) {
		t.Error("refused windows changed the estimate")
	}
	if fit.Update(events.Window{Start: log.End, End: log.End + 1}) == nil {
		t.Error("a window after the last was taken")
	}
}
