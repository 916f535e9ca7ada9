// Package live fits events as they arrive, as the command "netpp stream" does.
//
// A [Stream] takes events between named nodes, cuts them into windows and
// feeds the incremental estimator. Nodes and pairs join as they appear, and no
// end time is needed. After each window it reports an [Update]. [Stream.Save]
// writes a checkpoint, from which [Open] goes on exactly. [Run] does all this
// for text on a reader.
package live

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/harness/internal/nodeindex"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/internal/resources"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// maxWindow keeps the bounds of neighbouring windows apart in floating point.
const maxWindow = 1 << 50

// arrival is an event as it came.
type arrival struct {
	Sender, Receiver string
	Time             float64
}

// position is how far a stream has come.
type position struct {
	Open    int64     // the number of the window that takes events
	Pending []arrival // its events, as they came
	Latest  float64   // the time up to which the stream has been seen
	Late    int       // since it opened
	Labels  []int     // after the window before it

	TotalEvents, TotalLate int64
	Timing                 caution.Timing // of the closed windows
}

// Stream fits events as they arrive. It is not safe for concurrent use.
type Stream struct {
	settings  Settings
	method    method.Online
	report    func(Update) error
	index     *nodeindex.Index
	estimator *estimators.Incremental
	at        position
	input     inputState
	history   *fitted.History // nil unless a folder is to be written
	window    events.Window
	memory    resources.Limit
	stopped   error // why the stream takes nothing more
}

// New starts a stream at time 0. It calls report, unless that is nil, after each window.
func New(settings Settings, report func(Update) error) (*Stream, error) {
	m, err := settings.resolve()
	if err != nil {
		return nil, err
	}
	s := &Stream{settings: settings, method: m, report: report, memory: resources.Memory(), index: nodeindex.New(nil, &events.Network{Undirected: settings.Undirected, Bipartite: settings.Bipartite})}
	for _, pair := range settings.Pairs {
		if pair[0] == pair[1] && !settings.Bipartite {
			return nil, usage.Errorf("a pair must join two different nodes, got %q twice", pair[0])
		}
		if i, j := s.index.Ends(pair[0], pair[1]); s.listed() {
			s.index.Pair(i, j)
		}
	}
	estimator, err := m.Start(method.Problem{Problem: estimators.Problem{Network: s.index.Network, Spec: settings.Spec, Seed: settings.Seed}, Workers: resources.CPUs()})
	if err != nil {
		return nil, err
	}
	s.estimator = estimator.(*estimators.Incremental)
	return s, nil
}

// listed reports whether only the pairs in the settings can have events.
func (s *Stream) listed() bool {
	return len(s.settings.Pairs) > 0 && !s.settings.Spec.Kind.Parts().AllPairs
}

// Names returns the names of the nodes in closed windows, in the order of the estimate.
func (s *Stream) Names() []string { return s.index.Names }

// Receiving says, by node, which are the receivers of a two-sided network. Otherwise it is nil.
func (s *Stream) Receiving() []bool { return s.index.Network.Receiving }

// Estimate returns what the closed windows imply. The caller must not change
// it, and it is valid until the next window closes.
func (s *Stream) Estimate() *model.Estimate { return s.estimator.Estimate() }

// Findings returns the main communities, and how the model and K were chosen, for the closed windows.
func (s *Stream) Findings() estimators.Findings { return s.estimator.Findings() }

// Add takes an event at time t, counted from the start of observation. Events
// of the open window may come in any order. A later one closes that window,
// and an earlier one is late: it is dropped, and counted in the next update.
// An event that is refused leaves the stream as it was.
func (s *Stream) Add(sender, receiver string, t float64) error {
	switch {
	case sender == receiver && !s.settings.Bipartite:
		return usage.Errorf("an event must join two different nodes, got %q twice", sender)
	case s.listed() && !s.index.Has(sender, receiver):
		return usage.Errorf("the pair (%q, %q) has an event but is not among the listed pairs", sender, receiver)
	}
	if err := s.Advance(t); err != nil {
		return err
	}
	if t < s.start(s.at.Open) {
		s.at.Late++
		s.at.TotalLate++
		return nil
	}
	if len(s.at.Pending)%checkEvery == checkEvery-1 {
		if err := s.checkMemory(); err != nil {
			return err
		}
	}
	s.at.Pending = append(s.at.Pending, arrival{sender, receiver, t})
	s.at.TotalEvents++
	return nil
}

