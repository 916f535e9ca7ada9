// Package slurm runs a study on a Slurm cluster.
//
// [Submit] sends one job array, whose tasks each run one shard of the study, and
// a job that collects them once they have all ended. The jobs run the netpp
// command on the results folder, which every node must see at the same path.
// Inside a task, [Task] turns the warning of a time limit into a requeue.
package slurm

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/internal/shard"
	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/usage"
)

// By default a task has enough work to be worth its wait in the queue, and an
// array stays within the usual limits on a user's jobs.
const (
	secondsPerShard = 600
	defaultShards   = 100
)

// Settings control [Submit]. The zero value is the default.
type Settings struct {
	// Settings are those of each task. Workers and Memory default to what Slurm
	// grants it, and Shards to one for each ten minutes of work, up to 100.
	// Shard is not used.
	harness.Settings
	// MaxRunning, unless 0, limits how many tasks run at once.
	MaxRunning int
	// Options go to sbatch for both jobs, one argument each.
	Options []string
	// Program is the netpp command as the nodes see it; empty means this program.
	Program string
}

// Submission is what [Submit] sent.
type Submission struct {
	Dir string
	// Array and Collect are the ids of the jobs. Array is empty if every shard
	// was finished or in the queue, and both are if the tables were up to date.
	Array, Collect string
}

// Submit sends the shards that have runs left and are not in the queue already.
func Submit(ctx context.Context, study *configs.Study, settings Settings) (*Submission, error) {
	p, err := prepare(ctx, study, settings, true)
	if err != nil {
		return nil, err
	}
	sent := &Submission{Dir: p.Out}
	if len(p.shards) == 0 && len(p.queued.arrays) == 0 && p.collected {
		return sent, nil
	}
	after := p.queued.arrays
	if len(after) > 0 {
		fmt.Fprintf(p.Log, "%s: shards %s are still in the queue\n", p.name, shard.List(slices.Sorted(maps.Keys(p.queued.shards))))
	}
	if len(p.shards) > 0 {
		if sent.Array, err = p.arrayJob().submit(ctx, p.Log); err != nil {
			return nil, err
		}
		after = append(after, sent.Array)
		fmt.Fprintf(p.Log, "%s: submitted shards %s of %d; the largest replicate needs about %s\n",
			p.name, shard.List(p.shards), p.Shards, humanize.Bytes(uint64(p.bytes)))
		err = atomicfile.WriteBytes(filepath.Join(p.Out, arraysFile), []byte(strings.Join(after, "\n")+"\n"))
	}
	if err == nil {
		sent.Collect, err = p.collectJob(after).submit(ctx, p.Log)
	}
	if err != nil && sent.Array != "" {
		return nil, fmt.Errorf("job %s will run the shards, but you must run 'netpp collect' after it: %w", sent.Array, err)
	}
	return sent, err
}

// Script prepares the folder as [Submit] does, and returns the array's batch
// script in place of sending it. It does not need Slurm, and so knows neither
// the queue nor the limit on arrays.
func Script(ctx context.Context, study *configs.Study, settings Settings) (string, error) {
	p, err := prepare(ctx, study, settings, false)
	if err != nil {
		return "", err
	}
	if len(p.shards) == 0 {
		return "", usage.Errorf("%s has every run of the study, so there is nothing to submit", p.Out)
	}
	return p.arrayJob().script()
}

// plan is a study whose folder is ready for its jobs. Its paths are absolute.
type plan struct {
	Settings
	name      string
	shards    []int // to submit
	bytes     int64
	queued    queued
	collected bool
}

