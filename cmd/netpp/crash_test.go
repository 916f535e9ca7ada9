//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/netpp/netpp/harness"
)

// process is netpp as a child, for what only a process can suffer.
type process struct {
	*exec.Cmd
	log   strings.Builder
	ended chan struct{}
}

func self(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	succeed(t, err)
	return path
}

func start(t *testing.T, user *syscall.Credential, program string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), program, args...), ended: make(chan struct{})}
	p.Env, p.Stderr, p.Dir = append(os.Environ(), asCommand+"=1"), &p.log, os.TempDir()
	p.SysProcAttr = &syscall.SysProcAttr{Credential: user}
	succeed(t, p.Start())
	go func() {
		_ = p.Wait()
		close(p.ended)
	}()
	return p
}

// await returns when the process has ended, or the journal in dir has a size.
func (p *process) await(dir string, bytes int64) {
	for journalSize(dir) < bytes {
		select {
		case <-p.ended:
			return
		case <-time.After(time.Millisecond):
		}
	}
}

func (p *process) fails(t *testing.T, causes ...string) {
	t.Helper()
	if <-p.ended; p.ProcessState.ExitCode() != exitFailure {
		t.Fatalf("%v:\n%s", p.ProcessState, &p.log)
	}
	contains(t, p.log.String(), causes...)
}

func journalSize(dir string) (bytes int64) {
	entries, _ := os.ReadDir(filepath.Join(dir, "journal"))
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && filepath.Ext(entry.Name()) == ".log" {
			bytes += info.Size()
		}
	}
	return bytes
}

func done(dir string) int {
	status, err := harness.Inspect(dir)
	if err != nil {
		return 0
	}
	return status.Done
}

func TestTwentyKillsLoseNothing(t *testing.T) {
	const replicates = 150
	study, unbroken, dir := sweepFile(t, replicates), t.TempDir(), t.TempDir()
	netpp(t, exitOK, "run", study, "--out", unbroken)

	// Some kills fall in the start, most in the work, and some in the merge and the report.
	random := rand.New(rand.NewPCG(1, 2))
	shares := []float64{0, 0, 0, 1, 1, 1, 1}
	for len(shares) < 20 {
		shares = append(shares, random.Float64())
	}
	slices.Sort(shares)
	saved, midway := 0, 0
	for _, share := range shares {
		p := start(t, nil, self(t), "run", study, "--out", dir)
		p.await(dir, int64(share*0.99*float64(journalSize(unbroken))))
		time.Sleep(time.Duration(random.Float64() * (0.02 + 0.2*float64(int(share))) * float64(time.Second)))
		_ = p.Process.Kill()
		if <-p.ended; p.ProcessState.ExitCode() > 0 {
			t.Fatalf("a run after a kill failed:\n%s", &p.log)
		}
		now := done(dir)
		if now < saved {
			t.Fatalf("the saved runs fell from %d to %d", saved, now)
		}
		if saved = now; 0 < now && now < 4*replicates {
			midway++
		}
	}
	t.Logf("%d of the kills left the study part done", midway)
	netpp(t, exitOK, "run", study, "--out", dir)
	if midway < 3 || !slices.Equal(untimed(t, dir), untimed(t, unbroken)) {
		t.Errorf("the rows differ from those of an unbroken run, or too few kills fell midway")
	}
}

func TestSignalsSaveAndStop(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := t.TempDir()
		p := start(t, nil, self(t), "run", sweepFile(t, 100_000), "--out", dir)
		p.await(dir, 1)
		succeed(t, p.Process.Signal(signal))
		p.fails(t, "stopped")
		contains(t, strings.ReplaceAll(p.log.String(), ",", ""), "with "+strconv.Itoa(done(dir))+" of 400000 runs saved")
	}
}

func TestAFullDiskKeepsFinishedWork(t *testing.T) {
	study, dir := sweepFile(t, 50), t.TempDir()
	// A limit on the size of files makes writes fail as a full disk does.
	limited := func(blocks string) *process {
		return start(t, nil, "/bin/sh", "-c", `ulimit -f "$0" && exec "$@"`, blocks, self(t), "run", study, "--out", dir)
	}
	limited("64").fails(t, "cannot write in "+dir, "same command goes on")
	if saved := done(dir); saved == 0 || saved == 200 {
		t.Fatalf("%d runs were saved", saved)
	}
	netpp(t, exitOK, "run", study, "--out", dir)
	limited("8").fails(t, "cannot write", "Every run is saved")
	matchesUnbroken(t, dir, study)
}

