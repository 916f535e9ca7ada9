package harness

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness/internal/pool"
	"github.com/netpp/netpp/internal/progress"
)

const (
	// commitEvery bounds the finished work that a crash can lose.
	commitEvery = 2 * time.Second
	showEvery   = 200 * time.Millisecond
	// grace is how long a stopped run waits for an estimator that does not notice.
	grace = 2 * time.Second
	// runtimeBytes allows for the program, the runtime and the buffers.
	runtimeBytes = 48 << 20
)

// Outcome is what a call of [Run] left in its folder.
type Outcome struct {
	Dir string
	// Counts covers the study or, if only a shard was run, that shard.
	Counts
	// Computed is how many of the runs this call did, and FailedAgain how many
	// of those were retries that failed.
	Computed, FailedAgain int
}

// Run does the runs of a study that its folder lacks, then writes the tables
// and the report. If the context ends, it saves what is finished and returns
// promptly. Once work has begun the outcome is returned even with an error. See
// also [ErrFailedRuns].
func Run(ctx context.Context, study *configs.Study, settings Settings) (*Outcome, error) {
	s, err := newSweep(ctx, study, settings)
	if err != nil {
		return nil, err
	}
	name := study.Name()
	if settings.Shards > 0 {
		name += fmt.Sprintf(", shard %d/%d", settings.Shard, settings.Shards)
	}
	session := &session{name: name, sweeps: []*sweep{s}, settings: s.settings}
	if err := session.begin(ctx); err != nil {
		return nil, err
	}
	err = session.run(ctx)
	outcome, _ := s.snapshot()
	return &outcome, cmp.Or(err, s.err())
}

// Prepare enters a study in its folder, split into settings.Shards, and runs
// nothing. Each shard can then be run from the folder's own study.yaml, and
// [Inspect] tells which have work.
func Prepare(ctx context.Context, study *configs.Study, settings Settings) error {
	s, err := newSweep(ctx, study, settings)
	if err != nil {
		return err
	}
	if err := s.folder.claimFiles(s.plan.Manifest(), settings.Force); err != nil {
		return err
	}
	claim, err := s.folder.lockFolder(ctx, true, s.settings.Log)
	if err != nil {
		return err
	}
	defer claim.release()
	return s.folder.admit(ctx, s.plan.Manifest(), s.layout, false)
}

// session runs sweeps on one pool, so that the end of one overlaps the start of the next.
type session struct {
	name     string
	sweeps   []*sweep
	settings Settings
	overhead int64 // the memory in use before any replicate
}

// overhead measures the memory in use, data files included.
func overhead() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc) + runtimeBytes
}

// begin makes every check before any work. After it, run must be called.
func (e *session) begin(ctx context.Context) error {
	e.overhead = overhead()
	for _, s := range e.sweeps {
		if err := s.checkMemory(e.overhead); err != nil {
			return err
		}
	}
	for i, s := range e.sweeps {
		if err := s.begin(ctx); err != nil {
			for _, begun := range e.sweeps[:i] {
				begun.claim.release()
			}
			return err
		}
	}
	return nil
}

func (e *session) run(ctx context.Context) error {
	// The collector must make room before the budget is spent, not at twice the live heap.
	limit := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(limit, e.settings.Memory-min(e.settings.Memory/2, runtimeBytes+e.settings.Memory/20)))
	defer debug.SetMemoryLimit(limit)
	// Small replicates leave so little alive that the collector would run after
	// each, and hand its pages back. Untouched, this takes no memory itself.
	ballast := make([]byte, min(16<<20, e.settings.Memory/32))
	defer runtime.KeepAlive(ballast)

	var expected float64
	for _, s := range e.sweeps {
		expected += s.expectedSeconds()
	}
	before, _ := e.snapshot()
	fmt.Fprintf(e.settings.Log, "%s: %s of %s runs to do (workers: %d, memory: %s)\n", e.name,
		count(before.Left), count(before.Total()), e.settings.Workers, humanize.Bytes(uint64(e.settings.Memory)))
	ctx, log, stopShowing := progress.Show(ctx, e.settings.Log)
	defer stopShowing()
	ctx, task := progress.Start(ctx, e.name, expected)
	defer task.End()

	working, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	ended := make(chan error, 1)
	batches := e.batches(log)
	go func() { ended <- pool.Run(working, batches, e.settings.Workers, max(e.settings.Memory-e.overhead, 0)) }()
	err := e.watch(working, stop, ended, task, before.Left)

	var unsaved error
	for _, s := range e.sweeps {
		if err := s.writer.Close(); err != nil {
			unsaved = cmp.Or(unsaved, s.folder.unwritable(err))
		}
		s.claim.release()
	}
	if after, _ := e.snapshot(); unsaved == nil && err != nil && ctx.Err() != nil {
		return fmt.Errorf("%s: stopped (%w) with %s of %s runs saved; the same command goes on from there",
			e.name, stopped{context.Cause(ctx), ctx.Err()}, count(after.Total()-after.Left), count(after.Total()))
	}
	return cmp.Or(unsaved, err)
}

