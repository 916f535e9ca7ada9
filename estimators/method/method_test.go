package method_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

func sample(t *testing.T) (method.Problem, *events.Log) {
	t.Helper()
	spec := model.Spec{Kind: model.Poisson, K: 2, Steps: 1}
	truth := simulate.Planted(spec, simulate.Block{Baseline: []float64{0.5}}, simulate.Block{Baseline: []float64{0.3}})
	world, err := simulate.New(simulate.Settings{Truth: truth, Nodes: 24, Rho: 0.5, End: 12})
	if err != nil {
		t.Fatal(err)
	}
	log := &events.Log{Network: world.Network, End: 12}
	log.Pairs, log.Times = world.Source().Next(log.End, true)
	return method.Problem{Problem: estimators.Problem{Network: log.Network, Spec: spec, Seed: 3}, Schedule: events.Schedule{End: 12, Length: 1}}, log
}

func TestEveryMethodDoesAsItDescribes(t *testing.T) {
	problem, log := sample(t)
	for _, name := range method.Names() {
		m, err := method.New(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		info := m.Describe()
		if info.StudyOnly {
			continue
		}
		result, err := method.Fit(t.Context(), m, problem, log)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if e := result.Estimate; e.K != 2 || (e.Baseline != nil) != info.Fits || (result.Iterations > 0) != info.Iterates {
			t.Errorf("%+v gave %+v in %d iterations", info, e.Params, result.Iterations)
		}
		auto := problem
		auto.Spec.K = 0
		if _, err := method.Fit(t.Context(), m, auto, log); (err == nil) != info.ChoosesK || (method.Check(m, auto) == nil) != info.ChoosesK {
			t.Errorf("%+v without K: %v", info, err)
		}
	}
}

func TestSettingsReachTheEstimator(t *testing.T) {
	problem, log := sample(t)
	m, err := method.New("pensky-zhang", map[string]string{"bin": "0.5", "sides": "rows"})
	if err != nil {
		t.Fatal(err)
	}
	got, err := method.Fit(t.Context(), m, problem, log)
	want, direct := estimators.PenskyZhang(log, 0.5, estimators.SpectralSettings{K: 2, Seed: 3, RowsOnly: true})
	if err != nil || direct != nil || !reflect.DeepEqual(got.Estimate, want) {
		t.Errorf("got %v (%v), want %v (%v)", got, err, want, direct)
	}
}

func TestBadSettingsNameTheirKey(t *testing.T) {
	for _, c := range [][3]string{
		{"alpha", "2", "must be in (0, 1]"}, {"init", "rand", `did you mean "random"`},
		{"sides", "rows", "only to spectral, pensky-zhang"}, {"speed", "1", "no setting"},
	} {
		_, err := method.New("online", map[string]string{c[0]: c[1]})
		if fault, ok := errors.AsType[*method.KeyError](err); !ok || fault.Key != c[0] || !strings.Contains(fault.Cause, c[2]) {
			t.Errorf("%s = %s gives %v, want %q", c[0], c[1], err, c[2])
		}
	}
}
