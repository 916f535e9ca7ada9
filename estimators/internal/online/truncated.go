package online

import (
	"math"
	"slices"
	"sort"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
)

// truncation says which of a pair's earlier events excite it.
type truncation struct {
	// queue is the paper's Trim: an event is dropped, for good and before the
	// window is read, once its pair has an event more than this time later.
	queue float64
	// An event does not raise the intensity at events more than reach/β later.
	// It holds within one window, which for a batch fit is the whole stream.
	reach float64
}

// truncatedHistory stands in for [history] and for the upkeep of [pending] where
// the history is cut. It keeps the events themselves, so each window sees all of
// them at the present β. Tied events excite each other in the order of the stream.
type truncatedHistory struct {
	truncation
	past   []pastEvent // in time order
	latest []float64   // by pair: the time of its last event
	sums   []pairSums

	kept        events.Window
	fades, gaps []float64
	next        []int // by event of the window: the next event of its pair
}

type pastEvent struct {
	time       float64
	pair, step int32
}

// pairSums are the level and age of [kernel.History] at a time.
type pairSums struct{ level, age, time float64 }

func newTruncatedHistory(t truncation, pairs int) *truncatedHistory {
	return &truncatedHistory{truncation: t, latest: make([]float64, pairs), sums: make([]pairSums, pairs)}
}

// trim drops the events that a window's arrival pushes out of their queues,
// and returns the window without its own such events.
func (h *truncatedHistory) trim(w events.Window) events.Window {
	latest, past := h.latest, h.past[:0]
	for e, pair := range w.Pairs {
		latest[pair] = w.Times[e]
	}
	for _, event := range h.past {
		if latest[event.pair]-event.time <= h.queue {
			past = append(past, event)
		}
	}
	if h.past = past; w.End-w.Start <= h.queue {
		return w
	}
	h.kept = h.kept.Slice(0, 0)
	for e, pair := range w.Pairs {
		if latest[pair]-w.Times[e] <= h.queue {
			h.kept.Pairs, h.kept.Times = append(h.kept.Pairs, pair), append(h.kept.Times, w.Times[e])
		}
	}
	w.Pairs, w.Times = h.kept.Pairs, h.kept.Times
	return w
}

// begin works out each pair's sums at the start of a window.
func (h *truncatedHistory) begin(start, decay float64) {
	sums := h.sums
	for pair := range sums {
		sums[pair] = pairSums{time: start}
	}
	first := sort.Search(len(h.past), func(e int) bool { return decay*(start-h.past[e].time) < forgotten })
	for past := range slices.Chunk(h.past[first:], chunk) {
		h.fades = scratch.Resize(h.fades, len(past))
		for e, event := range past {
			h.fades[e] = decay * (event.time - start)
		}
		kernel.Exp(h.fades)
		for e, fade := range h.fades {
			sum := &sums[past[e].pair]
			sum.level, sum.age = sum.level+fade, sum.age+fade*(start-past[e].time)
		}
	}
}

// sumByNode replaces the senders' pending sums by those that begin left.
func (h *truncatedHistory) sumByNode(s *state) {
	levels, ages, stride := s.pending.levels, s.pending.ages, s.stride
	clear(levels)
	clear(ages)
	for pair, sum := range h.sums {
		if sum.level == 0 {
			continue
		}
		i, j := int(s.ends[pair][sender]), int(s.ends[pair][receiver])
		for column := 0; column < len(ages); column += stride {
			weight := s.membership[column+j]
			levels[2*column+i] += weight * sum.level
			ages[column+i] += weight * sum.age
		}
	}
}

// read fills in the sums just before each event of the window at hand, and keeps its events.
func (h *truncatedHistory) read(w *window, decay float64) {
	count := len(w.Times)
	w.decay, w.remaining = decay, kernel.Remaining(w.remaining, w.Window, decay)
	w.Level, w.Age, h.fades, h.gaps = scratch.Resize(w.Level, count), scratch.Resize(w.Age, count), scratch.Resize(h.fades, count), scratch.Resize(h.gaps, count)
	for e, pair := range w.Pairs {
		sum := &h.sums[pair]
		h.gaps[e], sum.time = w.Times[e]-sum.time, w.Times[e]
		h.fades[e] = -decay * h.gaps[e]
	}
	kernel.Exp(h.fades)
	for e, pair := range w.Pairs {
		sum := &h.sums[pair]
		w.Level[e], w.Age[e] = sum.level*h.fades[e], (sum.age+sum.level*h.gaps[e])*h.fades[e]
		sum.level, sum.age = w.Level[e]+1, w.Age[e]
	}
	if !math.IsInf(h.reach, 1) {
		h.subtractBeyondReach(w)
	}
	for _, p := range w.parts {
		for e := p.lo; e < p.hi; e++ {
			h.past = append(h.past, pastEvent{w.Times[e], w.Pairs[e], int32(p.step)})
		}
	}
}

// subtractBeyondReach takes from each event's sums the events that are out of
// its reach. Those are the last of them and all that it had before it, so
// their sums are that event's own, faded.
func (h *truncatedHistory) subtractBeyondReach(w *window) {
	// By pair: the first event within reach, and the last one beyond it or −1.
	first, beyond := slices.Repeat([]int{-1}, len(h.sums)), slices.Repeat([]int{-1}, len(h.sums))
	h.next = scratch.Resize(h.next, len(w.Pairs))
	for e, pair := range slices.Backward(w.Pairs) {
		h.next[e], first[pair] = first[pair], e
	}
	last, reach := make([]int, len(w.Pairs)), h.reach/w.decay
	for e, pair := range w.Pairs {
		for w.Times[e]-w.Times[first[pair]] > reach {
			beyond[pair], first[pair] = first[pair], h.next[first[pair]]
		}
		last[e] = beyond[pair]
		h.fades[e] = w.decay * (w.Times[max(last[e], 0)] - w.Times[e])
	}
	kernel.Exp(h.fades)
	for e, old := range slices.Backward(last) {
		switch {
		case old < 0:
		case h.next[old] == e:
			w.Level[e], w.Age[e] = 0, 0
		default:
			level := w.Level[old] + 1
			w.Level[e] -= level * h.fades[e]
			w.Age[e] -= (w.Age[old] + level*(w.Times[e]-w.Times[old])) * h.fades[e]
		}
	}
}