// stopped reads as the cause of a context's end, and matches its error too.
type stopped struct{ cause, err error }

func (s stopped) Error() string   { return s.cause.Error() }
func (s stopped) Unwrap() []error { return []error{s.cause, s.err} }

// batches lists the work. The worker that ends a sweep also writes its tables.
func (e *session) batches(log io.Writer) (batches []pool.Batch) {
	replicates := 0
	for _, s := range e.sweeps {
		for _, b := range s.backlog {
			replicates += len(b.replicates)
		}
	}
	for _, s := range e.sweeps {
		// Workers that would have no replicate go to the fits.
		s.plan.Workers = e.settings.Workers / max(replicates, 1)
		finish := func(ctx context.Context, _ int) error {
			ctx, task := progress.Start(ctx, "writing the tables and the report", 0)
			defer task.End()
			err := s.finish(ctx, log)
			if err == nil && len(e.sweeps) > 1 {
				fmt.Fprintf(log, "%s: ended\n", s.name)
			}
			return err
		}
		if len(s.backlog) == 0 {
			batches = append(batches, pool.Batch{Jobs: 1, Run: finish})
		}
		for _, b := range s.backlog {
			batches = append(batches, pool.Batch{Jobs: len(b.replicates), Bytes: b.cost.Bytes, Run: func(ctx context.Context, job int) error {
				computing, task := progress.Start(ctx, fmt.Sprintf("cell %d, replicate %d", b.task.Cells[0], b.replicates[job]), 0)
				last, err := s.compute(computing, &b, b.replicates[job], log)
				if task.End(); !last {
					return err
				}
				return finish(ctx, 0)
			}})
		}
	}
	return batches
}

// watch shows progress and commits finished work until the pool ends, or is given up on.
func (e *session) watch(ctx context.Context, stop context.CancelCauseFunc, ended <-chan error, task *progress.Task, runs int) error {
	show, commit := time.Tick(showEvery), time.Tick(commitEvery)
	for ctx.Err() == nil {
		select {
		case err := <-ended:
			return err
		case <-show:
			now, seconds := e.snapshot()
			task.Set(seconds)
			progress.Note(ctx, "%s of %s runs", count(runs-now.Left), count(runs))
		case <-commit:
			e.commit(stop)
		case <-ctx.Done():
		}
	}
	e.commit(stop) // now, in case a harder signal follows
	select {
	case err := <-ended:
		if err == nil {
			return nil
		}
	case <-time.After(grace):
	}
	return context.Cause(ctx)
}

func (e *session) commit(stop context.CancelCauseFunc) {
	for _, s := range e.sweeps {
		if err := s.writer.Sync(); err != nil {
			stop(s.folder.unwritable(err))
		}
	}
}

func (e *session) snapshot() (counts Counts, seconds float64) {
	for _, s := range e.sweeps {
		outcome, spent := s.snapshot()
		counts = Counts{counts.Done + outcome.Done, counts.Failed + outcome.Failed, counts.Left + outcome.Left}
		seconds += spent
	}
	return counts, seconds
}

func count(n int) string { return humanize.Comma(int64(n)) }
