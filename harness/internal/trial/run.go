package trial

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// trial is one call of Run.
type trial struct {
	*group
	stream
	seed        uint64
	checkpoints configs.Checkpoints
}

// fit is one estimator's run in one cell.
type fit struct {
	*results.Row
	cell      *configs.Cell
	estimator *configs.Estimator
	spec      model.Spec
	seed      uint64
	// estimate is the final one. Forecasts without a model have none.
	estimate *model.Estimate
}

// Run runs one replicate of some cells of one group. The row of cells[c] and
// estimators[e] is at c·len(estimators) + e, and does not depend on what else
// is run with it. The only error is the context's, which leaves no rows.
func (p *Plan) Run(ctx context.Context, cells []int, replicate int, estimators []int) ([]*results.Row, error) {
	if err := ctx.Err(); err != nil || len(cells) == 0 || len(estimators) == 0 {
		return nil, err
	}
	g := p.groups[cells[0]]
	t := &trial{group: g, stream: stream{ctx: ctx}, seed: g.replicateSeed(replicate), checkpoints: p.study.Checkpoints()}
	rows, fits := make([]*results.Row, 0, len(cells)*len(estimators)), make([][]*fit, len(cells))
	for c, cell := range cells {
		for _, estimator := range estimators {
			f := &fit{cell: &p.study.Cells()[cell], estimator: &p.study.Estimators()[estimator]}
			f.Row = &results.Row{Key: p.Key(cell, estimator), Replicate: int64(replicate), Status: results.StatusOK}
			f.spec = f.estimator.Spec(f.cell)
			f.seed = estimatorSeed(t.seed, f.estimator, f.spec)
			rows, fits[c] = append(rows, f.Row), append(fits[c], f)
		}
	}
	defer t.release()
	err := catch(func() error {
		if g.data != nil {
			t.replay(g.data.train)
		} else if err := t.simulate(p, cells, replicate, estimators); err != nil {
			return err
		}
		t.runOnline(fits)
		t.runOffline(fits)
		t.describe(rows)
		return nil
	})
	for _, row := range rows {
		if err != nil {
			fail(row, fmt.Errorf("drawing the events: %w", err))
		} else if err := checkFinite(row); err != nil {
			fail(row, err)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return rows, nil
}

func (t *trial) simulate(p *Plan, cells []int, replicate int, estimators []int) error {
	settings, _ := p.Simulation(cells[0], replicate)
	return t.draw(settings, p.holds(cells, estimators))
}

// describe fills in the columns about the data.
func (t *trial) describe(rows []*results.Row) {
	events := t.count()
	for _, row := range rows {
		row.Events, row.Pairs = new(int64(events)), new(int64(t.network.Pairs()))
		if t.data != nil && t.data.split != nil {
			row.Events, row.TrainEvents = new(int64(len(t.data.file.Times))), row.Events
			row.TestPairs, row.SplitTime = new(int64(t.data.split.TestPairs)), new(t.end)
		}
		for i := range row.Trace {
			// An online run leaves the number of events that it had read.
			if point := &row.Trace[i]; point.Window != nil && events > 0 {
				point.ShareRead /= float64(events)
			}
		}
	}
}

// try does a part of a run, unless the run has failed. An error or a panic fails it.
func (f *fit) try(part func() error) {
	if f.Status != results.StatusOK {
		return
	}
	if err := catch(part); err != nil {
		fail(f.Row, err)
	}
}

func fail(row *results.Row, err error) {
	row.Status, row.Error = results.StatusFailed, strings.ToValidUTF8(err.Error(), "?")
	row.Stop, row.Scores, row.Trace = "", results.Scores{}, nil
}

func catch(part func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in %s: %v", panicked(), cause)
		}
	}()
	return part()
}

// panicked names the function whose panic is being recovered.
func panicked() string {
	const ours = 3 // Callers, this function and the deferred one
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(ours, callers[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "internal/") {
			return fmt.Sprintf("%s, line %d", frame.Function[strings.LastIndexByte(frame.Function, '/')+1:], frame.Line)
		}
	}
}

func checkFinite(row *results.Row) error {
	err := finite(&row.Scores)
	for i := 0; err == nil && i < len(row.Trace); i++ {
		if err = finite(&row.Trace[i].Scores); err != nil {
			err = fmt.Errorf("at time %g, %w", row.Trace[i].Time, err)
		}
	}
	return err
}

func finite(scores *results.Scores) error {
	v := reflect.ValueOf(scores).Elem()
	for i := range v.NumField() {
		if score := v.Field(i); !score.IsNil() && !(math.Abs(score.Elem().Float()) <= math.MaxFloat64) {
			name, _, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ",")
			return fmt.Errorf("%s is %v", name, score.Elem().Float())
		}
	}
	return nil
}
