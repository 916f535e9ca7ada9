// Package method is the table of the ways to fit events. Studies, the command
// "netpp fit", the schema, the cost estimates and the help all read it.
//
// A method is a struct in a file of its own, with a row in the table. Its
// tagged fields are its settings, so a [Method] value is a method with its
// settings. It is [Online] if it reads windows, and [Offline] if it reads a
// whole log. [Fit] runs either kind.
package method

import (
	"cmp"
	"context"
	"fmt"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
)

// Method is a way to fit events, with its settings.
type Method interface {
	Describe() Info
	// Cost estimates one fit.
	Cost(Size) Cost
}

// Online is a method that reads a stream window by window.
type Online interface {
	Method
	Start(Problem) (estimators.Online, error)
}

// WarmsUp is an [Online] method whose parameters are placeholders for its first windows.
type WarmsUp interface {
	Warmup(Problem) (windows int)
}

// Offline is a method that needs all events at once.
type Offline interface {
	Method
	Fit(context.Context, Problem, *events.Log) (*estimators.Result, error)
}

// Info says what a method does under its settings.
type Info struct {
	Name, Summary string
	// Clusters is set if it finds communities, and ChoosesK if it can also choose how many.
	Clusters, ChoosesK bool
	// Fits is set if it estimates a model's rates, and Maximizes if it ends at
	// a maximum of the likelihood, where standard errors hold.
	Fits, Maximizes bool
	// Iterates is set if it counts iterations, and Monitors if it reports nodes that switch community.
	Iterates, Monitors bool
	// Streams is set if it is neither Online nor Offline, and needs no events held in memory.
	Streams bool
	// Refits asks a study to fit afresh at each checkpoint, on the events so far.
	Refits bool

	// StudyOnly marks a method that needs more than the events: the truth, a
	// test period, or code of the user's own. That code may return any model.
	StudyOnly                             bool
	NeedsTruth, NeedsTestPeriod, UserCode bool
}

// Problem is what a method knows before the first event.
type Problem struct {
	estimators.Problem
	// Schedule is the stream's end and the length of its windows.
	Schedule events.Schedule
	// Workers and Observe are as in [estimators.BatchSettings], for the methods that iterate.
	Workers int
	Observe func(iteration int, e *model.Estimate)
	// Timed, if set, is told the seconds of a method that keeps its own time.
	Timed func(seconds float64)
}

// KeyError is a fault that is laid at one setting.
type KeyError struct{ Key, Cause string }

func (e *KeyError) Error() string { return e.Cause }

func refuse(key, format string, args ...any) error {
	return &KeyError{key, fmt.Sprintf(format, args...)}
}

// Check returns a *KeyError if a method cannot take a problem. It can be called
// before the events are known: the network need only say whether it is
// undirected, and the schedule may be empty.
func Check(m Method, p Problem) error {
	if info := m.Describe(); p.Spec.K == 0 && info.Clusters && !info.ChoosesK {
		return refuse("K", "%s cannot choose K: give it, or use incremental or batch", info.Name)
	}
	if m, ok := m.(interface{ check(Problem) error }); ok {
		return m.check(p)
	}
	return nil
}

// Fit runs a method on a whole log.
func Fit(ctx context.Context, m Method, p Problem, log *events.Log) (*estimators.Result, error) {
	switch m := m.(type) {
	case Offline:
		return m.Fit(ctx, p, log)
	case Online:
		estimator, err := m.Start(p)
		if err != nil {
			return nil, err
		}
		_, task := progress.Start(ctx, "events", p.Schedule.End)
		defer task.End()
		for window := range p.Schedule.Windows(log.Source()) {
			task.Set(window.End)
			if err := cmp.Or(estimator.Update(window), ctx.Err()); err != nil {
				return nil, err
			}
		}
		return Result(estimator), nil
	}
	return nil, fmt.Errorf("%s runs only in a study", m.Describe().Name)
}

// Result returns what an online estimator has found so far. It is valid until the next window.
func Result(estimator estimators.Online) *estimators.Result {
	result := &estimators.Result{Estimate: estimator.Estimate(), Stop: estimators.EndOfStream}
	if chooser, ok := estimator.(*estimators.Incremental); ok {
		result.Candidates, result.Findings = chooser.Candidates(), chooser.Findings()
	}
	return result
}
