package harness

import (
	"crypto/sha256"
	"fmt"
	"iter"
	"slices"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness/internal/shard"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/results"
)

// layout lists the runs of a study. A results folder keeps it, so that status
// and collect need neither the data files nor the user's estimators.
type layout struct {
	Cells      []string `json:"cells"`      // their IDs
	Estimators []string `json:"estimators"` // their IDs
	Tasks      []task   `json:"tasks"`
	Shards     int      `json:"shards"` // of the latest run; 0 if it was whole
	// Swept is nil unless the study has swept keys of the truth or of an estimator, or has had them in this folder.
	Swept *swept `json:"swept,omitempty"`

	series [][]string // the journal's name for each cell and estimator
}

// swept holds, for each cell and estimator, its values of the swept keys and the ID that its rows are stored under.
type swept struct {
	CellAxes      []results.Axes `json:"cell_axes"`
	EstimatorAxes []results.Axes `json:"estimator_axes"`
	CellIDs       []string       `json:"cell_ids"`
	EstimatorIDs  []string       `json:"estimator_ids"`
}

// axes returns a run's values of the swept keys. They come from the layout, and
// not from the journal, because a key may have become an axis since it was run.
func (l *layout) axes(r run) results.Axes {
	if l.Swept == nil {
		return ""
	}
	return l.Swept.CellAxes[r.cell].With(l.Swept.EstimatorAxes[r.estimator])
}

// columns lists the columns of the swept keys, each with a value of its type.
func (l *layout) columns() (columns []results.Axis) {
	if l.Swept == nil {
		return nil
	}
	for _, axes := range slices.Concat(l.Swept.CellAxes, l.Swept.EstimatorAxes) {
		for _, axis := range axes.List() {
			if !slices.ContainsFunc(columns, func(column results.Axis) bool { return column.Name == axis.Name }) {
				columns = append(columns, axis)
			}
		}
	}
	return columns
}

// task is a range of replicates of some cells and estimators. One replicate of
// it draws one stream of events, and is the unit of work. Each run of a study
// is in one task.
type task struct {
	Cells      []int   `json:"cells"`
	Estimators []int   `json:"estimators"`
	From       int     `json:"from"`
	To         int     `json:"to"`
	Seconds    float64 `json:"seconds"` // expected, for one replicate
}

func newLayout(plan *trial.Plan, shards int) *layout {
	study, l, s := plan.Study(), &layout{Shards: shards}, new(swept)
	for _, cell := range study.Cells() {
		l.Cells, s.CellAxes = append(l.Cells, cell.ID), append(s.CellAxes, cell.Axes)
	}
	for _, estimator := range study.Estimators() {
		l.Estimators, s.EstimatorAxes = append(l.Estimators, estimator.ID), append(s.EstimatorAxes, estimator.Axes)
	}
	s.CellIDs, s.EstimatorIDs = study.StoredIDs()
	if l.Swept = s; l.columns() == nil && slices.Equal(s.CellIDs, l.Cells) && slices.Equal(s.EstimatorIDs, l.Estimators) {
		l.Swept = nil
	}
	for _, group := range plan.Groups() {
		for cells, runs := range alike(group, func(cell int) []int { return runsOf(study, cell) }) {
			l.Tasks = append(l.Tasks, tasksOf(cells, runs, study.Cells()[cells[0]].Data == nil)...)
		}
	}
	for i, t := range l.Tasks {
		// Rounding hides the last bits, in which processors may differ.
		l.Tasks[i].Seconds = float64(float32(plan.Cost(t.Cells, t.Estimators).Seconds))
	}
	l.nameSeries()
	return l
}

// runsOf returns how many replicates each estimator has in a cell.
func runsOf(study *configs.Study, cell int) []int {
	runs := make([]int, len(study.Estimators()))
	for estimator := range runs {
		runs[estimator] = study.Runs(cell, estimator)
	}
	return runs
}

