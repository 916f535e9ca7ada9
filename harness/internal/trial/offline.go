package trial

import (
	"math"
	"slices"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/forecast"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"gonum.org/v1/gonum/floats"
)

var trivial = map[string]forecast.Forecaster{"zero": forecast.Zero{}, "common-rate": forecast.CommonRate{}, "own-rate": forecast.OwnRate{}}

// runOffline runs the estimators that take no windows. One fit serves every dT.
func (t *trial) runOffline(fits [][]*fit) {
	for e, first := range fits[0] {
		if isOnline(first.estimator) || t.ctx.Err() != nil {
			continue
		}
		first.try(func() error { return t.fitOffline(first) })
		t.scoreFinal(first)
		for _, cell := range fits[1:] {
			f, key := cell[e], cell[e].Key
			*f.Row = *first.Row
			f.Key, f.Trace = key, slices.Clone(first.Trace)
		}
		if first.estimator.Method != "batch" || !t.wants.onlineLoss {
			continue
		}
		for _, cell := range fits {
			cell[e].try(func() error {
				cell[e].OnlineLoss = t.hindsight(first.estimate, cell[e].cell.DT)
				return nil
			})
		}
	}
}

func (t *trial) fitOffline(f *fit) (err error) {
	e := f.estimator
	if forecaster := trivial[e.Method]; forecaster != nil {
		return t.scoreForecasts(&f.Scores, forecaster)
	}
	settings := estimators.SpectralSettings{K: f.spec.K, Seed: f.seed, RowsOnly: e.Sides == "rows"}
	var iterations *float64
	clock := &stopwatch{began: time.Now()}
	switch e.Method {
	case "batch":
		iterations, err = t.batch(f, clock)
	case "oracle":
		f.estimate = t.oracle(clock)
	case "spectral":
		f.estimate, err = estimators.Spectral(t.log, settings)
	case "pensky-zhang":
		f.estimate, err = estimators.PenskyZhang(t.log, e.Bin, settings)
	}
	seconds := clock.seconds()
	if err != nil {
		return err
	}
	if f.Scores, err = t.compare(f.estimate, f.spec, t.end); err != nil {
		return err
	}
	f.Iterations, f.FitSeconds = iterations, seconds
	if iterations != nil && t.checkpoints.Count > 0 {
		// The trace ends with the final estimate, which may be refined after the last round.
		rounds := max(1, *iterations)
		f.Trace = slices.DeleteFunc(f.Trace, func(p results.Point) bool { return p.ShareRead >= rounds })
		f.Trace = append(f.Trace, t.point(f.estimate, results.Point{Time: t.end, ShareRead: rounds, Scores: f.Scores}))
	}
	return nil
}

// stopwatch times an estimator's own work.
type stopwatch struct{ began time.Time }

func (s *stopwatch) seconds() *float64 { return new(time.Since(s.began).Seconds()) }

// skip leaves out the time since a moment.
func (s *stopwatch) skip(since time.Time) { s.began = s.began.Add(time.Since(since)) }

func (t *trial) batch(f *fit, clock *stopwatch) (iterations *float64, err error) {
	settings := estimators.BatchSettings{Seed: f.seed, MaxIterations: f.estimator.MaxIterations}
	var traceErr error
	if t.checkpoints.Count > 1 {
		settings.Observe = func(iteration int, e *model.Estimate) {
			if iteration >= t.checkpoints.Count || traceErr != nil {
				return
			}
			seconds := clock.seconds()
			defer clock.skip(time.Now())
			point := results.Point{Time: t.end, ShareRead: float64(iteration)}
			if point.Scores, traceErr = t.compare(e, f.spec, t.end); traceErr == nil {
				point.Iterations, point.FitSeconds = new(float64(iteration)), seconds
				f.Trace = append(f.Trace, t.point(e, point))
			}
		}
	}
	result, err := estimators.Batch(t.ctx, t.log, f.spec, settings)
	if err != nil {
		return nil, err
	}
	f.estimate, f.Stop = result.Estimate, string(result.Stop)
	return new(float64(result.Iterations)), traceErr
}

// oracle labels each node given the true parameters and every other node's
// true label. After a switch, it weighs only the events since then.
func (t *trial) oracle(clock *stopwatch) *model.Estimate {
	K := t.world.Truth.K
	truth := &model.Estimate{Params: t.world.Truth, Membership: model.Certain(t.world.FinalLabels, K)}
	until := func(end float64) []float64 {
		return model.Evidence(t.network, truth, func(yield func(events.Window) bool) {
			waiting := time.Now()
			for w := range t.pass(end) {
				if clock.skip(waiting); !yield(w) {
					return
				}
				waiting = time.Now()
			}
		})
	}
	evidence := until(t.end)
	if t.switchTime > 0 {
		floats.Sub(evidence, until(t.switchTime))
	}
	labels := make([]int, t.network.Nodes)
	for i := range labels {
		row := evidence[i*K:][:K]
		for k, proportion := range truth.Proportions {
			row[k] += math.Log(proportion)
		}
		labels[i] = floats.MaxIdx(row)
	}
	return &model.Estimate{Params: model.Params{Spec: model.Spec{K: K}}, Membership: model.Certain(labels, K)}
}
