package harness

import (
	"context"
	"fmt"

	"github.com/netpp/netpp/configs"
)

// Workload is an estimate of a study, made without running it.
type Workload struct {
	// Settings are the given ones with their defaults filled in.
	Settings Settings
	// Counts divides the runs by what the folder holds. Those to retry are left.
	Counts
	// Seconds is roughly what the runs that are left take on one core, and Bytes
	// the least memory in which they can be done.
	Seconds float64
	Bytes   int64
	Cells   []CellLoad
}

// CellLoad is an estimate of one cell.
type CellLoad struct {
	ID   string
	Runs int
	// Events, Seconds and Bytes are those of one replicate with all its estimators.
	Events, Seconds float64
	Bytes           int64
}

// DryRun checks a study against its folder and data as [Run] does, and
// estimates it. It writes nothing.
func DryRun(ctx context.Context, study *configs.Study, settings Settings) (*Workload, error) {
	allowed := settings.AllowCommands
	settings.AllowCommands = true // none is run
	s, err := newSweep(ctx, study, settings)
	if err != nil {
		return nil, err
	}
	if study, s.settings.AllowCommands = s.plan.Study(), allowed; !allowed && commandsOf(study) != "" {
		fmt.Fprintf(s.settings.Log, "%s needs --allow-commands:%s\n", s.name, commandsOf(study))
	}
	w := &Workload{Settings: s.settings, Counts: s.outcome.Counts, Seconds: s.expectedSeconds()}
	for _, b := range s.backlog {
		w.Bytes = max(w.Bytes, b.cost.Bytes)
	}
	w.Bytes += overhead()
	for cell, id := range s.Cells {
		load := CellLoad{ID: id}
		for _, runs := range runsOf(study, cell) {
			load.Runs += runs
		}
		cost := s.plan.Cost([]int{cell}, estimatorsOf(study, cell))
		load.Events, load.Seconds, load.Bytes = cost.Events, cost.Seconds, cost.Bytes
		w.Cells = append(w.Cells, load)
	}
	return w, nil
}
