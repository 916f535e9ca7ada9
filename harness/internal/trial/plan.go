// Package trial runs one replicate of a cell through its estimators, and
// scores them.
package trial

import (
	"context"
	"errors"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/simulate"
)

// ErrNoData is in the chain of Prepare's error when a data file is not found.
var ErrNoData = errors.New("a data file is missing")

// Plan is a study that is ready to run. Cells and estimators go by their
// positions in the study. Its methods are safe for concurrent use.
type Plan struct{}

// Cost is an estimate of what one call of [Plan.Run] takes.
type Cost struct {
	Events  float64
	Seconds float64 // on one core, roughly; the same on every machine
	Bytes   int64   // at the peak, beside the data files
}

// Prepare reads and checks a study's data files.
func Prepare(ctx context.Context, study *configs.Study, dataDir string) (*Plan, error) {
	return &Plan{}, nil
}

// Manifest describes the study, its settings and its input files. It lacks the builds.
func (p *Plan) Manifest() results.Manifest { return results.Manifest{} }

// Groups returns the runs of consecutive cells that differ in dT alone, and so share their events.
func (p *Plan) Groups() [][]int { return nil }

// Key returns the key of an estimator's rows in a cell.
func (p *Plan) Key(cell, estimator int) results.Key { return results.Key{} }

// Cost estimates one replicate of some cells of one group.
func (p *Plan) Cost(cells, estimators []int) Cost { return Cost{} }

// Run runs one replicate of some cells of one group. The row of cells[c] and
// estimators[e] is at c·len(estimators) + e, and does not depend on what else
// is run with it. The only error is the context's, which leaves no rows.
func (p *Plan) Run(ctx context.Context, cells []int, replicate int, estimators []int) ([]*results.Row, error) {
	return nil, nil
}

// Simulation returns the settings, with their seed, that draw a replicate's
// events and truth through simulate.New. A cell of real data has none.
func (p *Plan) Simulation(cell, replicate int) (simulate.Settings, bool) {
	return simulate.Settings{}, false
}