// alike yields the stretches of cells that have the same key, with that key.
func alike(cells []int, key func(cell int) []int) iter.Seq2[[]int, []int] {
	return func(yield func(cells, key []int) bool) {
		for len(cells) > 0 {
			first, n := key(cells[0]), 1
			for n < len(cells) && slices.Equal(key(cells[n]), first) {
				n++
			}
			if !yield(cells[:n], first) {
				return
			}
			cells = cells[n:]
		}
	}
}

// tasksOf covers the runs of cells that share their events. Estimators go
// together where that saves drawing the events again.
func tasksOf(cells, runs []int, simulated bool) (tasks []task) {
	if !simulated {
		for _, cell := range cells {
			for estimator, to := range runs {
				if to > 0 {
					tasks = append(tasks, task{Cells: []int{cell}, Estimators: []int{estimator}, To: to})
				}
			}
		}
		return tasks
	}
	from := 0
	for _, to := range slices.Sorted(slices.Values(runs)) {
		if to == from {
			continue
		}
		t := task{Cells: cells, From: from, To: to}
		for estimator, count := range runs {
			if count >= to {
				t.Estimators = append(t.Estimators, estimator)
			}
		}
		tasks, from = append(tasks, t), to
	}
	return tasks
}

func (l *layout) nameSeries() {
	l.series = make([][]string, len(l.Cells))
	cells, estimators := l.Cells, l.Estimators
	if l.Swept != nil {
		cells, estimators = l.Swept.CellIDs, l.Swept.EstimatorIDs
	}
	for cell, id := range cells {
		for _, label := range estimators {
			sum := sha256.Sum256([]byte(id + "\x00" + label))
			l.series[cell] = append(l.series[cell], fmt.Sprintf("%x", sum[:10]))
		}
	}
}

// valid reports whether a layout read from a file can be used.
func (l *layout) valid() bool {
	within := func(positions []int, length int) bool {
		return len(positions) > 0 && slices.Min(positions) >= 0 && slices.Max(positions) < length
	}
	for _, t := range l.Tasks {
		if !within(t.Cells, len(l.Cells)) || !within(t.Estimators, len(l.Estimators)) || t.From < 0 || t.To <= t.From {
			return false
		}
	}
	if s := l.Swept; s != nil && [...]int{len(s.CellAxes), len(s.CellIDs), len(s.EstimatorAxes), len(s.EstimatorIDs)} !=
		[...]int{len(l.Cells), len(l.Cells), len(l.Estimators), len(l.Estimators)} {
		return false
	}
	return len(l.Tasks) > 0 && l.Shards >= 0 && l.Shards <= maxShards
}

// unit is one replicate of a task, and the shard that runs it.
type unit struct{ task, replicate, shard int }

// units yields all the work, task by task.
func (l *layout) units() iter.Seq[unit] {
	return func(yield func(unit) bool) {
		sizes := make([]shard.Task, len(l.Tasks))
		for i, t := range l.Tasks {
			sizes[i] = shard.Task{Replicates: t.To - t.From, Cost: t.Seconds}
		}
		deal := shard.New(sizes, max(l.Shards, 1))
		for i, t := range l.Tasks {
			for replicate := t.From; replicate < t.To; replicate++ {
				if !yield(unit{i, replicate, deal.Owner(i, replicate-t.From)}) {
					return
				}
			}
		}
	}
}

// run is one row of the results, by position.
type run struct{ cell, estimator, replicate int }

// runs yields every run in the order of the tables.
func (l *layout) runs() iter.Seq[run] {
	return func(yield func(run) bool) {
		replicates := map[[2]int]int{}
		for _, t := range l.Tasks {
			for _, cell := range t.Cells {
				for _, estimator := range t.Estimators {
					replicates[[2]int{cell, estimator}] = t.To // a pair's tasks are in rising order
				}
			}
		}
		for cell := range l.Cells {
			for estimator := range l.Estimators {
				for replicate := range replicates[[2]int{cell, estimator}] {
					if !yield(run{cell, estimator, replicate}) {
						return
					}
				}
			}
		}
	}
}

// describe words a failed run.
func (l *layout) describe(r run, cause string) string {
	return fmt.Sprintf("%s, cell %d (%s), replicate %d: %s", l.Estimators[r.estimator], r.cell, l.Cells[r.cell], r.replicate, cause)
}
