package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/internal/progress"
)

// notPassedOn matches the variables that Slurm's commands must not inherit.
// SQUEUE_* would filter the queue. The two of sbatch would make it block, and
// make the collecting job an array. The others describe the job that netpp was
// called from, and Slurm does not clear them in a new one.
var notPassedOn = regexp.MustCompile(`^(SQUEUE_|SBATCH_(WAIT|ARRAY_INX)=|SLURM_(MEM_PER|STEP)_)`)

// call runs one of Slurm's commands.
func call(ctx context.Context, input, name string, args ...string) (out, warnings string, err error) {
	command := exec.CommandContext(ctx, name, args...)
	command.Env = slices.DeleteFunc(os.Environ(), notPassedOn.MatchString)
	var stdout, stderr strings.Builder
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(input), &stdout, &stderr
	switch err := command.Run(); {
	case errors.Is(err, exec.ErrNotFound):
		return "", "", fmt.Errorf("%s is not on the PATH: submit from a node that has Slurm, or use --print for the script", name)
	case err != nil:
		return "", "", fmt.Errorf("%s failed (%w): %s", name, cmp.Or(context.Cause(ctx), err), strings.TrimSpace(stderr.String()))
	}
	return stdout.String(), stderr.String(), nil
}

var arrayLimits = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*= |\bmax_array_tasks=)(\d+)`)

// arrayLimit returns how many tasks, numbered from 0, an array may have.
func arrayLimit(ctx context.Context) (int, error) {
	config, _, err := call(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, limit)
		}
	}
	if len(limits) == 0 || slices.Min(limits) == 0 {
		return 0, errors.New("this cluster allows no job arrays: run 'netpp run --shard I/N' in ordinary jobs")
	}
	return slices.Min(limits), nil
}

// task is a line of the queue: a job, or one task of an array.
type task struct {
	job, index string
	// completing marks a task that has ended or been cancelled, and is being cleaned up.
	completing bool
}

// queue returns the user's tasks.
func queue(ctx context.Context) (tasks []task, err error) {
	// Asking for jobs by id would be an error once Slurm has forgotten them.
	out, _, err := call(ctx, "", "squeue", "--all", "--array", "--noheader", "--format=%F %K %T", "--user="+strconv.Itoa(os.Getuid()))
	for line := range strings.Lines(out) {
		if fields := strings.Fields(line); len(fields) == 3 {
			tasks = append(tasks, task{fields[0], fields[1], fields[2] == "COMPLETING"})
		}
	}
	return tasks, err
}

// queued is what the earlier submissions of a folder still have in the queue.
type queued struct {
	// arrays and shards are those that are pending or running.
	arrays []string
	shards map[int]bool
	// completing shards will do no more work, even if they still hold their lock.
	completing map[int]bool
}

// arraysFile lists the ids of the folder's job arrays, one on each line.
const arraysFile = "slurm/arrays"

func queuedShards(ctx context.Context, dir string) (queued, error) {
	ids, err := os.ReadFile(filepath.Join(dir, arraysFile))
	if errors.Is(err, fs.ErrNotExist) {
		return queued{}, nil
	}
	if err != nil {
		return queued{}, err
	}
	tasks, err := queue(ctx)
	q := queued{shards: map[int]bool{}, completing: map[int]bool{}}
	for _, id := range strings.Fields(string(ids)) {
		for _, t := range tasks {
			switch shard, err := strconv.Atoi(t.index); {
			case t.job != id || err != nil:
			case t.completing:
				q.completing[shard] = true
			default:
				q.arrays, q.shards[shard] = append(q.arrays, id), true
			}
		}
	}
	q.arrays = slices.Compact(q.arrays)
	return q, err
}

// Wait returns once the jobs have ended. Its error says what they left undone,
// or has [harness.ErrFailedRuns] in its chain. If the context ends, the jobs go on.
func (s *Submission) Wait(ctx context.Context) error {
	ctx, waiting := progress.Start(ctx, "waiting for Slurm", 0)
	defer waiting.End()
	const toleratedFaults = 5 // a busy controller often times out
	for pause, faults := time.Second, 0; s.Collect != ""; pause = min(pause+pause/8, time.Minute) {
		select {
		case <-ctx.Done():
			return fmt.Errorf("stopped waiting (%w); the jobs go on", context.Cause(ctx))
		case <-time.After(pause):
		}
		tasks, err := queue(ctx)
		if err != nil {
			if faults++; faults > toleratedFaults {
				return err
			}
			continue
		}
		tasks = slices.DeleteFunc(tasks, func(t task) bool { return t.completing || t.job != s.Array && t.job != s.Collect })
		progress.Note(ctx, "%d jobs pending or running", len(tasks))
		if faults = 0; !slices.ContainsFunc(tasks, func(t task) bool { return t.job == s.Collect }) {
			break
		}
	}
	status, err := harness.Inspect(s.Dir)
	if err != nil {
		return err
	}
	if err := status.Err(); status.Collected {
		return err
	}
	return fmt.Errorf("%w\nThe jobs' logs are in %s", status.Err(), logs(s.Dir))
}
