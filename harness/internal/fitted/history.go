package fitted

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/netpp/netpp/events"
)

const (
	// sampleSize is enough events to draw activity over time from.
	sampleSize = 100_000
	// Changes of label are thinned beyond mostChanges, or changesPerNode for each node if that is more.
	mostChanges, changesPerNode = 1 << 19, 16
)

// History is what a stream keeps of its past for its folder, in bounded
// memory. It is saved in checkpoints, so its fields must keep their names.
type History struct {
	// Start is the time from which it has been kept, and Events counts those since.
	Start  float64
	Events int64
	// Pairs and Times are a uniform sample of the events, in no order.
	Pairs []int32
	Times []float64
	// PairEvents counts all events by pair.
	PairEvents []int64
	// Changes are in order of time. Thinned says that some short-lived ones are gone.
	Changes []Change
	Thinned bool
}

// Change gives a node a community, numbered by side, from a time on.
type Change struct {
	Node      int
	Time      float64
	Community int
	// Switch says that the monitor took it for a real move, and not for a corrected guess.
	Switch bool
}

// Add takes a window, and the changes of label that followed it.
func (h *History) Add(w events.Window, network *events.Network, changes []Change) {
	h.PairEvents = append(h.PairEvents, make([]int64, network.Pairs()-len(h.PairEvents))...)
	var random rand.PCG
	for e, pair := range w.Pairs {
		h.PairEvents[pair]++
		if h.Events++; h.Events <= sampleSize {
			h.Pairs, h.Times = append(h.Pairs, pair), append(h.Times, w.Times[e])
			continue
		}
		// Reservoir sampling (Vitter 1985). Seeding by the event's number leaves no generator to save.
		random.Seed(uint64(h.Events), uint64(h.Events)*0x9e3779b97f4a7c15)
		if at := random.Uint64() % uint64(h.Events); at < sampleSize {
			h.Pairs[at], h.Times[at] = pair, w.Times[e]
		}
	}
	h.Changes = append(h.Changes, changes...)
	if limit := max(mostChanges, changesPerNode*network.Nodes); len(h.Changes) > limit {
		h.thin(network.Nodes, limit/2/network.Nodes)
	}
}

// thin cuts the time so far into periods, and keeps each node's last change in
// each. That one is a switch if any of the period's was.
func (h *History) thin(nodes, periods int) {
	length := (h.Changes[len(h.Changes)-1].Time - h.Start) / float64(periods)
	period := func(c Change) int { return min(int((c.Time-h.Start)/length), periods-1) }
	next, kept := make([]int, nodes), make([]Change, 0, len(h.Changes)/2) // next is 1 + a place in kept
	for _, c := range slices.Backward(h.Changes) {
		if at := next[c.Node] - 1; at >= 0 && period(kept[at]) == period(c) {
			kept[at].Switch = kept[at].Switch || c.Switch
		} else {
			kept = append(kept, c)
			next[c.Node] = len(kept)
		}
	}
	slices.Reverse(kept)
	h.Changes, h.Thinned = kept, true
}

func (f *Fit) changeColumns() []column {
	changes := f.History.Changes
	columns := []column{
		{"time", func(c int) string { return f.clock.Format(changes[c].Time) }},
		{"node", func(c int) string { return CSVName(f.Names[changes[c].Node]) }},
		{"community", func(c int) string { return strconv.Itoa(changes[c].Community) }},
		{"switch", func(c int) string { return strconv.FormatBool(changes[c].Switch) }},
	}
	if f.Bipartite {
		columns = append(columns, column{"side", func(c int) string { return f.sideOf(changes[c].Node).noun }})
	}
	return columns
}
