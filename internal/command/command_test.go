//go:build unix

package command

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shell makes a job of a script, whose $1 is the scratch folder. Node 3 has no events.
func shell(dir, script string) Job {
	network := &events.Network{Nodes: 4, Senders: []int32{0, 1, 2}, Receivers: []int32{1, 2, 3}}
	return Job{
		Args: []string{"/bin/sh", "-c", script, "script"}, Dir: dir, DT: 2, Seed: 1<<40 + 7,
		Spec: model.Spec{Kind: model.Poisson, K: 2, Steps: 1},
		Log:  &events.Log{Network: network, Pairs: []int32{0, 1}, Times: []float64{0.1, 2.5}, End: 4},
	}
}

// watchScratch fails the test if it leaves anything among the temporary files.
func watchScratch(t *testing.T) (dir string) {
	t.Helper()
	dir, temporary := t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	t.Cleanup(func() {
		eventually(t, "the scratch folder's removal", func() bool {
			entries, _ := os.ReadDir(temporary)
			return len(entries) == 0
		})
	})
	return dir
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Error("gave up waiting for", what)
			return
		}
	}
}

// writes is a script that leaves the given files.
func writes(labels, parameters string) string {
	script := "printf '" + labels + `' >"$1/labels.csv"; `
	if parameters != "" {
		script += "echo '" + parameters + `' >"$1/parameters.json"`
	}
	return script
}

const goodLabels = `node,community\n0,1\n1,0\n2,0\n`

func TestTheProgramGetsTheProblemAndNothingElse(t *testing.T) {
	dir := watchScratch(t)
	e, seconds, err := Run(t.Context(), shell(dir, `cat "$1"/* >seen; `+writes(`"","community","node"\r\n1,b,2e+00\r\n2,"a",0\r\n3,b,1\r\n`, "")))
	succeed(t, err)
	seen, _ := os.ReadFile(filepath.Join(dir, "seen"))
	want := "sender,receiver,time\n0,1,0.1\n1,2,2.5\n" + "sender,receiver\n0,1\n1,2\n2,3\n" +
		`{"nodes":4,"K":2,"model":"poisson","T":4,"dT":2,"seed":519,"undirected":false,"steps":1,"step_length":null`
	if !strings.HasPrefix(string(seen), want) {
		t.Errorf("the folder held:\n%s", seen)
	}
	if !slices.Equal(e.Labels(), []int{0, 1, 1, 1}) || e.Baseline != nil || seconds <= 0 {
		t.Errorf("got %+v after %g s", e, seconds)
	}
}

func TestParametersAreReadInTheShapesOfAFit(t *testing.T) {
	dir := watchScratch(t)
	for parameters, want := range map[string]model.Params{
		`"baseline": [[1, 2], [3, 4]], "excitation": null`: {
			Spec: model.Spec{Kind: model.Poisson, K: 2, Steps: 1}, Proportions: []float64{0.75, 0.25}, Baseline: []float64{1, 2, 3, 4}},
		`"model": "inhom-hawkes", "step_length": 3, "proportions": [0.5, 0.5], "baseline": [[[1, 2], [3, 4]], [[5, 6], [7, 8]]], "excitation": [[0, 0.1], [0.2, 0]], "decay": 2`: {
			Spec: model.Spec{Kind: model.InhomHawkes, K: 2, Steps: 2, StepLength: 3}, Proportions: []float64{0.5, 0.5},
			Baseline: []float64{1, 2, 3, 4, 5, 6, 7, 8}, Excitation: []float64{0, 0.1, 0.2, 0}, Decay: 2},
		`"model": "dc-hawkes", "baseline": [[1, 2], [3, 4]], "excitation": [0.1], "decay": [5], "reply": [0.2]`: {
			Spec: model.Spec{Kind: model.DCHawkes, K: 2, Steps: 1}, Proportions: []float64{0.75, 0.25}, Baseline: []float64{1, 2, 3, 4},
			Out: []float64{1, 3, 5, 0}, In: []float64{2, 4, 6, 0}, Ladder: []model.Rung{{Decay: 5, Self: 0.1, Reply: 0.2}}},
		`"model": "node-hawkes", "baseline": [[1, 2], [3, 4]], "decay": [5], "node_excitation": {"network": [0.3]}`: {
			Spec: model.Spec{Kind: model.NodeHawkes, K: 2, Steps: 1}, Proportions: []float64{0.75, 0.25}, Baseline: []float64{1, 2, 3, 4},
			Out: []float64{1, 3, 5, 0}, In: []float64{2, 4, 6, 0}, Ladder: []model.Rung{{Decay: 5, Network: 0.3}}},
	} {
		e, seconds, err := Run(t.Context(), shell(dir, writes(`node,community,out,in\n0,1,1,2\n1,0,3,4\n2,0,5,6\n`, `{"fit_seconds": 0.25, `+parameters+"}")))
		succeed(t, err)
		if !reflect.DeepEqual(e.Params, want) || !slices.Equal(e.Labels(), []int{1, 0, 0, 0}) || seconds != 0.25 {
			t.Errorf("%s: got %+v after %g s", parameters, e, seconds)
		}
	}
}

