package online

import (
	"slices"

	"github.com/netpp/netpp/events"
)

// authorsWindows cuts a stream as the authors' online loops do. All of them
// leave out a short last window. That of the Poisson model adds to each window
// the first event after it. The others skip a window without events, and never
// read the stream's last event.
type authorsWindows struct {
	addsNextEvent bool
	length        float64 // of the first window
	count         int

	waiting  []events.Window // for the first event after them
	lastPair []int32         // of the last event so far, if any
}

// take passes on the windows that are complete once w has arrived, with their numbers from 1.
func (a *authorsWindows) take(w events.Window, learn func(w events.Window, m int)) {
	if a.count == 0 {
		a.length = w.End - w.Start
	}
	const slack = 1e-9 // for rounding in the windows' ends
	whole := !w.Last || w.End-w.Start >= a.length*(1-slack)
	if !a.addsNextEvent {
		if w.Last {
			w = w.Slice(0, max(len(w.Times)-1, 0))
		}
		if a.count++; whole && len(w.Times) > 0 {
			learn(w, a.count)
		}
		return
	}
	if len(w.Pairs) > 0 {
		a.release(learn, w.Pairs[:1], w.Pairs[:1])
		a.lastPair = append(a.lastPair[:0], w.Pairs[len(w.Pairs)-1])
	}
	if whole {
		w.Pairs, w.Times = slices.Clone(w.Pairs), slices.Clone(w.Times)
		a.waiting, a.count = append(a.waiting, w), a.count+1
	}
	if w.Last {
		a.release(learn, nil, a.lastPair)
	}
}

// release passes on the waiting windows, with events on the given pairs added
// to those that have events and to those that are empty.
func (a *authorsWindows) release(learn func(w events.Window, m int), toBusy, toEmpty []int32) {
	for at, w := range a.waiting {
		added := toBusy
		if len(w.Pairs) == 0 {
			added = toEmpty
		}
		for _, pair := range added {
			w.Pairs, w.Times = append(w.Pairs, pair), append(w.Times, w.End)
		}
		learn(w, a.count-len(a.waiting)+at+1)
	}
	a.waiting = nil
}
