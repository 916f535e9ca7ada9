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
)

// call runs one of Slurm's commands.
func call(ctx context.Context, input, name string, args ...string) (out, warnings string, err error) {
	command := exec.CommandContext(ctx, name, args...)
	// A user's SQUEUE_ variables would filter what squeue lists.
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") })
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
	return parseArrayLimit(config)
}

func parseArrayLimit(config string) (int, error) {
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

// queue returns the array indexes of each of the user's jobs that has not ended.
func queue(ctx context.Context) (map[string][]string, error) {
	// Asking for jobs by id would be an error once Slurm has forgotten them.
	out, _, err := call(ctx, "", "squeue", "--all", "--array", "--noheader", "--format=%F %K", "--user="+strconv.Itoa(os.Getuid()))
	jobs := map[string][]string{}
	for line := range strings.Lines(out) {
		if id, index, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			jobs[id] = append(jobs[id], index)
		}
	}
	return jobs, err
}

// queued is what the earlier submissions of a folder still have in the queue.
type queued struct {
	arrays []string
	shards map[int]bool
}

func arraysFile(dir string) string { return filepath.Join(logs(dir), "arrays") }

func recordArrays(dir string, ids []string) error {
	return os.WriteFile(arraysFile(dir), []byte(strings.Join(ids, "\n")+"\n"), 0o666)
}

func queuedShards(ctx context.Context, dir string) (queued, error) {
	ids, err := os.ReadFile(arraysFile(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return queued{}, nil
	}
	if err != nil {
		return queued{}, err
	}
	jobs, err := queue(ctx)
	q := queued{shards: map[int]bool{}}
	for _, id := range strings.Fields(string(ids)) {
		if len(jobs[id]) > 0 {
			q.arrays = append(q.arrays, id)
		}
		for _, index := range jobs[id] {
			if shard, err := strconv.Atoi(index); err == nil {
				q.shards[shard] = true
			}
		}
	}
	return q, err
}

// Wait returns once the jobs have ended. Its error says what they left undone,
// or has [harness.ErrFailedRuns] in its chain. If the context ends, the jobs go on.
func (s *Submission) Wait(ctx context.Context) error {
	const toleratedFaults = 5 // a busy controller often times out
	for pause, faults := time.Second, 0; s.Collect != ""; pause = min(pause+pause/8, time.Minute) {
		select {
		case <-ctx.Done():
			return fmt.Errorf("stopped waiting (%w); the jobs go on", context.Cause(ctx))
		case <-time.After(pause):
		}
		jobs, err := queue(ctx)
		if err != nil {
			if faults++; faults > toleratedFaults {
				return err
			}
			continue
		}
		if faults = 0; len(jobs[s.Collect]) == 0 {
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
