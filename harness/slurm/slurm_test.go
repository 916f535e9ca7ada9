//go:build unix

package slurm

import (
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/internal/shard"
)

// The tests on a running cluster are with the command, in cmd/netpp.

func TestQuotedTextReachesTheCommandUnchanged(t *testing.T) {
	for _, text := range []string{"", "plain/path-1.yaml", "a b", `it's "x"`, "$(echo no) `echo no` $HOME", "a\nb", `back\slash`, "*", "~", "é; b"} {
		out, err := exec.CommandContext(t.Context(), "/bin/sh", "-c", "printf '[%s]' "+quote(text)).Output()
		if err != nil || string(out) != "["+text+"]" {
			t.Errorf("%q arrived as %s (%v)", text, out, err)
		}
	}
	if _, err := (job{options: []string{"--output=a\nb"}}).script(); err == nil {
		t.Error("a line break went into a directive")
	}
}

func TestArrayLimitIsTheLowerOfBoth(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	if err := os.WriteFile(dir+"/scontrol", []byte(shebang+`printf %s "$CONFIG"`), 0o700); err != nil {
		t.Fatal(err)
	}
	for config, want := range map[string]int{
		"MaxArraySize            = 1001\nMaxJobCount = 9\n":                                   1001,
		"MaxArraySize            = 100001\nSchedulerParameters = defer,max_array_tasks=500\n": 500,
		"MaxArraySize            = 0\n":                                                       0,
	} {
		t.Setenv("CONFIG", config)
		if got, err := arrayLimit(t.Context()); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v", config, got, err)
		}
	}
}

func TestOptionsAreReadAsSbatchReadsThem(t *testing.T) {
	got, err := usableOptions([]string{"--quiet", "--qui", "-Q", "-HQ", "-QJ", "name", "-JQueue", "--qos=a", "--wait-all-nodes=1", "--time", "5"})
	if want := []string{"-H", "-J", "name", "-JQueue", "--qos=a", "--wait-all-nodes=1", "--time", "5"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
	for _, option := range []string{"job.sh", "--arr=1-3", "-Ha1", "--wait", "-QW", "--wra=x", "--test", "-V", "--help"} {
		if _, err := usableOptions([]string{option}); err == nil {
			t.Errorf("%s was let through", option)
		}
	}
}

func TestATaskWaitsForTheCancelledOneToLetGo(t *testing.T) {
	t.Setenv("SLURM_JOB_ID", "1")
	calls := 0
	ctx, cancel := context.WithCancel(t.Context())
	cancel() // cuts the pauses short
	_, err := Task(ctx, io.Discard, func(context.Context) (*harness.Outcome, error) {
		if calls++; calls < 3 {
			return nil, shard.ErrInUse
		}
		return &harness.Outcome{}, nil
	})
	if err != nil {
		t.Errorf("after %d tries: %v", calls, err)
	}
}

func TestATaskThatMadeNoProgressIsNotRequeued(t *testing.T) {
	t.Setenv("SLURM_JOB_ID", "1")
	t.Setenv("PATH", t.TempDir())
	for computed, want := range []string{"not requeued", "scontrol is not on the PATH"} {
		_, err := Task(t.Context(), io.Discard, func(ctx context.Context) (*harness.Outcome, error) {
			if err := syscall.Kill(os.Getpid(), syscall.SIGUSR1); err != nil {
				return nil, err
			}
			<-ctx.Done()
			return &harness.Outcome{Computed: 3 + computed, FailedAgain: 3}, context.Cause(ctx)
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("after %d runs: got %v, want %q", computed, err, want)
		}
	}
}
