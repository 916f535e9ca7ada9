package report

import (
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
)

func run(estimator string, n int64, replicate int, ari float64) results.Row {
	return results.Row{
		Key:       results.Key{Study: "s", N: n, K: 2, Rho: new(0.15), T: 200, DT: 1, Model: "poisson", Estimator: estimator, Method: estimator},
		Replicate: int64(replicate), Status: results.StatusOK, Scores: results.Scores{ARI: &ari},
	}
}

func runs(estimator string, n int64, aris ...float64) []results.Row {
	var rows []results.Row
	for replicate, ari := range aris {
		rows = append(rows, run(estimator, n, replicate, ari))
	}
	return rows
}

func fail(row *results.Row, message string) { row.Status, row.Error = results.StatusFailed, message }

var sweptAxes = []results.Axis{{Name: "truth_within", Value: 0.0}, {Name: "estimator_alpha", Value: 0.0}}

func storeAll(t testing.TB, dir string, manifest results.Manifest, rows iter.Seq[results.Row]) {
	t.Helper()
	must(t, results.WriteManifest(dir, &manifest))
	must(t, results.WriteSweep(dir, sweptAxes, func(yield func(*results.Row, error) bool) {
		for row := range rows {
			if !yield(&row, nil) {
				return
			}
		}
	}))
}

func store(t testing.TB, manifest results.Manifest, rows ...[]results.Row) string {
	t.Helper()
	dir := t.TempDir()
	storeAll(t, dir, manifest, slices.Values(slices.Concat(rows...)))
	return dir
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, parts ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(parts...))
	must(t, err)
	return string(content)
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %.1500s", part, text)
		}
	}
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-12 }

// sweep is a study of two sizes and three estimators, with traces.
func sweep() []results.Row {
	random := rand.New(rand.NewPCG(1, 2))
	var rows []results.Row
	for _, n := range []int64{100, 1000} {
		for i, estimator := range []string{"online", "incremental", "batch"} {
			for replicate := range 12 {
				final := min(1, 0.7+0.3*float64(i)+0.2*random.NormFloat64())
				row := run(estimator, n, replicate, final)
				row.FitSeconds, row.Stop = new(float64(n)*1e-4*math.Exp(float64(i)+random.Float64())), "end of stream"
				for window := int64(1); window <= 40 && estimator != "batch"; window++ {
					share := float64(window) / 40
					row.Trace = append(row.Trace, results.Point{Window: &window, Time: 200 * share, ShareRead: share, Scores: results.Scores{ARI: new(final * (1 - math.Exp(-8*share)))}})
				}
				rows = append(rows, row)
			}
		}
	}
	return rows
}
