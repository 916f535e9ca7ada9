package method_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/model"
)

func TestTheAuthorsVariantReachesItsEstimators(t *testing.T) {
	problem, log := sample(t)
	problem.Spec = model.Spec{Kind: model.InhomHawkes, K: 2, Steps: 2, StepLength: 3}
	fit := func(name string, settings map[string]string) *estimators.Result {
		m, err := method.New(name, settings)
		if err == nil {
			err = method.Check(m, problem)
		}
		if err != nil {
			t.Fatal(err)
		}
		result, err := method.Fit(t.Context(), m, problem, log)
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	want, err := estimators.AuthorsBatch(t.Context(), log, problem.Spec, estimators.AuthorsBatchSettings{Seed: 3, ZeroBelow: 0.01, StartDecay: 2})
	if got := fit("batch", map[string]string{"variant": "authors", "zero_below": "0.01", "start_decay": "2"}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("batch gave %+v, want %+v (%v)", got, want, err)
	}
	// Their Hawkes code ignores a warm-up.
	authors := fit("online", map[string]string{"variant": "authors"})
	if !reflect.DeepEqual(authors, fit("online", map[string]string{"variant": "authors", "init": "random"})) ||
		reflect.DeepEqual(authors, fit("online", map[string]string{"init": "random", "evidence": "sender"})) {
		t.Error("online did not follow the authors' code")
	}
}

func TestTheAuthorsVariantRefusesSettingsWithoutEffect(t *testing.T) {
	problem, _ := sample(t)
	for _, c := range []struct {
		method, variant, key, value string
		kind                        model.Kind
	}{
		{"online", "authors", "evidence", "both", model.Poisson},
		{"online", "authors", "gradient_steps", "2", model.Poisson},
		{"online", "authors", "warmup_windows", "2", model.Hawkes},
		{"batch", "authors", "zero_below", "1", model.Hawkes},
		{"batch", "authors", "start_decay", "1", model.Poisson},
		{"batch", "printed", "start_decay", "1", model.Hawkes},
	} {
		m, err := method.New(c.method, map[string]string{"variant": c.variant, c.key: c.value})
		if problem.Spec.Kind = c.kind; err == nil {
			err = method.Check(m, problem)
		}
		if _, refused := errors.AsType[*method.KeyError](err); !refused {
			t.Errorf("%+v gave %v", c, err)
		}
	}
}
