package harness

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/netpp/netpp/harness/internal/journal"
	"github.com/netpp/netpp/results"
)

// ErrFailedRuns is in the chain of the error from a study that came to its end
// with some failed runs. They are rows like the others, and all is written.
var ErrFailedRuns = errors.New("runs failed")

// Counts divides the runs of a study or a shard. A run is one estimator on one
// replicate of one cell.
type Counts struct {
	Done   int `json:"done"`
	Failed int `json:"failed"`
	Left   int `json:"left"`
}

// Total returns the number of runs.
func (c Counts) Total() int { return c.Done + c.Failed + c.Left }

func (c *Counts) add(state journal.State, runs int) {
	switch state {
	case journal.Done:
		c.Done += runs
	case journal.Failed:
		c.Failed += runs
	case journal.Missing:
		c.Left += runs
	}
}

func (c Counts) failure(f folder) error {
	if c.Failed == 0 {
		return nil
	}
	return fmt.Errorf("%d of %d %w in %s: 'netpp status' says why, and --retry-failed runs them again", c.Failed, c.Total(), ErrFailedRuns, f)
}

// Status is the state of a results folder.
type Status struct {
	Dir   string `json:"dir"`
	Study string `json:"study"`
	Counts
	// Running is set while any process works on the folder.
	Running bool `json:"running"`
	// Collected is set if the tables and the report are up to date.
	Collected bool `json:"collected"`
	// Shards has the shards of the latest run, if that was split.
	Shards []ShardStatus `json:"shards,omitempty"`
	// Failures words the first failure of a cell and estimator, for up to ten.
	Failures []string `json:"failures,omitempty"`
}

// ShardStatus is the state of one shard.
type ShardStatus struct {
	Counts
	Running bool `json:"running"`
}

// Err says what keeps the folder from being a finished study with no failed
// run, and what to do about it. It is nil if nothing does.
func (s *Status) Err() error {
	if s.Left == 0 && !s.Collected {
		return fmt.Errorf("%s has every run, but its tables are not up to date: 'netpp collect' writes them", s.Dir)
	}
	return cmp.Or(s.incomplete(), s.failure(folder(s.Dir)))
}

// Inspect reports what is done, failed and left in a results folder. It writes
// nothing, and can be called while the study runs.
func Inspect(dir string) (*Status, error) {
	f := folder(dir)
	view, err := f.view()
	if err != nil {
		return nil, err
	}
	defer view.index.Close()
	status := view.status(f)
	status.Running, status.Collected = f.held(folderLock), status.Left == 0 && exists(f.own(collectedFile))
	for shard := range status.Shards {
		status.Shards[shard].Running = f.held(shardLock(shard, len(status.Shards)))
		status.Running = status.Running || status.Shards[shard].Running
	}
	status.Failures, err = view.failures(10)
	return status, err
}

// view is a folder's journal, seen through its current study.
type view struct {
	*layout
	name  string
	index *journal.Index
}

func (f folder) view() (*view, error) {
	manifest, err := results.ReadManifest(string(f))
	if err != nil {
		return nil, err
	}
	l, err := f.readLayout()
	if err != nil {
		return nil, err
	}
	index, err := journal.Load(f.journal())
	return &view{layout: l, name: manifest.Name, index: index}, err
}

func (v *view) state(r run) journal.State {
	return v.index.State(v.series[r.cell][r.estimator], r.replicate)
}

func (v *view) row(r run) (*results.Row, error) {
	record, err := v.index.Read(v.series[r.cell][r.estimator], r.replicate)
	if err != nil {
		return nil, err
	}
	var row results.Row
	err = json.Unmarshal(record.Payload, &row)
	row.Axes = v.axes(r)
	return &row, err
}

func (v *view) status(f folder) *Status {
	status := &Status{Dir: string(f), Study: v.name, Shards: make([]ShardStatus, v.Shards)}
	for u := range v.units() {
		for _, cell := range v.Tasks[u.task].Cells {
			for _, estimator := range v.Tasks[u.task].Estimators {
				state := v.state(run{cell, estimator, u.replicate})
				status.add(state, 1)
				if v.Shards > 0 {
					status.Shards[u.shard].add(state, 1)
				}
			}
		}
	}
	return status
}

func (v *view) failures(most int) (failures []string, err error) {
	last := run{cell: -1}
	for r := range v.runs() {
		if v.state(r) != journal.Failed || r.cell == last.cell && r.estimator == last.estimator {
			continue
		}
		row, err := v.row(r)
		if err != nil {
			return nil, err
		}
		if failures, last = append(failures, v.describe(r, row.Error)), r; len(failures) == most {
			break
		}
	}
	return failures, nil
}
