package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSimulateAndReplayKeepAUsersFiles(t *testing.T) {
	for _, args := range [][]string{{"simulate", "-n", "10", "-T", "5"}, {"replay", sweepFile(t, 1)}} {
		dir := t.TempDir()
		args, mine := append(args, "--out", dir), filepath.Join(dir, "events.csv")
		succeed(t, os.WriteFile(mine, []byte("sender,receiver,time\na,b,1\n"), 0o666))
		_, log := netpp(t, exitBadInput, args...)
		contains(t, log, "events.csv", "--force")
		if entries, _ := os.ReadDir(dir); len(entries) != 1 {
			t.Errorf("a refused %s left %v", args[0], entries)
		}
		netpp(t, exitOK, append(args, "--force")...)
		netpp(t, exitOK, args...) // the files are its own
	}
}

func TestAnInterruptIsSaidInPlainWords(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out, log strings.Builder
	if status := execute(ctx, []string{"simulate"}, nil, &out, &log); status != exitFailure || log.String() != "netpp: interrupted before it finished\n" {
		t.Errorf("got status %d and %q", status, &log)
	}
}
