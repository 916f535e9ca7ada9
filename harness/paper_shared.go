package harness

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/results"
)

// sharedRuns computes once the runs that two of the paper's studies have in
// common. Figures S4 and S6, for one, fit the same events in the same way, and
// only S6 records traces. So a study with traces keeps its rows here, and a
// study without them takes those that it finds.
type sharedRuns struct {
	// rows holds, by runIdentity, the JSON of each row without its trace. The row
	// itself would keep its whole trial in memory, through the pointers to its scores.
	rows sync.Map
}

// join makes a study's sweep keep or take rows.
func (shared *sharedRuns) join(study *configs.Study, s *sweep) {
	if study.NeedsData() {
		return
	}
	compute := s.runTrial
	identity := func(cell, estimator, replicate int) string {
		simulation, _ := s.plan.Simulation(cell, replicate)
		return runIdentity(simulation.Seed, &study.Cells()[cell], &study.Estimators()[estimator])
	}
	s.runTrial = func(ctx context.Context, cells []int, replicate int, estimators []int) ([]*results.Row, error) {
		if len(cells) > 1 {
			return compute(ctx, cells, replicate, estimators)
		}
		rows, left := make([]*results.Row, len(estimators)), []int{}
		for at, estimator := range estimators {
			if kept, found := shared.rows.Load(identity(cells[0], estimator, replicate)); found && !hasTraces(study) {
				if err := json.Unmarshal(kept.([]byte), &rows[at]); err != nil {
					return nil, err
				}
				rows[at].Key = s.plan.Key(cells[0], estimator)
			} else {
				left = append(left, estimator)
			}
		}
		computed, err := compute(ctx, cells, replicate, left)
		for at, row := range computed {
			if rows[slices.Index(estimators, left[at])] = row; hasTraces(study) && row.Status == results.StatusOK {
				kept := *row
				kept.Trace = nil
				shared.rows.Store(identity(cells[0], left[at], replicate), encoded(&kept))
			}
		}
		if err != nil {
			return nil, err
		}
		return rows, nil
	}
}

func hasTraces(study *configs.Study) bool { return study.Checkpoints().Count > 0 }

// runIdentity spells out all that a row of simulated data depends on. The seed
// stands for the truth, the size and the replicate.
func runIdentity(seed uint64, cell *configs.Cell, estimator *configs.Estimator) string {
	var scores []string
	for _, column := range results.ScoreColumns() {
		if column.Costly && cell.Wants(column.Name) {
			scores = append(scores, column.Name)
		}
	}
	estimator = estimator.In(cell)
	return fmt.Sprintf("%d %g %v %v %#v", seed, cell.DT, scores, estimator.Spec(cell), estimator.Settings)
}
