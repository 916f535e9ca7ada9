package trial

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// studyMethods holds the code of the methods that need more than the events, by name.
var studyMethods = map[string]func(*trial, *fit) (*estimators.Result, error){
	"oracle":      (*trial).oracle,
	"known-rates": (*trial).knownRates,
}

// readsWindows reports whether an estimator's fit can depend on dT.
func readsWindows(c *score.Case) bool { return c.Online || c.Method.Refits || c.Method.UserCode }

// runOffline runs the estimators that take a whole log. One fit serves every dT that it does not depend on.
func (t *trial) runOffline(fits [][]*fit) {
	for e := range fits[0] {
		var last *fit
		var result *estimators.Result
		for _, cell := range fits {
			switch f := cell[e]; {
			case f.Online || t.ctx.Err() != nil:
			case last != nil && !readsWindows(&f.Case) && f.Spec == last.Spec && reflect.DeepEqual(f.method, last.method):
				key := f.row.Key
				*f.row = *last.row
				f.row.Key, f.row.Trace = key, slices.Clone(last.row.Trace)
				f.try(func() error {
					f.observers = f.scores.Start(&f.Case).OfWindows()
					return t.finish(f, result)
				})
			default:
				last = f
				f.try(func() (err error) {
					defer t.reread()
					f.observers = f.scores.Start(&f.Case)
					if result, err = t.fitOffline(f); err != nil {
						return err
					}
					return t.finish(f, result)
				})
			}
		}
	}
}

func (t *trial) fitOffline(f *fit) (*estimators.Result, error) {
	ctx, task := progress.Start(t.ctx, f.row.Estimator, 0)
	defer task.End()
	switch {
	case f.Method.NeedsTestPeriod:
		return new(estimators.Result), nil // the forecast is made when it is scored
	case f.Method.Refits:
		return t.refit(ctx, f)
	case f.Method.Iterates && f.Checkpoints.Count > 0:
		return t.traceIterations(ctx, f)
	}
	return t.fitLog(ctx, f, f.Log)
}

// fitLog runs an estimator once, and adds to its time.
func (t *trial) fitLog(ctx context.Context, f *fit, log *events.Log) (result *estimators.Result, err error) {
	var own *time.Duration
	f.problem.Timed = func(seconds float64) { own = new(f.busy + time.Duration(seconds*float64(time.Second))) }
	f.timed(func() {
		if code := studyMethods[f.Method.Name]; code != nil {
			result, err = code(t, f)
		} else {
			result, err = method.Fit(ctx, f.method, f.problem, log)
		}
	})
	if own != nil {
		f.busy = *own
	}
	return result, err
}

// refit fits afresh at each checkpoint, on the events so far. The last checkpoint has them all.
func (t *trial) refit(ctx context.Context, f *fit) (result *estimators.Result, err error) {
	traced, windows, read := checkpointWindows(f.Checkpoints, f.Schedule.Count()), 0, 0
	for w := range f.Schedule.Windows(f.Log.Source()) {
		if windows, read = windows+1, read+len(w.Times); windows < traced[0] {
			continue
		}
		traced = traced[1:]
		past := &events.Log{Network: f.Network, Pairs: f.Log.Pairs[:read], Times: f.Log.Times[:read], End: w.End}
		if result, err = t.fitLog(ctx, f, past); err != nil {
			return nil, err
		}
		moment := score.Moment{Result: result, Time: w.End, Seconds: f.busy.Seconds()}
		if err := t.checkpoint(f, moment, results.Point{Window: new(int64(windows)), ShareRead: float64(read)}); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// traceIterations fits all events, and traces the first iterations and the last.
func (t *trial) traceIterations(ctx context.Context, f *fit) (*estimators.Result, error) {
	var traceErr error
	trace := func(result *estimators.Result, busy time.Duration) {
		moment := score.Moment{Result: result, Time: t.end, Seconds: busy.Seconds()}
		traceErr = cmp.Or(traceErr, t.checkpoint(f, moment, results.Point{ShareRead: float64(max(1, result.Iterations))}))
	}
	if began := time.Now(); f.Checkpoints.Count > 1 {
		f.problem.Observe = func(iteration int, e *model.Estimate) {
			if paused := time.Now(); iteration < f.Checkpoints.Count {
				trace(&estimators.Result{Estimate: e, Iterations: iteration}, f.busy+paused.Sub(began))
				f.busy -= time.Since(paused)
			}
		}
	}
	result, err := t.fitLog(ctx, f, f.Log)
	if err != nil {
		return nil, err
	}
	// The final estimate may have been refined after the last iteration, and takes its place.
	f.row.Trace = slices.DeleteFunc(f.row.Trace, func(p results.Point) bool { return p.ShareRead >= float64(result.Iterations) })
	trace(result, f.busy)
	return result, traceErr
}
