package online

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
)

// backlogPerPair bounds the backlog, and so how many events pay for one copy of a pair's sums.
const backlogPerPair = 4

// history gives each pair's excitation on both sides of the window at hand.
// That at its start is needed only when a membership moves, so it is allowed to
// fall behind and catches up on demand.
type history struct {
	pairs         int
	present, past kernel.History

	// The windows that past has yet to read, and their events.
	backlog  []stretch
	events   events.Window
	readings kernel.Readings
}

type stretch struct {
	end, decay float64
	lo, hi     int
}

// before returns the sums at the start of the window at hand.
func (h *history) before() *kernel.History {
	for _, s := range h.backlog {
		w := h.events.Slice(s.lo, s.hi)
		w.End = s.end
		h.past.Advance(w, h.pairs, s.decay, &h.readings)
	}
	h.dropBacklog()
	return &h.past
}

func (h *history) dropBacklog() { h.backlog, h.events = h.backlog[:0], h.events.Slice(0, 0) }

// leave records a window that present has read. One with more events than
// there are pairs costs more to keep than the sums do to copy.
func (h *history) leave(w events.Window, decay float64) {
	lo, hi := len(h.events.Times), len(h.events.Times)+len(w.Times)
	if hi+len(h.backlog) > backlogPerPair*h.pairs || len(w.Times) > h.pairs {
		h.past.Copy(&h.present)
		h.dropBacklog()
		return
	}
	h.backlog = append(h.backlog, stretch{w.End, decay, lo, hi})
	h.events.Pairs, h.events.Times = append(h.events.Pairs, w.Pairs...), append(h.events.Times, w.Times...)
}