func TestAnUnwritableFolderIsAClearError(t *testing.T) {
	study, dir, program := sweepFile(t, 2), t.TempDir(), self(t)
	netpp(t, exitOK, "run", study, "--out", dir)
	before := untimed(t, dir)
	var user *syscall.Credential
	if os.Getuid() == 0 { // who can write anywhere
		content, err := os.ReadFile(program)
		succeed(t, err)
		user, program = &syscall.Credential{Uid: 65534, Gid: 65534}, filepath.Join(t.TempDir(), "netpp")
		succeed(t, os.WriteFile(program, content, 0o755))
		succeed(t, os.Chmod(filepath.Dir(dir), 0o755))
	}
	for _, path := range []string{dir, filepath.Join(dir, "journal")} {
		succeed(t, os.Chmod(path, 0o555))
		t.Cleanup(func() { succeed(t, os.Chmod(path, 0o755)) })
	}
	for _, out := range []string{dir, filepath.Join(dir, "new")} {
		start(t, user, program, "run", study, "--out", out, "--replicates", "3").fails(t, "cannot write", out, "permission denied")
	}
	if !slices.Equal(untimed(t, dir), before) || done(dir) != 8 {
		t.Error("the finished work changed")
	}
}

// commandStudy writes a study whose program lies beside it. The program gets
// its labels from the events, and hangs while the file "hang" is there.
func commandStudy(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "a study's folder")
	succeed(t, os.Mkdir(dir, 0o777))
	succeed(t, os.WriteFile(filepath.Join(dir, "fit.sh"), []byte(`
if [ -e hang ]; then mv hang hanging; sleep 600; fi
awk -F, 'NR > 1 { sent[$1]++ } END { print "node,community"; for (i = 0; i < 20; i++) print i "," (sent[i] > 40) }' "$1/events.csv" >"$1/labels.csv"
`), 0o666))
	succeed(t, os.WriteFile(filepath.Join(dir, "rival.yaml"), []byte(`
name: rival
replicates: 2
grid: {n: 20, K: 2, rho: 0.5, T: 10}
truth: {model: poisson, baseline: [[0.8, 0.4], [0.2, 0.2]]}
estimators: [{method: command, label: busy, run: [sh, fit.sh]}]
`), 0o666))
	return filepath.Join(dir, "rival.yaml")
}

// matchesRun compares a folder's rows with those of an unbroken run that allows commands.
func matchesRun(t *testing.T, dir string, args ...string) {
	t.Helper()
	unbroken := t.TempDir()
	netpp(t, exitOK, append([]string{"run", "--allow-commands", "--out", unbroken}, args...)...)
	if got, want := untimed(t, dir), untimed(t, unbroken); len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("the %d rows differ from the %d of an unbroken run", len(got), len(want))
	}
}

func TestASweepWithACommandSurvivesSignals(t *testing.T) {
	study, dir, scratch := commandStudy(t), t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	netpp(t, exitOK, "run", study, "--out", dir, "--allow-commands", "--replicates", "1")
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		hang := filepath.Join(filepath.Dir(study), "hang")
		succeed(t, os.WriteFile(hang, nil, 0o666))
		p := start(t, nil, self(t), "run", study, "--out", dir, "--allow-commands")
		eventually(t, "the program's start", func() bool { return os.Remove(hang+"ing") == nil })
		succeed(t, p.Process.Signal(signal))
		<-p.ended
		eventually(t, "the scratch folder's removal", func() bool {
			left, _ := os.ReadDir(scratch)
			return len(left) == 0
		})
		if status, err := harness.Inspect(dir); err != nil || status.Done != 1 || status.Failed != 0 {
			t.Fatalf("after %v: %+v (%v)", signal, status, err)
		}
	}
	netpp(t, exitOK, "run", study, "--out", dir, "--allow-commands")
	matchesRun(t, dir, study)
}
