package harness

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/results"
)

func TestRowsAreTheSameForAnyNumberOfWorkers(t *testing.T) {
	one := mustRun(t, parse(t, small), Settings{Workers: 1})
	if one.Counts != (Counts{Done: smallRuns}) || one.Computed != smallRuns {
		t.Errorf("got %+v", one)
	}
	for _, workers := range []int{2, 8} {
		sameRows(t, rows(t, mustRun(t, parse(t, small), Settings{Workers: workers}).Dir), rows(t, one.Dir))
	}
}

func TestGrowthComputesOnlyWhatIsNew(t *testing.T) {
	var starts atomic.Int32
	count := func(estimators.Problem) error { starts.Add(1); return nil }
	dir := mustRun(t, hooked(t, parse(t, small), count), Settings{}).Dir
	before := rows(t, dir)

	// New values go in front, so that every old cell and estimator moves.
	grown := hooked(t, parse(t, small, "replicates: 6", "replicates: 8", "n: [", "n: [12, ", "dT: [", "dT: [4, ", "estimators: [", "estimators: [{method: online, label: warm}, "), count)
	outcome := mustRun(t, grown, Settings{Out: dir})
	if want := 9*(4*8+3) - 4*(3*6+3); outcome.Computed != want || starts.Load() != 9*8 {
		t.Errorf("computed %d runs, want %d; the estimator started %d times", outcome.Computed, want, starts.Load())
	}
	after := rows(t, dir)
	sameRows(t, after, rows(t, mustRun(t, grown, Settings{}).Dir))
	for _, row := range before {
		if !slices.Contains(after, row) {
			t.Fatalf("growth changed %s", row)
		}
	}

	var log strings.Builder
	if shrunk := mustRun(t, hooked(t, parse(t, small), count), Settings{Out: dir, Log: &log}); shrunk.Computed != 0 || !strings.Contains(log.String(), "they are kept") {
		t.Errorf("the first study again computed %d runs, and said %q", shrunk.Computed, &log)
	}
	sameRows(t, rows(t, dir), before)
	if again := mustRun(t, grown, Settings{Out: dir}); again.Computed != 0 {
		t.Errorf("%d runs were lost by shrinking", again.Computed)
	}
}

func TestChangedSettingsAreRefusedAndNothingIsTouched(t *testing.T) {
	dir := mustRun(t, parse(t, small), Settings{}).Dir
	// An estimator that leaves the study keeps its label reserved.
	mustRun(t, parse(t, small, "{method: online, init: random}, ", ""), Settings{Out: dir})
	manifest, runs := read(t, dir, "manifest.json"), read(t, dir, "runs.parquet")
	for _, c := range [][3]string{
		{"seed: 1", "seed: 2", "seed was 1, and is now 2"},
		{"0.5, 0.2]", "0.6, 0.2]", "truth.baseline was"},
		{", init: random", "", "estimators.online.init was random"},
		{"count: 2", "count: 3", "checkpoints.count"},
		{"name: small", "name: other", `holds the study "small"`},
	} {
		_, err := Run(t.Context(), parse(t, small, c[0], c[1]), Settings{Out: dir})
		refused(t, err, c[2], "--out")
	}
	if !bytes.Equal(manifest, read(t, dir, "manifest.json")) || !bytes.Equal(runs, read(t, dir, "runs.parquet")) {
		t.Error("a refused study changed the folder")
	}
	must(t, os.Remove(filepath.Join(dir, "manifest.json")))
	_, err := Run(t.Context(), parse(t, small, "seed: 1", "seed: 2"), Settings{Out: dir})
	refused(t, err, "lost its manifest.json")
}

func TestAChangedDataFileIsRefused(t *testing.T) {
	data := t.TempDir()
	var content strings.Builder
	for i := range 200 {
		fmt.Fprintln(&content, i%7, 7+i%5, i)
	}
	study := parse(t, "data: [{name: mail, file: mail.txt, K: 2, dT: 10}]\nestimators: [{method: online, model: poisson, init: random}]")
	settings := Settings{Out: t.TempDir(), Data: data}
	must(t, os.WriteFile(filepath.Join(data, "mail.txt"), []byte(content.String()), 0o666))
	mustRun(t, study, settings)
	must(t, os.WriteFile(filepath.Join(data, "mail.txt"), []byte(content.String()+"1 2 200\n"), 0o666))
	_, err := Run(t.Context(), study, settings)
	refused(t, err, "data.mail.file was SHA-256")
}

