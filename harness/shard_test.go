package harness

import (
	"io"
	"path/filepath"
	"sync"
	"testing"
)

func TestSevenShardsGiveTheRowsOfOneRun(t *testing.T) {
	study, dir := parse(t, small), filepath.Join(t.TempDir(), "new")
	var group sync.WaitGroup
	computed := make([]int, 7)
	run := func(shard int) {
		outcome, err := Run(t.Context(), study, Settings{Out: dir, Shard: shard, Shards: 7})
		if err != nil {
			t.Error(err)
			return
		}
		computed[shard] = outcome.Computed
	}
	for _, shard := range []int{0, 1, 4, 6} {
		group.Go(func() { run(shard) })
	}
	group.Wait()
	says(t, Collect(t.Context(), Settings{Out: dir}), "Unfinished shards: 2-3,5 (of 7)", "--shard 2/7")
	if exists(filepath.Join(dir, "runs.parquet")) {
		t.Error("an unfinished study has tables")
	}
	for _, shard := range []int{2, 3, 5} {
		run(shard)
	}
	status := inspect(t, dir)
	says(t, status.Err(), "netpp collect")
	total := 0
	for shard, runs := range computed {
		if total += runs; runs == 0 || status.Shards[shard].Done != runs {
			t.Errorf("shard %d computed %d runs, and has %+v", shard, runs, status.Shards[shard])
		}
	}
	if total != smallRuns {
		t.Errorf("the shards computed %d runs", total)
	}
	must(t, Collect(t.Context(), Settings{Out: dir}))
	must(t, inspect(t, dir).Err())
	sameRows(t, rows(t, dir), rows(t, mustRun(t, study, Settings{}).Dir))
}

func TestWorkUnderOneShardingCountsUnderAnother(t *testing.T) {
	study, dir := parse(t, small), t.TempDir()
	computed := mustRun(t, study, Settings{Out: dir, Shard: 1, Shards: 12}).Computed
	for shard := range 9 {
		computed += mustRun(t, study, Settings{Out: dir, Shard: shard, Shards: 11}).Computed
	}
	if computed += mustRun(t, study, Settings{Out: dir}).Computed; computed != smallRuns {
		t.Errorf("%d runs were computed in all", computed)
	}
	if files := segments(t, dir); len(files) != 1 {
		t.Errorf("the journal was not compacted: %v", files)
	}
	if again := mustRun(t, study, Settings{Out: dir}); again.Computed != 0 {
		t.Errorf("compaction lost %d runs", again.Computed)
	}
	sameRows(t, rows(t, dir), rows(t, mustRun(t, study, Settings{}).Dir))
}

func TestARunningShardExcludesOnlyItselfAndWholeRuns(t *testing.T) {
	t.Parallel()
	study, dir := parse(t, small), t.TempDir()
	claim, err := folder(dir).lock(t.Context(), 1, 3, io.Discard)
	must(t, err)
	_, err = Run(t.Context(), study, Settings{Out: dir, Shard: 1, Shards: 3})
	says(t, err, "in use by another run of shard 1/3")
	_, err = Run(t.Context(), study, Settings{Out: dir})
	says(t, err, "in use")
	mustRun(t, study, Settings{Out: dir, Shard: 2, Shards: 3})
	if status := inspect(t, dir); !status.Running || !status.Shards[1].Running || status.Shards[0].Running || status.Shards[2].Running {
		t.Errorf("got %+v", status)
	}
	claim.release()
	mustRun(t, study, Settings{Out: dir, Shard: 1, Shards: 3})
}
