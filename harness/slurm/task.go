package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"

	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/internal/shard"
	"github.com/netpp/netpp/internal/usage"
)

// handover is twice Slurm's default KillWait, the time from SIGTERM to SIGKILL.
const handover = time.Minute

var errTimeLimit = errors.New("the job's time limit is near")

// Task calls run inside a Slurm job. On SIGUSR1, which sbatch's --signal sends
// before the time limit, it ends run's context and puts the job back in the
// queue. A job that made no progress is not put back, as it would never end.
func Task(ctx context.Context, log io.Writer, run func(context.Context) (*harness.Outcome, error)) (*harness.Outcome, error) {
	id := os.Getenv("SLURM_JOB_ID")
	if id == "" {
		return nil, usage.Errorf("--requeue works only inside a Slurm job")
	}
	// One task has the id of the whole array as its own.
	if array := os.Getenv("SLURM_ARRAY_JOB_ID"); array != "" {
		id = array + "_" + os.Getenv("SLURM_ARRAY_TASK_ID")
	}
	warning := make(chan os.Signal, 1)
	notifyTimeLimit(warning)
	defer signal.Stop(warning)
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		select {
		case <-warning:
			stop(errTimeLimit)
		case <-running.Done():
		}
	}()

	outcome, err := run(running)
	// A cancelled task of the same shard may still be saving its runs.
	for deadline := time.Now().Add(handover); errors.Is(err, shard.ErrInUse) && time.Now().Before(deadline); {
		select {
		case <-running.Done():
		case <-time.After(handover / 12):
		}
		outcome, err = run(running)
	}
	if errors.Is(err, context.Canceled) && outcome == nil { // while reading the data
		err = cmp.Or(context.Cause(running), err)
	}
	switch {
	case !errors.Is(err, errTimeLimit):
		return outcome, err
	case outcome == nil || outcome.Computed == outcome.FailedAgain:
		return outcome, fmt.Errorf("%w\nThis job brought the study no further, so it is not requeued: submit again with a longer --time", err)
	}
	fmt.Fprintf(log, "%v\nrequeueing job %s\n", err, id)
	// Slurm answers with SIGTERM, which must not cut the request short.
	_, _, failure := call(context.WithoutCancel(ctx), "", "scontrol", "requeue", id)
	if failure != nil {
		return outcome, fmt.Errorf("submit again to go on: %w", failure)
	}
	return outcome, errors.New("requeued to go on")
}