func TestFailuresSayWhy(t *testing.T) {
	dir := watchScratch(t)
	for script, want := range map[string]string{
		`seq 9999 >&2; printf '\033[1m\377the end' >&2; exit 3`: "exit status 3; its standard error ends: ",
		`kill -s SEGV $$`:                         "segmentation fault",
		`echo "no $1/x" >&2`:                      "wrote no labels.csv in the folder that is its last argument; its standard error ends: no SCRATCH/x",
		`mkfifo "$1/labels.csv"`:                  "must be a regular file",
		writes(`0,1\n1,0\n`, ""):                  "labels.csv:1: the header",
		writes(goodLabels+`4,0\n`, ""):            `labels.csv:5: the node must be a number from 0 to 3, got "4"`,
		writes(goodLabels+`2,1\n`, ""):            "node 2 is listed twice",
		writes(goodLabels+`3,NA\n`, ""):           "node 3 must have a community",
		writes(goodLabels+`3\n`, ""):              "wrong number of fields",
		writes(`node,community\n0,0\n1,0`, ""):    "node 2 has events, but no row",
		writes(goodLabels, `{"baseline": NaN}`):   "parameters.json: invalid character",
		writes(goodLabels, `{"fit_seconds": -1}`): "fit_seconds must be at least 0",

		writes(goodLabels, `{"baseline": [[1]]}`):                                "numbers from 0 to 0",
		writes(goodLabels, `{"baseline": [[1, 2, 3], [4]]}`):                     "rows of equal length",
		writes(goodLabels, `{"baseline": [[1, 2], [3, null]]}`):                  "rows of equal length",
		writes(goodLabels, `{"baseline": [1, 2, 3, 4]}`):                         "must be K × K",
		writes(goodLabels, `{"baseline": [[1, 2], [3, -4]]}`):                    "baseline must be in",
		writes(goodLabels, `{"baseline": [[1, 2], [3, 4]], "model": "hawkes"}`):  "needs one decay",
		writes(goodLabels, `{"baseline": [[1, 2], [3, 4]], "excitation": 0.5}`):  "poisson has no excitation",
		writes(goodLabels, `{"baseline": [[1, 2], [3, 4]], "proportions": 0.5}`): "must sum to 1",
	} {
		_, _, err := Run(t.Context(), shell(dir, script))
		if err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 2*stderrBytes {
			t.Errorf("%s: got %v, want %q", script, err, want)
		} else if strings.HasPrefix(script, "seq") && !strings.HasSuffix(err.Error(), "9999\n [1m\ufffdthe end") {
			t.Errorf("the end of standard error is lost or unsafe: %q", err)
		}
	}
}

