package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/datasets"
	"github.com/netpp/netpp/harness/internal/journal"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results"
)

// repeats is how many failures of one cell and estimator are printed.
const repeats = 3

// sweep is the work that one process does on one study.
type sweep struct {
	view
	folder   folder
	settings Settings
	plan     *trial.Plan
	// runTrial is plan.Run, unless the paper shares runs between its studies.
	runTrial func(ctx context.Context, cells []int, replicate int, estimators []int) ([]*results.Row, error)
	backlog  []backlog // dearest first, so that the workers end together

	claim  claim
	writer *journal.Writer

	mu       sync.Mutex
	outcome  Outcome
	seconds  float64 // the expected cost of what has been computed
	units    int     // still to do
	reported map[string]int
	// unfinished is why the tables or the report could not be written.
	unfinished error
}

// backlog is what is left of a task.
type backlog struct {
	task       *task
	replicates []int
	runs       int
	cost       trial.Cost // of one replicate
}

// newSweep checks a study against its folder, and finds what is left to do. It
// writes nothing.
func newSweep(ctx context.Context, study *configs.Study, settings Settings) (*sweep, error) {
	settings, err := settings.resolve(study.Name())
	if err != nil {
		return nil, err
	}
	plan, err := prepareTrials(ctx, study, settings)
	if err != nil {
		return nil, err
	}
	if stored, err := results.ReadManifest(settings.Out); err == nil { // a fault is reported below
		plan.Resume(stored.Settings)
	}
	s := &sweep{folder: folder(settings.Out), settings: settings, plan: plan, runTrial: plan.Run, reported: map[string]int{}}
	s.name, s.layout, s.outcome.Dir = study.Name(), newLayout(plan, settings.Shards), settings.Out
	if err := s.checkRuns(); err != nil {
		return nil, err
	}
	manifest, err := s.folder.preview(plan.Manifest(), settings.Force)
	if err != nil {
		return nil, err
	}
	warnOfOtherBuilds(settings.Log, string(s.folder), manifest.Builds)
	if s.index, err = journal.Load(s.folder.journal()); err != nil {
		return nil, err
	}
	for _, note := range plan.Notes() {
		fmt.Fprintf(settings.Log, "%s: %s\n", s.name, note)
	}
	for _, warning := range plan.Warnings() {
		fmt.Fprintf(settings.Log, "warning: %s: %s\n", s.name, warning)
	}
	for _, path := range s.index.Damaged {
		fmt.Fprintf(settings.Log, "warning: %s has damaged records, which count as not yet run\n", path)
	}
	s.findBacklog()
	return s, nil
}

// prepareTrials reads a study's data files, and says how to get a public one that is missing.
func prepareTrials(ctx context.Context, study *configs.Study, settings Settings) (*trial.Plan, error) {
	if commands := commandsOf(study); commands != "" && !settings.AllowCommands {
		return nil, usage.Errorf("%s runs other programs, which could do anything that you can:%s\nGive --allow-commands if you trust them", study.Name(), commands)
	}
	plan, err := trial.Prepare(ctx, study, datasets.Dir(settings.Data))
	if input, ok := errors.AsType[*events.InputError](err); ok && errors.Is(err, trial.ErrNoData) && datasets.Has(input.File) {
		return nil, fmt.Errorf("%w\n%s", err, fetchAdvice)
	}
	return plan, err
}

// commandsOf lists the programs that a study runs, a line for each.
func commandsOf(study *configs.Study) (lines string) {
	for _, e := range study.Estimators() {
		if command, is := e.Settings.(*method.Command); is {
			lines += fmt.Sprintf("\n  %q runs %q in %q", e.ID, command.Run, cmp.Or(command.Folder, "."))
		}
	}
	return lines
}

const fetchAdvice = "'netpp data fetch' downloads the paper's data files, and --data names a folder that has them"

func (s *sweep) wanted(state journal.State) bool {
	return state == journal.Missing || state == journal.Failed && s.settings.RetryFailed
}

func (s *sweep) findBacklog() {
	all := make([]backlog, len(s.Tasks))
	estimators := make([]map[int]bool, len(s.Tasks))
	for u := range s.layout.units() {
		if u.shard != s.settings.Shard {
			continue
		}
		b, before := &all[u.task], all[u.task].runs
		for _, cell := range s.Tasks[u.task].Cells {
			for _, estimator := range s.Tasks[u.task].Estimators {
				state := s.state(run{cell, estimator, u.replicate})
				if s.wanted(state) {
					if b.runs++; b.runs == 1 {
						b.task, estimators[u.task] = &s.Tasks[u.task], map[int]bool{}
					}
					state, estimators[u.task][estimator] = journal.Missing, true
				}
				s.outcome.add(state, 1)
			}
		}
		if b.runs > before {
			b.replicates = append(b.replicates, u.replicate)
			s.units++
		}
	}
	for i, b := range all {
		if b.runs > 0 {
			b.cost = s.plan.Cost(b.task.Cells, slices.Sorted(maps.Keys(estimators[i])))
			s.backlog = append(s.backlog, b)
		}
	}
	slices.SortStableFunc(s.backlog, func(a, b backlog) int { return cmp.Compare(b.cost.Seconds, a.cost.Seconds) })
}

