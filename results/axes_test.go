package results_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
)

func TestAxesKeepTheirTypesInEveryTable(t *testing.T) {
	all := []results.Axis{
		{Name: "estimator_init", Value: "a\t\"b\"=c"}, {Name: "estimator_steps", Value: int64(3)},
		{Name: "truth_scale", Value: 2.0}, {Name: "truth_undirected", Value: false},
	}
	keys := []results.Key{{N: 5, Axes: results.NewAxes(all[2:]...).With(results.NewAxes(all[:2]...))}, {N: 5, Axes: results.NewAxes(all[2])}, {N: 5}}
	if got := keys[0].Axes.List(); !slices.Equal(got, all) || keys[1].Value("truth_scale") != 2.0 || keys[1].Value("n") != int64(5) || keys[1].Value("estimator_init") != nil {
		t.Errorf("got %v", got)
	}
	var back results.Key
	if text, err := json.Marshal(keys[0]); err != nil || json.Unmarshal(text, &back) != nil || back != keys[0] {
		t.Errorf("%s came back as %v (%v)", text, back, err)
	}
	dir := t.TempDir()
	err := results.WriteSweep(dir, all, func(yield func(*results.Row, error) bool) {
		for _, key := range keys {
			yield(&results.Row{Key: key, Status: results.StatusOK, Scores: results.Scores{ARI: new(1.0)}, Trace: []results.Point{{}}}, nil)
		}
	})
	var got []results.Key
	for row := range results.ReadRuns(dir) {
		got = append(got, row.Key)
	}
	for row := range results.ReadTraces(dir) {
		got = append(got, row.Key)
	}
	for row := range results.ReadSummary(dir) {
		got = append(got, row.Key)
	}
	if err != nil || !slices.Equal(got, slices.Repeat(keys, 3)) {
		t.Errorf("got %v, %v", got, err)
	}
	var csv strings.Builder
	if err := results.Export(&csv, dir, "runs", "csv"); err != nil || !strings.Contains(csv.String(), "method,estimator_init,estimator_steps,truth_scale,truth_undirected,replicate") ||
		!strings.Contains(csv.String(), ",3,2,false,") {
		t.Errorf("got %s, %v", &csv, err)
	}
}
