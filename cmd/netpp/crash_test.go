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