func prepare(ctx context.Context, study *configs.Study, settings Settings, askSlurm bool) (p *plan, err error) {
	if settings.MaxRunning < 0 {
		return nil, usage.Errorf("max-running must be positive, got %d", settings.MaxRunning)
	}
	if settings.Options, err = usableOptions(settings.Options); err != nil {
		return nil, err
	}
	whole := settings.Settings
	whole.Shard, whole.Shards = 0, 0
	load, err := harness.DryRun(ctx, study, whole)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(study.Estimators(), func(e configs.Estimator) bool { return e.Method == "custom" }) {
		return nil, usage.Errorf("the netpp command does not have your own estimators: run your program once for each shard")
	}
	p = &plan{Settings: settings, name: study.Name(), bytes: load.Bytes}
	p.Shard, p.Log = 0, cmp.Or(p.Log, io.Discard)
	if err := p.locate(load.Settings); err != nil {
		return nil, err
	}
	if err := (outdir.Folder{Dir: p.Out, Command: outdir.Study}).Check(arraysFile); err != nil && !p.Force {
		return nil, err
	}
	limit := math.MaxInt
	if askSlurm {
		if limit, err = arrayLimit(ctx); err != nil {
			return nil, err
		}
		if p.queued, err = queuedShards(ctx, p.Out); err != nil {
			return nil, err
		}
	}
	if err := p.chooseShards(load, limit); err != nil {
		return nil, err
	}
	if err := harness.Prepare(ctx, study, p.Settings.Settings); err != nil {
		return nil, err
	}
	status, err := harness.Inspect(p.Out)
	if err != nil {
		return nil, err
	}
	p.collected = status.Collected
	for number, s := range status.Shards {
		underWay := p.queued.shards[number] || s.Running && !p.queued.completing[number]
		if (s.Left > 0 || s.Failed > 0 && p.RetryFailed) && !underWay {
			p.shards = append(p.shards, number)
		}
	}
	return p, os.MkdirAll(logs(p.Out), 0o777)
}

func (p *plan) locate(resolved harness.Settings) (err error) {
	if p.Out, err = filepath.Abs(resolved.Out); err != nil {
		return err
	}
	if p.Data, err = filepath.Abs(resolved.Data); err != nil || p.Program != "" {
		return err
	}
	p.Program, err = os.Executable()
	if strings.Contains(p.Program, "go-build") {
		fmt.Fprintf(p.Log, "warning: %s is temporary, and may be gone when the jobs start; submit from an installed netpp\n", p.Program)
	}
	return err
}

// chooseShards keeps the folder's split where it can, as tasks in the queue rely on it.
func (p *plan) chooseShards(load *harness.Workload, limit int) error {
	current := 0
	if status, err := harness.Inspect(p.Out); err == nil {
		current = len(status.Shards)
	}
	if len(p.queued.arrays) > 0 && current > 0 {
		if p.Shards != 0 && min(p.Shards, limit) != current {
			return usage.Errorf("job %s is still in the queue with %d shards: keep that number, or cancel it first", strings.Join(p.queued.arrays, ","), current)
		}
		p.Shards = current
		return nil
	}
	if p.Shards > limit {
		fmt.Fprintf(p.Log, "warning: this cluster allows %d tasks in an array, so the study gets %[1]d shards, not %d\n", limit, p.Shards)
	}
	byCost := int(min(math.Ceil(load.Seconds/secondsPerShard), defaultShards))
	p.Shards = min(cmp.Or(p.Shards, max(current, byCost, 1)), limit)
	return nil
}

func logs(dir string) string { return filepath.Join(dir, "slurm") }

func (p *plan) arrayJob() job {
	array := shard.List(p.shards)
	if p.MaxRunning > 0 {
		array += "%" + strconv.Itoa(p.MaxRunning)
	}
	command := fmt.Sprintf(`exec %s run %s --out %s --data %s --shard "$SLURM_ARRAY_TASK_ID/%d" --requeue`,
		quote(p.Program), quote(filepath.Join(p.Out, "study.yaml")), quote(p.Out), quote(p.Data), p.Shards)
	if p.Workers > 0 {
		command += fmt.Sprint(" --workers ", p.Workers)
	}
	if p.Memory > 0 {
		command += fmt.Sprintf(" --memory %dB", p.Memory)
	}
	if p.RetryFailed {
		command += " --retry-failed"
	}
	if p.AllowCommands {
		command += " --allow-commands"
	}
	// The last of two options wins, so the user's can replace all but the array.
	return job{command: command, options: slices.Concat(
		[]string{"--job-name=" + jobName(p.name), output(p.Out, "shard-%a"), "--open-mode=append", "--requeue", "--signal=B:USR1@20"},
		p.Options, []string{"--array=" + array})}
}

// collectJob runs however the arrays end, so that its log says what is missing.
func (p *plan) collectJob(arrays []string) job {
	options := slices.Concat([]string{"--job-name=" + jobName(p.name) + "-collect", output(p.Out, "collect"), "--open-mode=append"}, p.Options)
	if len(arrays) > 0 {
		options = append(options, "--dependency=afterany:"+strings.Join(arrays, ":"))
	}
	return job{command: fmt.Sprintf("exec %s collect %s", quote(p.Program), quote(p.Out)), options: options}
}
