package trial

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"gonum.org/v1/gonum/floats"
)

// fit is one estimator's run in one cell.
type fit struct {
	row *results.Row
	score.Case
	method    method.Method
	problem   method.Problem
	scores    score.Selection
	observers score.Observers
	busy      time.Duration // the estimator's own work so far
}

// try does a part of a run, unless the run has failed. An error or a panic fails it.
func (f *fit) try(part func() error) {
	if f.row.Status != results.StatusOK {
		return
	}
	if err := catch(part); err != nil {
		fail(f.row, err)
	}
}

// timed counts some work as the estimator's own.
func (f *fit) timed(work func()) {
	began := time.Now()
	work()
	f.busy += time.Since(began)
}

// measure checks an estimate and scores it. Scores that reread the events are whole after [trial.reread].
func (t *trial) measure(f *fit, m score.Moment, scores *results.Scores) error {
	if !f.Method.NeedsTestPeriod {
		if err := checkEstimate(m.Estimate, f.Network.Nodes); err != nil {
			return fmt.Errorf("the estimate at time %g is invalid: %w", m.Time, err)
		}
		m.Labels = m.Estimate.Labels()
	}
	m.Reread = func(read func(events.Window)) { t.readers = append(t.readers, read) }
	return f.observers.Report(m, scores)
}

// checkpoint adds a point to a run's trace.
func (t *trial) checkpoint(f *fit, m score.Moment, point results.Point) error {
	defer t.reread()
	point.Time = m.Time
	err := t.measure(f, m, &point.Scores)
	f.row.Trace = append(f.row.Trace, point)
	return err
}

// finish fills in a run's row.
func (t *trial) finish(f *fit, result *estimators.Result) error {
	if f.row.Stop = string(result.Stop); f.Spec.Kind == model.Auto && result.Estimate != nil {
		f.row.ChosenModel = string(result.Estimate.Kind)
	}
	return t.measure(f, score.Moment{Result: result, Time: t.end, Seconds: f.busy.Seconds(), Final: true}, &f.row.Scores)
}

// reread makes one pass over the events for all the scores that asked for one.
func (t *trial) reread() {
	readers := t.readers
	if t.readers = nil; len(readers) == 0 {
		return
	}
	for w := range t.pass(t.end) {
		for _, read := range readers {
			read(w)
		}
	}
}

func checkEstimate(e *model.Estimate, nodes int) error {
	switch {
	case e == nil:
		return errors.New("there is none")
	case e.K < 1 || e.K > model.MaxK && (e.Baseline != nil || e.K > nodes): // a bare partition may be finer
		return fmt.Errorf("its K must be from 1 to %d, got %d", model.MaxK, e.K)
	case len(e.Membership) != nodes*e.K:
		return fmt.Errorf("the membership must have %d × %d values, got %d", nodes, e.K, len(e.Membership))
	}
	for i := range nodes {
		if row := e.Membership[i*e.K:][:e.K]; !(math.Abs(floats.Sum(row)-1) < 1e-6 && slices.Min(row) >= 0) {
			return fmt.Errorf("the membership of node %d must be probabilities that sum to 1, got %v", i, row)
		}
	}
	if e.Baseline == nil {
		return nil
	}
	return e.Check(nodes)
}
