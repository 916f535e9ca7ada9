package estimators

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"pgregory.net/rapid"
)

func TestTheAuthorsVariantAlwaysHasAValidEstimate(t *testing.T) {
	property(t, func(t *rapid.T) {
		log, unit := awkwardLog(t)
		log.Network.Undirected, log.End = false, log.End+unit*rapid.SampledFrom([]float64{1e-9, 30}).Draw(t, "silence")
		nodes := log.Network.Nodes
		kinds := []model.Kind{model.Poisson, model.InhomPoisson, model.Hawkes, model.InhomHawkes}
		spec := model.Spec{Kind: rapid.SampledFrom(kinds).Draw(t, "model"), K: rapid.IntRange(1, min(nodes, 3)).Draw(t, "K"), Steps: 1}
		if spec.Kind.Cycles() {
			spec.Steps, spec.StepLength = 3, unit*rapid.SampledFrom([]float64{0.1, 1, 500}).Draw(t, "step length")
		}
		check := func(_ int, e *model.Estimate) {
			if err := e.Check(nodes); err != nil {
				t.Fatal(err)
			}
			checkMembership(t, e, nodes)
		}
		settings := OnlineSettings{
			Schedule: events.Schedule{End: log.End, Length: unit * rapid.SampledFrom([]float64{0.5, 7, 1e4}).Draw(t, "window")},
			Authors:  true, RandomStart: rapid.Bool().Draw(t, "random"), WarmupNodes: rapid.IntRange(0, 12).Draw(t, "m0"),
		}
		fit, err := NewOnline(Problem{Network: log.Network, Spec: spec}, settings)
		if err != nil {
			t.Fatal(err)
		}
		for w := range settings.Schedule.Windows(log.Source()) {
			if err := fit.Update(w); err != nil {
				t.Fatal(err)
			}
			check(0, fit.Estimate())
		}
		if _, err := AuthorsBatch(context.Background(), log, spec, AuthorsBatchSettings{Observe: check}); err != nil {
			t.Fatal(err)
		}
	})
}

func TestTheAuthorsBatchSaysWhyItStopped(t *testing.T) {
	cycling := simulate.LadderHawkes(2)
	cycling.Kind = model.InhomHawkes
	for _, c := range []struct {
		truth    model.Params
		settings AuthorsBatchSettings
		want     Stop
	}{
		{simulate.LadderPoisson(2), AuthorsBatchSettings{MaxIterations: 2}, IterationLimit},
		{simulate.LadderHawkes(2), AuthorsBatchSettings{}, Converged},
		// An excitation that hardly begins to fade within the stream can pass 1.
		{cycling, AuthorsBatchSettings{StartDecay: 1e-3}, Explosive},
	} {
		log, _ := draw(t, simulate.Settings{Truth: c.truth, Nodes: 20, Rho: 0.3, End: 20, Seed: 1})
		observed := 0
		c.settings.Observe = func(int, *model.Estimate) { observed++ }
		got, err := AuthorsBatch(t.Context(), log, c.truth.Spec, c.settings)
		if err != nil || got.Stop != c.want || got.Iterations != observed {
			t.Errorf("want %s after %d iterations, got %+v (%v)", c.want, observed, got, err)
		}
	}
}

func TestTheAuthorsBatchRefusesWhatItCannotDo(t *testing.T) {
	for want, spoil := range map[string]func(*events.Log, *model.Spec, *AuthorsBatchSettings){
		"dc-hawkes":       func(_ *events.Log, spec *model.Spec, _ *AuthorsBatchSettings) { spec.Kind = model.DCHawkes },
		"cannot choose K": func(_ *events.Log, spec *model.Spec, _ *AuthorsBatchSettings) { spec.K = 0 },
		"undirected":      func(log *events.Log, _ *model.Spec, _ *AuthorsBatchSettings) { log.Network.Undirected = true },
		"span some time":  func(log *events.Log, _ *model.Spec, _ *AuthorsBatchSettings) { log.End = 0 },
		"iterations":      func(_ *events.Log, _ *model.Spec, s *AuthorsBatchSettings) { s.MaxIterations = -1 },
		"first decay":     func(_ *events.Log, _ *model.Spec, s *AuthorsBatchSettings) { s.StartDecay = math.NaN() },
	} {
		log, spec, settings := &events.Log{Network: &events.Network{Nodes: 3}, End: 1}, model.Spec{Kind: model.Hawkes, K: 2, Steps: 1}, AuthorsBatchSettings{}
		spoil(log, &spec, &settings)
		if _, err := AuthorsBatch(t.Context(), log, spec, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	log := &events.Log{Network: &events.Network{Nodes: 3}, End: 1}
	if _, err := AuthorsBatch(cancelled, log, model.Spec{Kind: model.Poisson, K: 2, Steps: 1}, AuthorsBatchSettings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}