func TestAUsersOwnFilesAreReplacedOnlyByForce(t *testing.T) {
	study := parse(t, small, "replicates: 6", "replicates: 1", "[16, 24]", "16")
	for _, name := range []string{"study.yaml", "manifest.json", "summary.parquet", "figures/figure-1.png", "tables/summary.csv"} {
		dir := t.TempDir()
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
		_, err := Run(t.Context(), study, Settings{Out: dir})
		if refused(t, err, name, "--force"); string(read(t, dir, name)) != "mine" || exists(filepath.Join(dir, "journal")) {
			t.Errorf("a refused run touched the folder of %s", name)
		}
		if name == "manifest.json" || name == "tables/summary.csv" {
			mustRun(t, study, Settings{Out: dir, Force: true})
			if string(read(t, dir, name)) == "mine" {
				t.Errorf("%s was not replaced", name)
			}
			_, err = Run(t.Context(), study, Settings{Out: filepath.Join(dir, name)})
			refused(t, err, "not a folder")
		}
	}
}

func TestFailuresStopNoOtherRunAndCanBeRetried(t *testing.T) {
	broken := true
	study := hooked(t, parse(t, small), func(p estimators.Problem) error {
		if broken && p.Network.Nodes == 16 {
			panic("out of luck")
		}
		return nil
	})
	var log strings.Builder
	settings := Settings{Out: t.TempDir(), Log: &log}
	outcome, err := Run(t.Context(), study, settings)
	if !errors.Is(err, ErrFailedRuns) || outcome.Counts != (Counts{Done: smallRuns + 12, Failed: 12}) {
		t.Fatalf("got %+v, %v", outcome, err)
	}
	if got := strings.Count(log.String(), "out of luck"); got != 2*repeats {
		t.Errorf("%d failures were printed in\n%s", got, &log)
	}
	if status := inspect(t, settings.Out); len(status.Failures) != 2 || !errors.Is(status.Err(), ErrFailedRuns) {
		t.Errorf("got %+v", status)
	}

	if outcome, _ = Run(t.Context(), study, Settings{Out: settings.Out, RetryFailed: true}); outcome.Computed != 12 || outcome.FailedAgain != 12 {
		t.Errorf("a retry in vain: %+v", outcome)
	}
	broken = false
	if outcome, err = Run(t.Context(), study, settings); !errors.Is(err, ErrFailedRuns) || outcome.Computed != 0 {
		t.Errorf("without a retry: %+v, %v", outcome, err)
	}
	settings.RetryFailed = true
	if outcome = mustRun(t, study, settings); outcome.Computed != 12 {
		t.Errorf("the retry computed %d runs", outcome.Computed)
	}
	sameRows(t, rows(t, settings.Out), rows(t, mustRun(t, study, Settings{}).Dir))
}

func TestWorkIsCommittedAndStoppingIsPromptWhileAnEstimatorHangs(t *testing.T) {
	t.Parallel()
	var starts atomic.Int32
	hang := make(chan struct{})
	defer close(hang)
	study := hooked(t, parse(t, small), func(estimators.Problem) error {
		if starts.Add(1) == 5 {
			<-hang
		}
		return nil
	})
	settings := Settings{Out: t.TempDir(), Workers: 1}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ended := make(chan error)
	go func() {
		_, err := Run(ctx, study, settings)
		ended <- err
	}()
	saved := 0
	for saved == 0 || starts.Load() < 5 {
		time.Sleep(20 * time.Millisecond)
		if status, err := Inspect(settings.Out); err == nil && status.Running {
			saved = status.Done
		}
	}
	_, err := Run(t.Context(), study, settings)
	says(t, err, "in use by another run")
	_, err = Run(t.Context(), study, Settings{Out: settings.Out, Shards: 2})
	says(t, err, "in use by another run")

	stop()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	status := inspect(t, settings.Out)
	if outcome := mustRun(t, study, settings); status.Running || status.Failed > 0 || status.Done < saved || outcome.Computed != status.Left {
		t.Errorf("stopped at %+v, then computed %d", status, outcome.Computed)
	}
	sameRows(t, rows(t, settings.Out), rows(t, mustRun(t, study, Settings{}).Dir))
}

