package method

import "github.com/netpp/netpp/model"

// Size holds what the cost of a fit grows with.
type Size struct {
	Spec                               model.Spec
	Nodes, Pairs, Events, End, Windows float64
}

// Cost is a rough time on one core, and the memory at the peak beside the
// events themselves. It is the same on every machine, so that all deal the
// same shards.
type Cost struct{ Nanoseconds, Bytes float64 }

// EventBytes is the memory of an event in a log.
const EventBytes = 12

// ByModel picks the figure for a model without excitation, with one for each block, or with a shared one.
// A model that is yet to be chosen counts as the last.
func (s Size) ByModel(none, byBlock, shared float64) float64 {
	switch parts := s.Spec.Kind.Parts(); {
	case parts.NodeExcitation:
		return shared * 7 / 2 // the terms of the intensity at each decay
	case parts.SharedExcitation || s.Spec.Kind == model.Auto:
		return shared
	case parts.BlockExcitation:
		return byBlock
	}
	return none
}

// communities returns K, or a typical one where it is yet to be chosen.
func (s Size) communities() float64 {
	if s.Spec.K == 0 {
		return 8
	}
	return float64(s.Spec.K)
}

func (s Size) nodeBytes() float64 {
	return s.Nodes * (200 + 8*s.communities()*(8+2*float64(s.Spec.Steps)))
}

// search is the cost of the search for communities that batch and incremental share.
func (s Size) search() Cost {
	steps := float64(s.Spec.Steps)
	time := s.Pairs * s.communities() * (steps + s.ByModel(1, 6, 6)) * 100
	if s.Spec.K == 0 {
		time *= 2
	}
	return Cost{time, s.nodeBytes() + s.Pairs*(70+4*s.communities()+60*steps+s.ByModel(0, 300, 400))}
}
