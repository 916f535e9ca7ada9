package results_test

import (
	"errors"
	"io/fs"
	"iter"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

func stream(rows []results.Row) iter.Seq2[*results.Row, error] {
	return func(yield func(*results.Row, error) bool) {
		for i := range rows {
			if !yield(&rows[i], nil) {
				return
			}
		}
	}
}

func store(t *testing.T, rows []results.Row) string {
	t.Helper()
	dir := t.TempDir()
	if err := results.WriteTables(dir, stream(rows)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func collect[T any](t *testing.T, rows iter.Seq2[*T, error]) []T {
	t.Helper()
	var all []T
	for row, err := range rows {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, *row)
	}
	return all
}

func readSummary(dir string) (all []results.Summary, err error) {
	for row, err := range results.ReadSummary(dir) {
		if err != nil {
			return nil, err
		}
		all = append(all, *row)
	}
	return all, nil
}

func run(estimator string, replicate int, ari float64) results.Row {
	return results.Row{
		Key:       results.Key{Study: "s", N: 200, K: 2, Rho: new(0.15), T: 200, DT: 1, Estimator: estimator},
		Replicate: int64(replicate),
		Status:    results.StatusOK,
		Scores:    results.Scores{ARI: &ari},
	}
}

func failed(estimator string, replicate int) results.Row {
	row := run(estimator, replicate, 99)
	row.Status, row.Error = results.StatusFailed, "it broke"
	return row
}

func wantInputError(t *testing.T, err error, part string) {
	t.Helper()
	if _, ok := errors.AsType[*events.InputError](err); !ok || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an input error with %q", err, part)
	}
}

func TestRowsComeBackAcrossRowGroups(t *testing.T) {
	var rows []results.Row
	for i := range 40_000 {
		row := run("online", i, float64(i)/7)
		if i%3 == 0 {
			row.ARI, row.Events, row.Stop = nil, new(int64(1<<60+i)), "收敛"
		}
		rows = append(rows, row)
	}
	if got := collect(t, results.ReadRuns(store(t, rows))); !reflect.DeepEqual(got, rows) {
		t.Error("the rows changed")
	}
}

// Arrow reads either kind of root. The reader in .ci/js/parquet.mjs does not.
func TestTheSchemaRootIsNotRepeated(t *testing.T) {
	reader, err := file.OpenParquetFile(filepath.Join(store(t, nil), "runs.parquet"), false)
	if err != nil {
		t.Fatal(err)
	}
	root := reader.MetaData().Schema.Root().RepetitionType()
	if err := reader.Close(); err != nil || root != parquet.Repetitions.Required {
		t.Errorf("the root is %v (%v)", root, err)
	}
}

func TestTracesCarryTheirRun(t *testing.T) {
	row := run("online", 3, 1)
	row.Trace = []results.Point{{Window: new(int64(0))}, {Time: 2, ShareRead: 0.5, Scores: results.Scores{ELBO: new(-3.0)}}}
	want := []results.TraceRow{
		{Key: row.Key, Replicate: 3, Point: row.Trace[0]},
		{Key: row.Key, Replicate: 3, Point: row.Trace[1]},
	}
	if got := collect(t, results.ReadTraces(store(t, []results.Row{row}))); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestNoRowsGiveEmptyTables(t *testing.T) {
	dir := store(t, nil)
	summaries, err := readSummary(dir)
	if err != nil || len(summaries)+len(collect(t, results.ReadRuns(dir)))+len(collect(t, results.ReadTraces(dir))) > 0 {
		t.Errorf("the tables are not empty: %v", err)
	}
}

func TestSummary(t *testing.T) {
	got, err := readSummary(store(t, []results.Row{
		run("a", 0, 8), run("a", 1, 1), failed("a", 2), run("a", 3, 4), run("a", 4, 2),
		run("b", 0, 0),
		failed("c", 0), failed("c", 1),
	}))
	if err != nil || len(got) != 3 {
		t.Fatalf("got %d rows, %v", len(got), err)
	}
	// By hand for 1, 2, 4, 8: the squared deviations from 3.75 sum to 28.75.
	a := got[0]
	for name, pair := range map[string][2]float64{
		"mean": {*a.Mean, 3.75}, "mcse": {*a.MCSE, math.Sqrt(28.75 / 3 / 4)},
		"q1": {*a.Q1, 1.75}, "median": {*a.Median, 3}, "q3": {*a.Q3, 5},
		"count": {float64(a.Count), 4}, "failed": {float64(a.Failed), 1},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-14 {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if b := got[1]; b.Score != "ari" || b.MCSE != nil || *b.Mean != 0 || b.Failed != 0 {
		t.Errorf("one run gave %+v", b)
	}
	if c := got[2]; c.Estimator != "c" || c.Score != "" || c.Count != 0 || c.Mean != nil || c.Failed != 2 {
		t.Errorf("failures alone gave %+v", c)
	}
}

func TestDivergedScoresAreSummarized(t *testing.T) {
	got, err := readSummary(store(t, []results.Row{run("a", 0, 1e200), run("a", 1, 3e200)}))
	if err != nil || math.Abs(*got[0].MCSE/1e200-1) > 1e-14 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFailedWriteKeepsTheOldTables(t *testing.T) {
	old := []results.Row{run("old", 0, 1)}
	dir := store(t, old)
	for want, rows := range map[string]iter.Seq2[*results.Row, error]{
		"ari must be finite or null, got NaN":  stream([]results.Row{run("new", 0, math.NaN())}),
		"ari must be finite or null, got -Inf": stream([]results.Row{run("new", 0, math.Inf(-1))}),
		"no more rows":                         func(yield func(*results.Row, error) bool) { yield(nil, errors.New("no more rows")) },
	} {
		if err := results.WriteTables(dir, rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got := collect(t, results.ReadRuns(dir)); !reflect.DeepEqual(got, old) {
		t.Errorf("the old rows became %+v", got)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 3 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestUnwritableFolderIsNamed(t *testing.T) {
	dir := filepath.Join(store(t, nil), "runs.parquet", "below-a-file")
	if err := results.WriteTables(dir, stream(nil)); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+dir) {
		t.Errorf("got %v", err)
	}
}

func TestMissingAndTruncatedTables(t *testing.T) {
	_, err := readSummary(t.TempDir())
	wantInputError(t, err, "has no summary.parquet")
	dir := store(t, []results.Row{run("a", 0, 1)})
	if err := os.Truncate(filepath.Join(dir, "summary.parquet"), 200); err != nil {
		t.Fatal(err)
	}
	_, err = readSummary(dir)
	wantInputError(t, err, "damaged")
}

func TestManifestComesBack(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	want := &results.Manifest{Name: "<script>", Study: "name: x\n", Settings: map[string]string{"seed": "1"}}
	if err := results.WriteManifest(dir, want); err != nil {
		t.Fatal(err)
	}
	got, err := results.ReadManifest(dir)
	if err != nil || !reflect.DeepEqual(got, want) || got.FormatVersion != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
	if study, _ := os.ReadFile(filepath.Join(dir, "study.yaml")); string(study) != want.Study {
		t.Errorf("study.yaml holds %q", study)
	}
}

func TestOnlyAMissingManifestDoesNotExist(t *testing.T) {
	dir := t.TempDir()
	_, err := results.ReadManifest(dir)
	wantInputError(t, err, "not a results folder")
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v does not match fs.ErrNotExist", err)
	}
	for content, want := range map[string]string{
		`{"format_version": 1, "na`:          "damaged",
		`{"name": "a web app"}`:              "no format version",
		`{"format_version": 2, "name": [1]}`: "upgrade netpp",
	} {
		if err := os.WriteFile(filepath.Join(dir, "manifest.json"), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := results.ReadManifest(dir)
		wantInputError(t, err, want)
		if errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s counts as missing", content)
		}
	}
}
