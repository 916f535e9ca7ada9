package hawkes

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Grouped holds the start of a stream pair by pair, for the warm-up of the online method.
type Grouped struct{ all *eventsByPair }

// Group sorts by pair the events of consecutive windows, of which there is at least one.
func Group(network *events.Network, spec model.Spec, windows []events.Window) Grouped {
	return Grouped{group(network, spec, windows[len(windows)-1].End, [][]events.Window{windows}, 1)}
}

// Times returns the times of a pair's events.
func (g Grouped) Times(pair int32) []float64 {
	return g.all.times[g.all.start[pair]:g.all.start[pair+1]]
}

// Levels calls visit for each of some pairs with its events' levels at a decay,
// their steps, and its ∫x dt. The levels are visit's to overwrite.
func (g Grouped) Levels(pairs []int32, decay float64, visit func(pair int32, levels []float64, steps []uint16, compensator float64)) {
	var c chunk
	for _, pair := range pairs {
		g.all.excite(pair, pair+1, decay, &c)
		visit(pair, c.levels, g.all.steps[g.all.start[pair]:g.all.start[pair+1]], g.all.compensators[pair])
	}
}
