// Package score measures the runs of a study.
//
// A score is a file here, with a row in the table below. Each of its columns is
// a field of results.Scores, whose tags give the tables, the figures and the
// schema of studies all that they need.
package score

import (
	"context"
	"slices"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/forecast"
	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/simulate"
)

var table = []Score{recovery{}, mainCommunities{}, choice{}, parameters{}, loss{}, elbo{}, forecasts{}, switches{}, effort{}}

// Score is a way to measure a run.
type Score interface {
	// Columns names those that it fills in a case: at the end of the run, or
	// else at its checkpoints. It names none where the score does not apply.
	Columns(c *Case, final bool) []string
	// Start begins to observe a run in which the score applies.
	Start(*Case) Observer
}

// Observer measures one run.
type Observer interface {
	Report(Moment, *results.Scores) error
}

// windowObserver is an Observer whose scores depend on the windows.
type windowObserver interface {
	// Observe is given each window before an online estimator reads it.
	Observe(events.Window)
}

// report is an Observer without state.
type report func(Moment, *results.Scores) error

func (r report) Report(m Moment, scores *results.Scores) error { return r(m, scores) }

// Case is one estimator in one cell.
type Case struct {
	Cell   *configs.Cell
	Method method.Info
	// Online is set if the method reads windows.
	Online bool
	// Spec is the model that was asked for.
	Spec        model.Spec
	Checkpoints configs.Checkpoints
	Known       *labels.Known      // nil unless real data have labels
	Split       *forecast.Split    // nil without a test period
	Training    *forecast.Training // what the estimator sees of real data

	// The rest is known only once a run starts.
	*Stream
	Estimator estimators.Online // nil unless Online
}

// Stream is the events of a replicate, cut into the windows of one cell. The cell's runs share it.
type Stream struct {
	Context  context.Context // of the replicate
	Network  *events.Network
	Schedule events.Schedule
	Log      *events.Log     // nil if the events are drawn as they are read
	World    *simulate.World // nil for real data

	truth trueLoss
}

// twoSided reports whether the network keeps senders and receivers apart.
func (c *Case) twoSided() bool {
	return c.Cell.Data != nil && c.Cell.Data.Bipartite || c.Cell.Simulation != nil && c.Cell.Simulation.Receivers > 0
}

// askedK returns the communities asked for on both sides together, or 0 if they are to be chosen.
func (c *Case) askedK() int {
	if c.twoSided() {
		return 2 * c.Spec.K
	}
	return c.Spec.K
}

// trueLabels returns the simulated communities just before a time.
func (c *Case) trueLabels(time float64) []int {
	if time > c.Cell.Simulation.SwitchTime {
		return c.World.FinalLabels
	}
	return c.World.Labels
}

// Moment is the state of a run at a checkpoint, or at its end.
type Moment struct {
	// Result has no estimate if the method only forecasts.
	*estimators.Result
	Labels  []int   // the estimate's
	Time    float64 // up to which events have been read
	Seconds float64 // of the estimator's own work so far
	Final   bool
	// WarmingUp is set while the estimate's parameters are placeholders.
	WarmingUp bool
	// Reread asks for one more pass over all events, which comes after Report
	// has returned and serves all who asked.
	Reread func(func(events.Window))
}

// Columns names the scores that a case records at the end of a run, or else at its checkpoints.
func Columns(c *Case, final bool) (names []string) {
	for _, score := range table {
		names = append(names, score.Columns(c, final)...)
	}
	return names
}

// columnsIf returns the names if a condition holds.
func columnsIf(applies bool, names ...string) []string {
	if !applies {
		return nil
	}
	return names
}

// Observers holds the scores that apply to one run.
type Observers struct{ traced, final []Observer }

// Selection holds the scores that apply in a case, for all its replicates.
type Selection []selected

type selected struct {
	Score
	traced, final bool
}

// Select finds the scores that apply in a case.
func Select(c *Case) (s Selection) {
	for _, score := range table {
		traced := c.Checkpoints.Count > 0 && len(score.Columns(c, false)) > 0
		if final := len(score.Columns(c, true)) > 0; traced || final {
			s = append(s, selected{score, traced, final})
		}
	}
	return s
}

// Start begins to observe a run.
func (s Selection) Start(c *Case) Observers {
	o := Observers{final: make([]Observer, 0, len(s))}
	for _, score := range s {
		observer := score.Start(c)
		if score.traced {
			o.traced = append(o.traced, observer)
		}
		if score.final {
			o.final = append(o.final, observer)
		}
	}
	return o
}

// Observe takes the next window, before the estimator does.
func (o Observers) Observe(w events.Window) {
	for _, observer := range o.final {
		if observer, ok := observer.(windowObserver); ok {
			observer.Observe(w)
		}
	}
}

// OfWindows keeps the final scores that depend on the length of the windows.
func (o Observers) OfWindows() Observers {
	return Observers{final: slices.DeleteFunc(slices.Clone(o.final), func(observer Observer) bool {
		_, depends := observer.(windowObserver)
		return !depends
	})}
}

// Report fills in the scores of a moment.
func (o Observers) Report(m Moment, scores *results.Scores) error {
	observers := o.traced
	if m.Final {
		observers = o.final
	}
	for _, observer := range observers {
		if err := observer.Report(m, scores); err != nil {
			return err
		}
	}
	return nil
}