// spawn starts a child that ignores SIGTERM, and names it in the file "child".
const spawn = `mktemp; trap '' TERM; sleep 600 2>/dev/null & echo $! >child.new; mv child.new child; `

func awaitChild(t *testing.T, dir string) (pid string) {
	t.Helper()
	eventually(t, "the child's start", func() bool {
		content, _ := os.ReadFile(filepath.Join(dir, "child"))
		pid = strings.TrimSpace(string(content))
		return pid != ""
	})
	return pid
}

func awaitEnd(t *testing.T, pid string) {
	t.Helper()
	eventually(t, "the end of process "+pid, func() bool {
		// A container may have no init to reap an orphan.
		stat, _ := os.ReadFile("/proc/" + pid + "/stat")
		return strings.Contains(string(stat), ") Z ") || exec.CommandContext(t.Context(), "/bin/sh", "-c", "kill -0 "+pid).Run() != nil
	})
}

func TestNothingOutlivesAJob(t *testing.T) {
	t.Run("success", func(t *testing.T) {
		dir := watchScratch(t)
		_, _, err := Run(t.Context(), shell(dir, spawn+writes(goodLabels, "")))
		succeed(t, err)
		awaitEnd(t, awaitChild(t, dir))
	})
	t.Run("time-out", func(t *testing.T) {
		job := shell(watchScratch(t), spawn+"wait")
		job.Timeout = 50 * time.Millisecond
		if _, _, err := Run(t.Context(), job); err == nil || !strings.Contains(err.Error(), "timed out after 50ms") {
			t.Error(err)
		}
	})
	t.Run("Ctrl-C", func(t *testing.T) {
		dir, interrupt, child := watchScratch(t), errors.New("interrupt"), make(chan string, 1)
		ctx, cancel := context.WithCancelCause(t.Context())
		go func() {
			child <- awaitChild(t, dir)
			cancel(interrupt)
		}()
		if _, _, err := Run(ctx, shell(dir, spawn+"wait")); !errors.Is(err, interrupt) {
			t.Error(err)
		}
		awaitEnd(t, <-child)
	})
}

func TestNothingOutlivesAKilledNetpp(t *testing.T) {
	const variable = "NETPP_TEST_JOB_DIR"
	if dir := os.Getenv(variable); dir != "" {
		_, _, err := Run(t.Context(), shell(dir, spawn+"wait"))
		t.Fatal("the job ended by itself:", err)
	}
	dir := watchScratch(t)
	netpp := exec.CommandContext(t.Context(), os.Args[0], "-test.run="+t.Name())
	netpp.Env = append(os.Environ(), variable+"="+dir)
	succeed(t, netpp.Start())
	child := awaitChild(t, dir)
	succeed(t, netpp.Process.Kill())
	_ = netpp.Wait()
	awaitEnd(t, child)
}

func TestNamedFilesAreFoundFromTheStudysFolder(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"sh", "fit.sh", "settings"} {
		succeed(t, os.WriteFile(filepath.Join(dir, name), []byte("abc"), 0o700))
	}
	const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2, B.1
	sums, err := Checksums([]string{"sh", "fit.sh", "--config=settings", "absent", "."}, dir)
	if err != nil || !reflect.DeepEqual(sums, map[string]string{"fit.sh": abc, "settings": abc}) {
		t.Error(sums, err)
	}
	if sums, _ := Checksums([]string{"./fit.sh"}, dir); sums["./fit.sh"] != abc {
		t.Error(sums)
	}
	for program, found := range map[string]bool{"sh": true, "./fit.sh": true, "fit.sh": false, "./absent": false, "": false} {
		if err := Check([]string{program}, dir); (err == nil) != found {
			t.Errorf("%q: %v", program, err)
		}
	}
	if Check([]string{"sh"}, filepath.Join(dir, "absent")) == nil {
		t.Error("a missing folder is let through")
	}
}
