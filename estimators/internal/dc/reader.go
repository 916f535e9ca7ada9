package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/opposite"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// The sources of an event's excitation. A model without a NodeExcitation has the first alone.
const (
	fromPair = iota
	fromSender
	fromReceiver
	fromNetwork
	sources
)

// features holds the levels just before each of some events, by source.
type features struct {
	events  int
	sources []featureMatrix
}

// featureMatrix has width vectors for each run of laneCount events. Its columns have
// the weights from first on, which are numbered by term and then by rung.
type featureMatrix struct {
	first, width int
	levels       []lanes
}

// layOut makes room for the levels of a number of events.
func (f *features) layOut(terms []model.Term, rungs, events int) {
	sides := sidesOf(terms)
	if f.sources == nil {
		f.sources = []featureMatrix{{width: sides * rungs}}
		if network := slices.Index(terms, model.Network); network >= 0 {
			// The receiver's terms come last before the network's. On an undirected network they are the sender's.
			f.sources = append(f.sources, featureMatrix{first: sides * rungs, width: sides * rungs},
				featureMatrix{first: (network - sides) * rungs, width: sides * rungs}, featureMatrix{first: network * rungs, width: rungs})
		}
	}
	f.events = events
	for at := range f.sources {
		m := &f.sources[at]
		m.levels = scratch.Reuse(m.levels, vectors(events)*m.width)
	}
}

// sidesOf returns 2 where an event's direction matters, and otherwise 1.
func sidesOf(terms []model.Term) int {
	if slices.Contains(terms, model.Reply) {
		return 2
	}
	return 1
}

// reader follows a stream, on a network that may grow, and gives the features of its events.
// With [intensities] it is the fast twin of model.Intensity. The exported fields are its state in a checkpoint.
type reader struct {
	Pairs, Nodes, Network decayingSums
	// Histories holds the pairs' sums, by rung, in a checkpoint of format 1; see [reader.migrate].
	Histories []*kernel.History

	opposites opposite.Index
	visits    [3][]visit
}

// read sets f to the features of a window's events.
func (r *reader) read(f *features, net *events.Network, p *model.Params, w events.Window) {
	const eventsAtOnce = 128 // whose slots stay in the fastest cache
	terms, decays := p.Terms(net), decaysOf(p.Ladder)
	f.layOut(terms, len(decays), len(w.Times))
	slotOf := r.pairSlots(net, terms)
	for lo := 0; lo < len(w.Times); lo += eventsAtOnce {
		pairs, nodes, network := r.visits[0][:0], r.visits[1][:0], r.visits[2][:0]
		for e := lo; e < min(lo+eventsAtOnce, len(w.Times)); e++ {
			at := func(source int, slot, side int32) visit {
				m := &f.sources[source]
				return visit{slot, side, w.Times[e], m.levels[e/laneCount*m.width:], uint(e)}
			}
			pair := w.Pairs[e]
			slot, side := slotOf(pair)
			if pairs = append(pairs, at(fromPair, slot, side)); len(f.sources) > 1 {
				nodes = append(nodes, at(fromSender, net.Senders[pair], 0), at(fromReceiver, net.Receivers[pair], int32(r.Nodes.Sides-1)))
				network = append(network, at(fromNetwork, 0, 0))
			}
		}
		if r.Pairs.take(pairs, net.Pairs(), decays); len(f.sources) > 1 {
			r.Nodes.take(nodes, net.Nodes, decays)
			r.Network.take(network, 1, decays)
		}
		r.visits = [3][]visit{pairs, nodes, network}
	}
}

// pairSlots returns where each pair has its sums. With replies, a pair shares the slot of an opposite that came before it.
func (r *reader) pairSlots(net *events.Network, terms []model.Term) func(pair int32) (slot, side int32) {
	var opposites []int32
	if r.Pairs.Sides, r.Nodes.Sides, r.Network.Sides = sidesOf(terms), sidesOf(terms), 1; r.Pairs.Sides == 2 {
		opposites = r.opposites.Update(net)
	}
	return func(pair int32) (slot, side int32) {
		if opposites != nil && uint32(opposites[pair]) < uint32(pair) {
			return opposites[pair], 1
		}
		return pair, 0
	}
}

// migrate moves the sums of format 1, which ended at the given time, to their slots.
func (r *reader) migrate(net *events.Network, p *model.Params, now float64) {
	if r.Histories == nil {
		return
	}
	slotOf := r.pairSlots(net, p.Terms(net))
	D, stride := len(p.Ladder), r.Pairs.stride(len(p.Ladder))
	values := search.Widen(&r.Pairs.Values, net.Pairs()*stride)
	for pair := range int32(net.Pairs()) {
		slot, side := slotOf(pair)
		values[int(slot)*stride] = now
		for d, history := range r.Histories {
			values[int(slot)*stride+2+int(side)*(1+D)+d], _ = history.At(pair)
		}
	}
	r.Histories = nil
}

// compensators returns each rung's ∫x dt over all pairs up to a time, after the given number of events.
// Every term of a rung has the same.
func (r *reader) compensators(ladder []model.Rung, count int, now float64) []float64 {
	compensators := slices.Repeat([]float64{float64(count)}, len(ladder))
	r.Pairs.levels(now, decaysOf(ladder), func(_, _ int, levels []float64) { floats.Sub(compensators, levels) })
	return compensators
}

// levels returns the [model.Levels] at a time.
func (r *reader) levels(net *events.Network, ladder []model.Rung, now float64) [][]float64 {
	all, opposites := make([][]float64, len(ladder)), net.Opposites()
	for d := range all {
		all[d] = make([]float64, net.Pairs())
	}
	r.Pairs.levels(now, decaysOf(ladder), func(pair, side int, levels []float64) {
		if side == 1 {
			pair = int(opposites[pair])
		}
		for d := 0; d < len(levels) && pair >= 0; d++ {
			all[d][pair] += levels[d]
		}
	})
	return all
}