func TestTruncatedAndDamagedRecordsAreRecomputed(t *testing.T) {
	study := parse(t, small)
	dir := mustRun(t, study, Settings{}).Dir
	want := rows(t, dir)
	path := segments(t, dir)[0]
	content := read(t, path)
	content = content[:len(content)/2]
	whole := bytes.Count(content, []byte{'\n'})
	content[100] ^= 1
	must(t, os.WriteFile(path, content, 0o666))

	says(t, Collect(t.Context(), Settings{Out: dir}), fmt.Sprintf("lacks %d of its %d runs", smallRuns-whole+1, smallRuns))
	var log strings.Builder
	if outcome := mustRun(t, study, Settings{Out: dir, Log: &log}); outcome.Computed != smallRuns-whole+1 || !strings.Contains(log.String(), path) {
		t.Errorf("computed %d runs after %d whole records, and said %q", outcome.Computed, whole, &log)
	}
	sameRows(t, rows(t, dir), want)

	must(t, os.WriteFile(folder(dir).own(layoutFile), []byte(`{"tasks":[{"cells":[9]}]}`), 0o666))
	_, err := Inspect(dir)
	refused(t, err, "damaged")
	if outcome := mustRun(t, study, Settings{Out: dir}); outcome.Computed != 0 || len(segments(t, dir)) != 1 {
		t.Errorf("computed %d runs, in %v", outcome.Computed, segments(t, dir))
	}
}

func TestMemoryHoldsBackAndRefusesReplicates(t *testing.T) {
	var running, most atomic.Int32
	// The estimate is tens of megabytes, though the hook lets nothing be fitted.
	study := hooked(t, parse(t, "replicates: 4\ngrid: {n: 2000, K: 2, rho: 0.1, T: 0.01, dT: 0.01}\ntruth: {model: poisson, baseline: [[1, 0.5], [0.5, 1]]}\nestimators: [{method: custom, label: hooked}]"),
		func(estimators.Problem) error {
			most.Store(max(most.Load(), running.Add(1)))
			defer running.Add(-1)
			time.Sleep(100 * time.Millisecond)
			return errors.New("enough")
		})
	dir := filepath.Join(t.TempDir(), "new")
	load, err := DryRun(t.Context(), study, Settings{Out: dir})
	must(t, err)
	half := load.Cells[0].Bytes / 2
	_, err = Run(t.Context(), study, Settings{Out: dir, Memory: load.Bytes - half})
	refused(t, err, "n=2000", "needs about")
	if exists(dir) {
		t.Error("a preview or a refused study made its folder")
	}
	if _, err = Run(t.Context(), study, Settings{Out: dir, Memory: load.Bytes + half, Workers: 4}); !errors.Is(err, ErrFailedRuns) || most.Load() != 1 {
		t.Errorf("%d replicates ran at once; %v", most.Load(), err)
	}
}

func TestReplayGivesTheStoredRows(t *testing.T) {
	study := parse(t, small)
	stored := rows(t, mustRun(t, study, Settings{}).Dir)
	replayed, err := Replay(t.Context(), study, 3, 2, Settings{})
	if err != nil || len(replayed) != 3 {
		t.Fatalf("%d rows, %v", len(replayed), err)
	}
	for _, row := range replayed {
		row.FitSeconds, row.Trace = nil, nil
		if row.Status != results.StatusOK || row.N != 24 || row.DT != 2 || row.Replicate != 2 || !slices.Contains(stored, string(encoded(row))) {
			t.Errorf("%s is not the stored row", encoded(row))
		}
	}
	_, err = Replay(t.Context(), study, 4, 0, Settings{})
	refused(t, err, "0 to 3")
}

func TestTheDefaultFolderHasAPlainName(t *testing.T) {
	if settings, err := (Settings{}).resolve("../a <b>"); err != nil || settings.Out != filepath.Join("netpp-results", "a--b") {
		t.Errorf("got %+v, %v", settings, err)
	}
}

func TestMoreRunsThanMemoryCanListAreRefused(t *testing.T) {
	study := parse(t, "replicates: 10000000\ngrid: {n: {from: 11, to: 1010}, K: 2, T: 1}\ntruth: {preset: planted}\nestimators: oracle")
	_, err := DryRun(t.Context(), study, Settings{Out: t.TempDir(), Memory: 16e9})
	refused(t, err, "10,000,000,000 runs", "16 GB")
}

func TestAnEmptyFigureIsAnnouncedBeforeTheWork(t *testing.T) {
	var log strings.Builder
	_, err := DryRun(t.Context(), parse(t, small, "y: ari", "y: switch_delay"), Settings{Out: t.TempDir(), Log: &log})
	if must(t, err); !strings.Contains(log.String(), "warning: small: figure") {
		t.Errorf("the log is %q", &log)
	}
}
