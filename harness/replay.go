package harness

import (
	"context"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results"
)

// Replay runs one replicate of the cell at a position in the study, and returns
// a row for each of the cell's estimators: those that [Run] stores, timings
// aside. It writes nothing, and of the settings uses only Data and AllowCommands.
func Replay(ctx context.Context, study *configs.Study, cell, replicate int, settings Settings) ([]*results.Row, error) {
	if replicate < 0 {
		return nil, usage.Errorf("replicates count from 0, got %d", replicate)
	}
	plan, err := prepareTrials(ctx, study, settings)
	if err != nil {
		return nil, err
	}
	if study = plan.Study(); cell < 0 || cell >= len(study.Cells()) {
		return nil, usage.Errorf("the cells of %s are 0 to %d, got %d; 'netpp run --dry-run' lists them", study.Name(), len(study.Cells())-1, cell)
	}
	return plan.Run(ctx, []int{cell}, replicate, estimatorsOf(study, cell))
}

// estimatorsOf returns the positions of the estimators that run in a cell.
func estimatorsOf(study *configs.Study, cell int) (estimators []int) {
	for estimator, runs := range runsOf(study, cell) {
		if runs > 0 {
			estimators = append(estimators, estimator)
		}
	}
	return estimators
}
