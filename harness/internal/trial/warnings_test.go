package trial

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/results"
)

func filled(t *testing.T, scores results.Scores) []string {
	t.Helper()
	var byName map[string]float64
	text, err := json.Marshal(scores)
	if err != nil || json.Unmarshal(text, &byName) != nil {
		t.Fatal(err)
	}
	return slices.Sorted(maps.Keys(byName))
}

func TestScoresForeseeTheColumnsThatTheyFill(t *testing.T) {
	p := prepare(t, `grid: {n: 20, K: 2, T: 40}
truth: {preset: planted, model: hawkes, switch: {share: 0.2}}
checkpoints: {count: 2, elbo: true}
estimators: [online, {method: incremental, switches: cusum}, {method: batch, K: 3}, {method: batch, model: poisson, label: p}, spectral, oracle]`, nil)
	for e, row := range run(t, p, 0, 0) {
		c := p.caseOf(0, e)
		if got, want := filled(t, row.Scores), slices.Sorted(slices.Values(score.Columns(&c, true))); !slices.Equal(got, want) {
			t.Errorf("%s has %v, but foresaw %v", row.Estimator, got, want)
		}
		if row.Trace == nil {
			continue
		}
		if got, want := filled(t, row.Trace[len(row.Trace)-1].Scores), slices.Sorted(slices.Values(score.Columns(&c, false))); !slices.Equal(got, want) {
			t.Errorf("the trace of %s has %v, but foresaw %v", row.Estimator, got, want)
		}
	}
}

func TestWhatWillStayEmptyGetsAWarning(t *testing.T) {
	got := prepare(t, tiny+`estimators: [spectral, batch]
scores: [regret, elbo]
checkpoints: {count: 2}
figures: [{kind: box, x: n, y: [ari, decay_error]}, {kind: line, x: time, y: ari, estimators: spectral}]
tables: [{score: forecast_rmse}, {score: elbo}]`, nil).Warnings()
	want := []string{"score regret", "cannot show decay_error", "a trace of ari", `"table-1" will be empty`}
	if !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, builtin := range configs.Builtins() {
		if !builtin.NeedsData {
			if got := prepare(t, builtin.YAML, nil).Warnings(); got != nil {
				t.Errorf("%s: %q", builtin.Name, got)
			}
		}
	}
}
