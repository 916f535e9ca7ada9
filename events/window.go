package events

import (
	"fmt"
	"iter"
	"math"
	"sort"
)

// MaxWindows is the most windows that a stream of known length may be cut into.
const MaxWindows = 10_000_000

// Window holds the events of [Start, End) in time order: event e happened on
// pair Pairs[e] at Times[e]. The slices belong to whoever made the window;
// readers neither change nor keep them.
type Window struct {
	Start, End float64
	Pairs      []int32
	Times      []float64
	// Last marks the end of the stream. The last window includes End.
	Last bool
}

// Slice returns the window with only the events from lo up to hi.
func (w Window) Slice(lo, hi int) Window {
	w.Pairs, w.Times = w.Pairs[lo:hi], w.Times[lo:hi]
	return w
}

// Check reports why the window cannot follow time now on a network with the
// given number of pairs.
func (w Window) Check(now float64, pairs int) error {
	if !(math.Abs(w.Start-now) <= 1e-12*now && w.End >= w.Start) || math.IsInf(w.End, 0) {
		return fmt.Errorf("the next window must start at %g and end no earlier, got [%g, %g)", now, w.Start, w.End)
	}
	if len(w.Pairs) != len(w.Times) {
		return fmt.Errorf("the window has %d pairs but %d times", len(w.Pairs), len(w.Times))
	}
	previous, times := w.Start, w.Times[:len(w.Pairs)]
	for e, p := range w.Pairs {
		t := times[e]
		if !(t >= previous) || uint(p) >= uint(pairs) {
			return fmt.Errorf("event %d of window [%g, %g) must be in time order and on a pair below %d, got pair %d at %g",
				e, w.Start, w.End, pairs, p, t)
		}
		previous = t
	}
	if len(times) > 0 && (previous > w.End || previous == w.End && !w.Last) {
		return fmt.Errorf("an event at %g is outside window [%g, %g)", previous, w.Start, w.End)
	}
	return nil
}

// Source gives a stream's events in time order, starting at time 0.
type Source interface {
	// Next returns the events before end that it has not given yet, and with
	// last set those at end too. They stay valid until the next call.
	Next(end float64, last bool) (pairs []int32, times []float64)
}

// Schedule cuts the time from 0 to End into windows of the given Length.
// The last one may be short.
type Schedule struct {
	End, Length float64
}

// Count returns the number of windows.
func (s Schedule) Count() int {
	// The slack keeps a quotient such as 0.9/0.3 from adding a sliver of a window.
	return int(max(1, min(math.Ceil(s.End/s.Length*(1-1e-12)), 1<<53)))
}

// Windows draws the windows from a source, in order.
func (s Schedule) Windows(source Source) iter.Seq[Window] {
	return func(yield func(Window) bool) {
		count := s.Count()
		for m := range count {
			w := Window{Start: float64(m) * s.Length, End: float64(m+1) * s.Length, Last: m == count-1}
			if w.Last {
				w.End = s.End
			}
			w.Pairs, w.Times = source.Next(w.End, w.Last)
			if !yield(w) {
				return
			}
		}
	}
}

// Log is a whole stream, observed from time 0 up to and including End.
type Log struct {
	Network *Network
	Pairs   []int32
	Times   []float64
	End     float64
}

// Window returns the whole log as one window.
func (l *Log) Window() Window {
	return Window{End: l.End, Pairs: l.Pairs, Times: l.Times, Last: true}
}

// Until returns the part of the log up to and including time end. It shares
// the log's memory and network.
func (l *Log) Until(end float64) *Log {
	pairs, times := l.Source().Next(end, true)
	return &Log{Network: l.Network, Pairs: pairs, Times: times, End: end}
}

// Source replays the log from its start.
func (l *Log) Source() Source { return &cursor{pairs: l.Pairs, times: l.Times} }

type cursor struct {
	pairs []int32
	times []float64
}

func (c *cursor) Next(end float64, last bool) ([]int32, []float64) {
	n := sort.Search(len(c.times), func(e int) bool { return c.times[e] > end || c.times[e] == end && !last })
	pairs, times := c.pairs[:n:n], c.times[:n:n]
	c.pairs, c.times = c.pairs[n:], c.times[n:]
	return pairs, times
}
