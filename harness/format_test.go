package harness

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

// The folder in testdata stands for those that users have. It is never
// regenerated: a new format gets a new folder beside it.
func TestAFolderOfTheFirstFormatOpensAndResumes(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format-1"))))
	var want []results.Row
	must(t, json.Unmarshal(read(t, "testdata", "format-1-runs.json"), &want))
	exportsStoredRows := func() {
		t.Helper()
		var text bytes.Buffer
		var got []results.Row
		must(t, results.Export(&text, dir, "runs", "json"))
		must(t, json.Unmarshal(text.Bytes(), &got))
		got = slices.DeleteFunc(got, func(row results.Row) bool { return row.Replicate >= 2 })
		if len(want) != 12 || !reflect.DeepEqual(got, want) {
			t.Errorf("got %s\nwant %s", encoded(got), encoded(want))
		}
	}
	exportsStoredRows()
	must(t, results.Export(io.Discard, dir, "traces", "arrow"))
	must(t, results.Export(io.Discard, dir, "summary", "csv"))
	must(t, report.Write(dir))
	must(t, inspect(t, dir).Err())
	must(t, Collect(t.Context(), Settings{Out: dir}))
	exportsStoredRows()

	study, err := configs.Load(filepath.Join(dir, "study.yaml"))
	must(t, err)
	must(t, study.SetReplicates(3))
	if outcome := mustRun(t, study, Settings{Out: dir}); outcome.Computed != 6 || outcome.Done != 18 {
		t.Errorf("got %+v", outcome)
	}
	exportsStoredRows()
}
