package trial

import (
	"cmp"
	"slices"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// studyMethods holds the code of the methods that need more than the events, by name.
var studyMethods = map[string]func(*trial, *fit) (*estimators.Result, error){
	"oracle": (*trial).oracle,
}

// runOffline runs the estimators that take no windows. One fit serves every dT.
func (t *trial) runOffline(fits [][]*fit) {
	for e, first := range fits[0] {
		if first.Online || t.ctx.Err() != nil {
			continue
		}
		var result *estimators.Result
		first.try(func() (err error) {
			defer t.reread()
			first.observers = score.Start(&first.Case)
			if result, err = t.fitOffline(first); err != nil {
				return err
			}
			return t.finish(first, result)
		})
		for _, cell := range fits[1:] {
			f, key := cell[e], cell[e].row.Key
			*f.row = *first.row
			f.row.Key, f.row.Trace = key, slices.Clone(first.row.Trace)
			f.try(func() error {
				f.observers = score.Start(&f.Case).OfWindows()
				return t.finish(f, result)
			})
		}
	}
}

// fitOffline fits all events, and traces the first iterations and the last.
func (t *trial) fitOffline(f *fit) (result *estimators.Result, err error) {
	if f.Method.NeedsTestPeriod {
		return new(estimators.Result), nil // the forecast is made when it is scored
	}
	var traceErr error
	trace := func(result *estimators.Result, busy time.Duration) {
		moment := score.Moment{Result: result, Time: t.end, Seconds: busy.Seconds()}
		traceErr = cmp.Or(traceErr, t.checkpoint(f, moment, results.Point{ShareRead: float64(max(1, result.Iterations))}))
	}
	began, problem := time.Now(), f.problem
	if f.Checkpoints.Count > 1 {
		problem.Observe = func(iteration int, e *model.Estimate) {
			if paused := time.Now(); iteration < f.Checkpoints.Count {
				trace(&estimators.Result{Estimate: e, Iterations: iteration}, paused.Sub(began))
				began = began.Add(time.Since(paused))
			}
		}
	}
	if own := studyMethods[f.Method.Name]; own != nil {
		result, err = own(t, f)
	} else {
		result, err = method.Fit(t.ctx, f.method, problem, f.Log)
	}
	if f.busy += time.Since(began); err == nil && f.Method.Iterates && f.Checkpoints.Count > 0 {
		// The final estimate may have been refined after the last iteration, and takes its place.
		f.row.Trace = slices.DeleteFunc(f.row.Trace, func(p results.Point) bool { return p.ShareRead >= float64(result.Iterations) })
		trace(result, f.busy)
	}
	return result, cmp.Or(err, traceErr)
}
