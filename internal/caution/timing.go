package caution

import (
	"cmp"
	"slices"

	"github.com/netpp/netpp/events"
)

// keptGaps is enough to hold every gap that takes up longGap of the time.
const keptGaps = int(1 / longGap)

// Timing sums up the times of consecutive windows in constant memory. Streams
// save it in their checkpoints, so its fields must keep their names.
type Timing struct {
	Start, End float64 // of the windows
	// First and Latest are the times of events, once there are any.
	First, Latest float64
	// Tied counts the events that share their time with another on their pair,
	// and Instants the distinct times.
	Events, Tied, Instants int64
	Gaps                   []Gap // the longest that an event has ended, longest first
}

// Gap is a time without events.
type Gap struct {
	From, To float64
	Before   int64 // the number of earlier events
}

func (g Gap) length() float64 { return g.To - g.From }

// Add takes the next window.
func (t *Timing) Add(w events.Window) {
	if t.End == 0 {
		t.Start, t.Latest = w.Start, w.Start
	}
	if t.End = w.End; t.Events == 0 && len(w.Times) > 0 {
		t.First = w.Times[0]
	}
	var pairs []int32
	for from, to := 0, 0; from < len(w.Times); from = to {
		for to < len(w.Times) && w.Times[to] == w.Times[from] {
			to++
		}
		if to-from > 1 {
			pairs = append(pairs[:0], w.Pairs[from:to]...)
			t.Tied += repeated(pairs)
		}
		t.keep(Gap{t.Latest, w.Times[from], t.Events})
		t.Latest, t.Events, t.Instants = w.Times[from], t.Events+int64(to-from), t.Instants+1
	}
}

// keep enters a gap if it is among the longest.
func (t *Timing) keep(gap Gap) {
	if len(t.Gaps) == keptGaps && gap.length() <= t.Gaps[keptGaps-1].length() {
		return
	}
	at, _ := slices.BinarySearchFunc(t.Gaps, gap, func(a, b Gap) int { return cmp.Compare(b.length(), a.length()) })
	t.Gaps = slices.Insert(t.Gaps, at, gap)[:min(len(t.Gaps)+1, keptGaps)]
}

// repeated sorts pairs, and counts the entries that are not alone.
func repeated(pairs []int32) (n int64) {
	slices.Sort(pairs)
	for e, pair := range pairs {
		if e > 0 && pairs[e-1] == pair || e+1 < len(pairs) && pairs[e+1] == pair {
			n++
		}
	}
	return n
}
