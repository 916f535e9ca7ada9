package trial

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/results"
)

// trial is one call of Run.
type trial struct {
	stream
	readers []func(events.Window) // the scores that wait for a pass over the events
}

// Run runs one replicate of some cells of one group. The row of cells[c] and
// estimators[e] is at c·len(estimators) + e, and does not depend on what else
// is run with it. The only error is the context's, which leaves no rows.
func (p *Plan) Run(ctx context.Context, cells []int, replicate int, estimators []int) ([]*results.Row, error) {
	if err := ctx.Err(); err != nil || len(cells) == 0 || len(estimators) == 0 {
		return nil, err
	}
	g, t := p.groups[cells[0]], &trial{stream: stream{ctx: ctx}}
	if g.data != nil && len(estimators) > 1 {
		return p.runApart(ctx, cells, replicate, estimators)
	}
	rows := make([]*results.Row, 0, len(cells)*len(estimators))
	for _, cell := range cells {
		for _, estimator := range estimators {
			rows = append(rows, &results.Row{Key: p.Key(cell, estimator), Replicate: int64(replicate), Status: results.StatusOK})
		}
	}
	defer t.release()
	err := catch(func() error {
		if settings, simulated := p.Simulation(cells[0], replicate); !simulated {
			t.replay(p.caseOf(cells[0], estimators[0]).Training.Log)
		} else if err := t.draw(settings, p.holds(cells, estimators)); err != nil {
			return err
		}
		fits := make([][]*fit, len(cells))
		for c, cell := range cells {
			schedule := events.Schedule{End: t.end, Length: p.study.Cells()[cell].DT}
			shared := &score.Stream{Context: ctx, Network: t.network, Schedule: schedule, Log: t.log, World: t.world}
			for e, estimator := range estimators {
				fits[c] = append(fits[c], p.newFit(cell, estimator, replicate, shared, rows[c*len(estimators)+e]))
			}
		}
		t.runOnline(fits)
		t.runOffline(fits)
		g.describe(rows, t.count(), t.network.Pairs())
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

// runApart runs each estimator alone, since the network that it may see of a file depends on its model.
func (p *Plan) runApart(ctx context.Context, cells []int, replicate int, estimators []int) ([]*results.Row, error) {
	rows := make([]*results.Row, len(cells)*len(estimators))
	for e := range estimators {
		own, err := p.Run(ctx, cells, replicate, estimators[e:e+1])
		if err != nil {
			return nil, err
		}
		for c, row := range own {
			rows[c*len(estimators)+e] = row
		}
	}
	return rows, nil
}

func (p *Plan) estimatorIn(cell, estimator int) *configs.Estimator {
	return p.study.Estimators()[estimator].In(&p.study.Cells()[cell])
}

// caseOf describes an estimator in a cell to the scores.
func (p *Plan) caseOf(cell, estimator int) score.Case {
	c, e := &p.study.Cells()[cell], p.estimatorIn(cell, estimator)
	_, online := e.Settings.(method.Online)
	scored := score.Case{Cell: c, Method: e.Settings.Describe(), Online: online, Spec: e.Spec(c), Checkpoints: c.Checkpoints()}
	if data := p.groups[cell].data; data != nil {
		scored.Known, scored.Split, scored.Training = data.known, data.split, data.training(scored.Spec.Kind)
	}
	return scored
}

func (p *Plan) newFit(cell, estimator, replicate int, stream *score.Stream, row *results.Row) *fit {
	e := p.estimatorIn(cell, estimator)
	f := &fit{row: row, Case: p.caseOf(cell, estimator), method: e.Settings}
	scores, found := p.selections.Load([2]int{cell, estimator})
	if !found {
		scores, _ = p.selections.LoadOrStore([2]int{cell, estimator}, score.Select(&f.Case))
	}
	f.scores = scores.(score.Selection)
	f.Stream, f.problem.Schedule, f.problem.Workers = stream, stream.Schedule, p.Workers
	f.problem.Network, f.problem.Spec, f.problem.Seed = stream.Network, f.Spec, estimatorSeed(p.groups[cell].replicateSeed(replicate), e, f.Spec)
	return f
}

// describe fills in the columns about the data, of which some events were fitted.
func (g *group) describe(rows []*results.Row, events, pairs int) {
	for _, row := range rows {
		row.Events, row.Pairs = new(int64(events)), new(int64(pairs))
		if g.data != nil && g.data.split != nil {
			row.Events, row.TrainEvents = new(int64(len(g.data.file.Times))), row.Events
			row.Pairs = new(int64(g.data.file.Network.Pairs()))
			row.TestPairs, row.SplitTime = new(int64(g.data.split.TestPairs)), new(g.data.train.End)
		}
		for i := range row.Trace {
			// An online run leaves the number of events that it had read.
			if point := &row.Trace[i]; point.Window != nil && events > 0 {
				point.ShareRead /= float64(events)
			}
		}
	}
}

func fail(row *results.Row, err error) {
	row.Status, row.Error = results.StatusFailed, strings.ToValidUTF8(err.Error(), "?")
	row.Stop, row.ChosenModel, row.Scores, row.Trace = "", "", results.Scores{}, nil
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
