package harness

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/results"
)

const unswept = `replicates: 2
grid: {n: 12, K: 2, T: 8}
truth: {preset: planted, within: 0.5, between: 0.2}
estimators: [{method: online, init: random, alpha: 0.6}]
figures: [{kind: box, x: n, y: ari}]
`

func TestNewAxesComputeOnlyTheNewRuns(t *testing.T) {
	dir, text := t.TempDir(), unswept
	for _, step := range []struct {
		old, new string
		computed int
	}{
		{"", "", 2},
		{"T: 8", "T: 8, truth: {within: [0.4, 0.5]}", 2},
		{"alpha: 0.6", "alpha: [0.6, 0.7]", 4},
		{"[0.4, 0.5]", "[0.4, 0.5], scale: [1, 2]", 8},
	} {
		text = strings.Replace(text, step.old, step.new, 1)
		if got := mustRun(t, parse(t, text), Settings{Out: dir}).Computed; got != step.computed {
			t.Errorf("%q computed %d runs, want %d", step.new, got, step.computed)
		}
	}
	sharded := t.TempDir()
	for shard := range 3 {
		mustRun(t, parse(t, text), Settings{Out: sharded, Shard: shard, Shards: 3})
	}
	must(t, Collect(t.Context(), Settings{Out: sharded}))
	sameRows(t, rows(t, dir), rows(t, sharded))
	if last := rows(t, dir)[15]; !strings.Contains(last, `"axes":{"estimator_alpha":0.7,"truth_scale":2.0,"truth_within":0.5}`) {
		t.Errorf("the last row is %s", last)
	}
	_, err := Run(t.Context(), parse(t, text, "between: 0.2", "between: 0.1"), Settings{Out: dir})
	refused(t, err, "truth[within=0.4 scale=2] was {between: 0.2,")
	if got := mustRun(t, parse(t, unswept), Settings{Out: sharded}).Computed; got != 0 {
		t.Errorf("one cell of the sweep took %d runs", got)
	}
}

func write(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
}

func TestCommandsNeedLeaveAndTheirFilesAreSettings(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	dir := t.TempDir()
	script := `printf 'node,community\n0,a\n1,a\n2,b\n3,b\n' > "$1/labels.csv"; echo '{"fit_seconds": 42}' > "$1/parameters.json"`
	write(t, dir, map[string]string{
		"halves.sh": script, "e.csv": "a b 0\nc d 1\nb c 2\n", "l.csv": "node,label\na,x\nb,x\nc,y\nd,y\nghost,y\n",
		"study.yaml": `grid: {K: 2, dT: 1}
data: [{file: e.csv, labels: l.csv}, {file: absent.csv, optional: true}]
estimators: {method: command, run: [sh, halves.sh]}
figures: {kind: box, x: dataset, y: ari}`,
	})
	study, err := configs.Load(filepath.Join(dir, "study.yaml"))
	must(t, err)
	var log strings.Builder
	settings := Settings{Out: t.TempDir(), Log: &log}
	_, err = Run(t.Context(), study, settings)
	refused(t, err, "--allow-commands", `"halves.sh"`)
	_, err = Replay(t.Context(), study, 0, 0, settings)
	refused(t, err, "--allow-commands")

	settings.AllowCommands = true
	if outcome := mustRun(t, study, settings); outcome.Done != 1 || !strings.Contains(log.String(), "absent is skipped") || !strings.Contains(log.String(), `"ghost"`) {
		t.Errorf("got %+v and\n%s", outcome, &log)
	}
	for row, err := range results.ReadRuns(settings.Out) {
		if must(t, err); *row.ARI != 1 || *row.AMI != 1 || *row.FitSeconds != 42 || row.Model != "" {
			t.Errorf("got %s", encoded(row))
		}
	}
	// The folder's copy of the study still finds the script.
	study, err = configs.Load(filepath.Join(settings.Out, "study.yaml"))
	must(t, err)
	write(t, dir, map[string]string{"halves.sh": script + " # changed"})
	_, err = Run(t.Context(), study, settings)
	refused(t, err, "files[command] was halves.sh with SHA-256")
}