func (s *Stream) start(window int64) float64 { return float64(window) * s.settings.Window }

// Advance says that time t has come, and closes the windows that end by then.
// A caller with a clock can use it to hear of a silence before the next event does.
func (s *Stream) Advance(t float64) error {
	switch {
	case s.stopped != nil:
		return s.stopped
	case math.IsNaN(t) || t/s.settings.Window >= maxWindow:
		return usage.Errorf("a time must be a number within 2^50 windows of the start, got %g with windows of %g", t, s.settings.Window)
	}
	if t >= s.start(s.at.Open+1) {
		next := int64(t / s.settings.Window)
		for s.start(next) > t {
			next--
		}
		for s.start(next+1) <= t {
			next++
		}
		if len(s.at.Pending) > 0 {
			if err := s.close(s.at.Open+1, s.start(s.at.Open+1), false); err != nil {
				return err
			}
		}
		if s.at.Open < next {
			if err := s.close(next, s.start(next), false); err != nil {
				return err
			}
		}
	}
	s.at.Latest = max(s.at.Latest, t)
	return nil
}

var errFinished = errors.New("the stream has finished")

// Finish ends the stream at the latest time given to [Stream.Add] or
// [Stream.Advance], brings the fit to convergence, and reports the last window.
// To be able to go on later, call [Stream.Save] first.
func (s *Stream) Finish() error {
	switch {
	case s.stopped != nil:
		return s.stopped
	case s.at.TotalEvents == 0:
		return usage.Errorf("there are no events")
	case s.backwards():
		return usage.Errorf("%d of %d events are earlier than the first row, so the input seems to run newest first: "+
			"sort it by time, oldest first, or use netpp fit, which takes any order", s.at.TotalLate, s.at.TotalLate+s.at.TotalEvents)
	case s.at.Latest == 0:
		return usage.Errorf("all events are at one instant, so there are no rates")
	}
	return s.close(s.at.Open+1, s.at.Latest, true)
}

// backwards reports whether time has never moved on, and events have come from before the start.
func (s *Stream) backwards() bool { return s.at.Latest == 0 && s.at.TotalLate > 0 }

// close gives the open window, up to time end, to the estimator, and opens window next.
func (s *Stream) close(next int64, end float64, last bool) error {
	at, w := &s.at, &s.window
	slices.SortStableFunc(at.Pending, func(a, b arrival) int { return cmp.Compare(a.Time, b.Time) })
	*w = events.Window{Start: s.start(at.Open), End: end, Pairs: w.Pairs[:0], Times: w.Times[:0], Last: last}
	for _, e := range at.Pending {
		w.Pairs = append(w.Pairs, s.index.Pair(s.index.Ends(e.Sender, e.Receiver)))
		w.Times = append(w.Times, e.Time)
	}
	if err := s.checkMemory(); err != nil {
		return err
	}
	if err := s.estimator.Update(*w); err != nil {
		s.stopped = fmt.Errorf("window %d: %w", at.Open, err) // the network has grown, and the estimator has not
		return s.stopped
	}
	at.Timing.Add(*w)
	labels := s.Estimate().Labels()
	for i, k := range labels {
		labels[i] = fitted.BySide(&s.Estimate().Params, k)
	}
	update := s.update(labels)
	if s.history != nil {
		s.history.Add(*w, s.index.Network, s.changes(labels))
	}
	at.Open, at.Pending, at.Latest, at.Late, at.Labels = next, at.Pending[:0], end, 0, labels
	if last {
		s.stopped = errFinished
	}
	if s.report == nil {
		return nil
	}
	return s.report(update)
}
