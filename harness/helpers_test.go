package harness

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

// small has 4 cells, and 6 + 6 + 3 runs in each.
const small = `
name: small
seed: 1
replicates: 6
grid: {n: [16, 24], K: 2, rho: 0.5, T: 20, dT: [1, 2]}
truth: {model: poisson, baseline: [[0.5, 0.2], [0.2, 0.4]]}
estimators: [{method: online, init: random}, spectral, {method: oracle, replicates: 3}]
checkpoints: {count: 2}
figures: [{kind: box, x: n, y: ari}]
`

const smallRuns = 4 * 15

// parse reads a study after replacing pairs of texts in it.
func parse(t testing.TB, text string, changes ...string) *configs.Study {
	t.Helper()
	study, err := configs.Parse("study.yaml", []byte(strings.NewReplacer(changes...).Replace(text)))
	if err != nil {
		t.Fatal(err)
	}
	return study
}

// hooked adds the estimator "hooked", which calls hook as it starts.
func hooked(t testing.TB, study *configs.Study, hook func(estimators.Problem) error) *configs.Study {
	t.Helper()
	must(t, study.Add("hooked", func(p estimators.Problem) (estimators.Online, error) {
		if err := hook(p); err != nil {
			return nil, err
		}
		return estimators.NewOnline(p, estimators.OnlineSettings{RandomStart: true})
	}))
	return study
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustRun(t testing.TB, study *configs.Study, settings Settings) *Outcome {
	t.Helper()
	if settings.Out == "" {
		settings.Out = t.TempDir()
	}
	outcome, err := Run(t.Context(), study, settings)
	must(t, err)
	return outcome
}

func inspect(t testing.TB, dir string) *Status {
	t.Helper()
	status, err := Inspect(dir)
	must(t, err)
	return status
}

// rows returns the runs and traces of a folder, in order and without timings.
func rows(t testing.TB, dir string) (all []string) {
	t.Helper()
	for row, err := range results.ReadRuns(dir) {
		must(t, err)
		row.FitSeconds = nil
		all = append(all, string(encoded(row)))
	}
	for point, err := range results.ReadTraces(dir) {
		must(t, err)
		point.FitSeconds = nil
		all = append(all, string(encoded(point)))
	}
	return all
}

func sameRows(t testing.TB, got, want []string) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("row %d is\n%s\nwant\n%s", i, got[i], want[i])
		}
	}
}

func says(t testing.TB, err error, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(fmt.Sprint(err), text) {
			t.Errorf("the error %q does not say %q", err, text)
		}
	}
}

func refused(t testing.TB, err error, texts ...string) {
	t.Helper()
	if _, ok := errors.AsType[*events.InputError](err); !ok {
		t.Fatalf("got %v, want an input error", err)
	}
	says(t, err, texts...)
}

func segments(t testing.TB, dir string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "journal", "*.log"))
	must(t, err)
	return paths
}

func read(t testing.TB, path ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return content
}
