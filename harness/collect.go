package harness

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/netpp/netpp/harness/internal/shard"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

// fewSegments is how many files a journal may keep without being compacted.
const fewSegments = 8

// Collect writes the tables and the report of the folder settings.Out, once all
// its shards have finished. Otherwise it says which have not. Of the other
// settings it uses only Log. See also [ErrFailedRuns].
func Collect(ctx context.Context, settings Settings) error {
	f, log := folder(settings.Out), cmp.Or(settings.Log, io.Discard)
	// Looking before locking keeps an early call out of the way of shards that are starting.
	view, err := f.view()
	if err != nil {
		return err
	}
	if err := view.status(f).incomplete(); err != nil {
		return err
	}
	claim, err := f.lockFolder(ctx, false, log)
	if err != nil {
		return err
	}
	defer claim.release()
	warnOfMixedBuilds(log, string(f))
	counts, err := f.collect(ctx, claim, log)
	return cmp.Or(err, counts.failure(f))
}

func (s *Status) incomplete() error {
	if s.Left == 0 {
		return nil
	}
	var unfinished []int
	for number, status := range s.Shards {
		if status.Left > 0 {
			unfinished = append(unfinished, number)
		}
	}
	lacks := fmt.Sprintf("%s lacks %d of its %d runs", s.Dir, s.Left, s.Total())
	if len(unfinished) == 0 {
		return fmt.Errorf("%s: run the study again to finish it", lacks)
	}
	return fmt.Errorf("%s. Unfinished shards: %s (of %d)\nWait for them, submit the study again, or run each as with --shard %d/%[3]d",
		lacks, shard.List(unfinished), len(s.Shards), unfinished[0])
}

// drawing lets one report be drawn at a time, which bounds their memory.
var drawing sync.Mutex

// collect writes the tables and the report. The caller has claimed the folder.
func (f folder) collect(ctx context.Context, claim claim, log io.Writer) (Counts, error) {
	counts, err := f.writeTables(ctx, claim, log)
	if err != nil {
		return counts, err
	}
	drawing.Lock()
	defer drawing.Unlock()
	if err := report.Write(string(f)); err != nil {
		return counts, fmt.Errorf("the tables of %s are written, but not its report: %w", f, err)
	}
	return counts, os.WriteFile(f.own(collectedFile), nil, 0o666)
}

func (f folder) writeTables(ctx context.Context, claim claim, log io.Writer) (Counts, error) {
	view, err := f.view()
	if err != nil {
		return Counts{}, err
	}
	defer view.index.Close()
	status := view.status(f)
	if err := status.incomplete(); err != nil {
		return status.Counts, err
	}
	if claim.alone {
		removeAll(string(f), ".netpp-*.tmp") // the half-written tables of a killed run
		removeAll(f.journal(), shardPrefix+"*-of-*.lock")
	}
	err = results.WriteSweep(string(f), view.columns(), func(yield func(*results.Row, error) bool) {
		for r := range view.runs() {
			row, err := view.row(r)
			if !yield(row, cmp.Or(context.Cause(ctx), err)) {
				return
			}
		}
	})
	if err != nil {
		return status.Counts, fmt.Errorf("%w\nEvery run is saved, and 'netpp collect' writes the tables from them", err)
	}
	if others := view.index.Len() - status.Total(); others > 0 {
		fmt.Fprintf(log, "%s: %d stored runs are outside the study as it is now; they are kept, but not in the tables\n", view.name, others)
	}
	if claim.alone && (view.index.Segments() > fewSegments || len(view.index.Damaged) > 0) {
		if err := view.index.Compact(); err != nil {
			fmt.Fprintf(log, "warning: the journal stays in several files: %v\n", err)
		}
	}
	return status.Counts, nil
}

// removeAll tidies away the files of a folder whose names match a pattern.
func removeAll(dir, pattern string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if matches, _ := filepath.Match(pattern, entry.Name()); matches {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