// expectedSeconds estimates the backlog's time on one core.
func (s *sweep) expectedSeconds() (seconds float64) {
	for _, b := range s.backlog {
		seconds += b.cost.Seconds * float64(len(b.replicates))
	}
	return seconds
}

// checkRuns refuses a study whose list of runs would not fit in memory.
func (s *sweep) checkRuns() error {
	const runBytes = 48 // in the backlog and in the journal's index, with their room to grow
	var runs int64
	for _, t := range s.Tasks {
		runs += int64(len(t.Cells)) * int64(len(t.Estimators)) * int64(t.To-t.From)
	}
	if needed := runs * runBytes / int64(max(1, s.settings.Shards)); needed > s.settings.Memory {
		return usage.Errorf("%s: keeping track of its %s runs needs about %s of memory, and only %s is allowed\n"+
			"Give it fewer replicates or cells, or split it into several studies", s.name, humanize.Comma(runs),
			humanize.Bytes(uint64(needed)), humanize.Bytes(uint64(s.settings.Memory)))
	}
	return nil
}

// checkMemory refuses a replicate that would not fit even alone.
func (s *sweep) checkMemory(overhead int64) error {
	for _, b := range s.backlog {
		if b.cost.Bytes > s.settings.Memory-overhead {
			return usage.Errorf("%s: one replicate of cell %d (%s) needs about %s of memory, and only %s is allowed\n"+
				"Allow more (--memory, or sbatch's --mem), make the cell smaller, or leave out the estimators that hold all events, such as batch",
				s.name, b.task.Cells[0], s.Cells[b.task.Cells[0]], humanize.Bytes(uint64(b.cost.Bytes)+uint64(overhead)), humanize.Bytes(uint64(s.settings.Memory)))
		}
	}
	return nil
}

// begin claims the folder and enters the study in it. Runs that another
// process has saved since newSweep are done twice, which does no harm.
func (s *sweep) begin(ctx context.Context) (err error) {
	if err := s.folder.claimFiles(s.plan.Manifest(), s.settings.Force); err != nil {
		return err
	}
	if s.claim, err = s.folder.lock(ctx, s.settings.Shard, s.settings.Shards, s.settings.Log); err != nil {
		return err
	}
	if err := s.folder.admit(ctx, s.plan.Manifest(), s.layout, s.units > 0); err != nil {
		s.claim.release()
		return err
	}
	s.writer = journal.NewWriter(s.folder.journal())
	return nil
}

// compute does what is left of one replicate of a task, and reports whether
// that was the sweep's last.
func (s *sweep) compute(ctx context.Context, b *backlog, replicate int, log io.Writer) (last bool, err error) {
	wanted := func(cell int) []int {
		return slices.DeleteFunc(slices.Clone(b.task.Estimators), func(estimator int) bool {
			return !s.wanted(s.state(run{cell, estimator, replicate}))
		})
	}
	for cells, estimators := range alike(b.task.Cells, wanted) {
		if len(estimators) == 0 {
			continue
		}
		rows, err := s.runTrial(ctx, cells, replicate, estimators)
		if err != nil {
			return false, err
		}
		for i, row := range rows {
			if err := s.save(run{cells[i/len(estimators)], estimators[i%len(estimators)], replicate}, row, log); err != nil {
				return false, s.folder.unwritable(err)
			}
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.seconds += b.cost.Seconds
	s.units--
	return s.units == 0, nil
}

func (s *sweep) save(r run, row *results.Row, log io.Writer) error {
	record := journal.Record{Series: s.series[r.cell][r.estimator], Replicate: r.replicate, State: journal.Done, Payload: encoded(row)}
	if row.Status != results.StatusOK {
		record.State = journal.Failed
	}
	if err := s.writer.Append(&record); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outcome.add(journal.Missing, -1)
	s.outcome.add(record.State, 1)
	s.outcome.Computed++
	if record.State == journal.Failed {
		if s.state(r) == journal.Failed {
			s.outcome.FailedAgain++
		}
		switch s.reported[record.Series]++; {
		case s.reported[record.Series] <= repeats:
			fmt.Fprintf(log, "%s: failed: %s\n", s.name, s.describe(r, row.Error))
		case s.reported[record.Series] == repeats+1:
			fmt.Fprintf(log, "%s: failed: more runs of %s in cell %d; the tables will list them all\n", s.name, s.Estimators[r.estimator], r.cell)
		}
	}
	return nil
}

// finish commits the sweep's rows and, unless it is a shard, writes the tables
// and the report. A fault in those is kept for err, and stops no other sweep.
func (s *sweep) finish(ctx context.Context, log io.Writer) error {
	if err := s.writer.Close(); err != nil {
		return s.folder.unwritable(err)
	}
	if s.settings.Shards > 0 {
		return nil
	}
	s.index = nil // the merge makes one of its own
	_, err := s.folder.collect(ctx, s.claim, log)
	if err != nil && ctx.Err() != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unfinished = err
	return nil
}

// err says what went wrong in a sweep that came to its end.
func (s *sweep) err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return cmp.Or(s.unfinished, s.outcome.failure(s.folder))
}

func (s *sweep) snapshot() (outcome Outcome, seconds float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.outcome, s.seconds
}
