package model

import (
	"fmt"
	"slices"

	"github.com/netpp/netpp/events"
)

// Rung is the shared excitation at one decay. Each weight is the mean number
// of events that an event from A to B brings directly.
type Rung struct {
	Decay float64
	// Self is for events from A to B, and Reply for events from B to A.
	Self, Reply float64
	// A model with a NodeExcitation has the rest: events from A, from B, to B and
	// to A. The partner is chosen in proportion to the mean baseline.
	SenderSends, ReceiverSends, ReceiverReceives, SenderReceives float64
	// EitherEnd takes the place of those four on an undirected network. Half of it goes to each end.
	EitherEnd float64
	// Network is for events on any pair, chosen in proportion to the mean baseline.
	Network float64
}

// Term is one weight of a [Rung].
type Term int

// The terms.
const (
	Self Term = iota
	Reply
	SenderSends
	ReceiverSends
	ReceiverReceives
	SenderReceives
	EitherEnd
	Network
)

var termNames = [...]string{"self", "reply", "sender_sends", "receiver_sends", "receiver_receives", "sender_receives", "either_end", "network"}

// String returns the term's key in studies and results.
func (t Term) String() string { return termNames[t] }

// Weight returns the term's place in a rung.
func (t Term) Weight(r *Rung) *float64 {
	return [...]*float64{&r.Self, &r.Reply, &r.SenderSends, &r.ReceiverSends, &r.ReceiverReceives, &r.SenderReceives, &r.EitherEnd, &r.Network}[t]
}

// Total returns the sum of the rung's weights.
func (r Rung) Total() float64 {
	return r.Self + r.Reply + r.SenderSends + r.ReceiverSends + r.ReceiverReceives + r.SenderReceives + r.EitherEnd + r.Network
}

// A node's roles in an event.
const (
	sending = iota
	receiving
)

// nodeWeights returns the weights by a node's role in the new event, and then by its role in
// the earlier one. An undirected event counts as sent and as received at both of its ends.
func (r Rung) nodeWeights() [2][2]float64 {
	return [2][2]float64{{r.SenderSends + r.EitherEnd/2, r.ReceiverSends}, {r.SenderReceives, r.ReceiverReceives + r.EitherEnd/2}}
}

// Terms lists the weights that each of the model's [Params.Rungs] has on a network. The others are 0.
func (s Spec) Terms(network *events.Network) []Term {
	pair, nodes := []Term{Self, Reply}, []Term{SenderSends, ReceiverSends, ReceiverReceives, SenderReceives, Network}
	switch {
	case network.Undirected:
		pair, nodes = pair[:1], []Term{EitherEnd, Network}
	case network.Bipartite:
		pair, nodes = pair[:1], []Term{SenderSends, ReceiverReceives, Network}
	}
	switch parts := s.Kind.Parts(); {
	case parts.NodeExcitation:
		return append(pair, nodes...)
	case parts.SharedExcitation:
		return pair
	case parts.BlockExcitation:
		return pair[:1]
	}
	return nil
}

// CheckTerms reports a weight that the model cannot have on a network.
func (p *Params) CheckTerms(network *events.Network) error {
	shape, terms := "a directed", p.Terms(network)
	if network.Undirected {
		shape = "an undirected"
	} else if network.Bipartite {
		shape = "a two-sided"
	}
	for _, rung := range p.Ladder {
		for term := range Term(len(termNames)) {
			switch {
			case *term.Weight(&rung) == 0 || slices.Contains(terms, term):
			case term == Reply:
				return fmt.Errorf("%s network has no replies, so every reply weight must be 0", shape)
			default:
				return fmt.Errorf("on %s network %s has the weights %v, so every %s weight must be 0", shape, p.Kind, terms, term)
			}
		}
	}
	return nil
}
