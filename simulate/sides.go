package simulate

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// side is a run of nodes with the communities that they can be in, from first up to end.
type side struct{ nodes, first, end int }

// sides returns the senders and the receivers, or one side that holds all nodes.
func (s Settings) sides() []side {
	if s.Receivers == 0 {
		return []side{{s.Nodes, 0, s.Truth.K}}
	}
	return []side{{s.Nodes - s.Receivers, 0, s.Truth.SenderK}, {s.Receivers, s.Truth.SenderK, s.Truth.K}}
}

func (s Settings) sideOf(community int) side {
	sides := s.sides()
	if community < sides[0].end {
		return sides[0]
	}
	return sides[1]
}

// shares returns the share of the side's nodes that is in each of the K communities.
func (s side) shares(p *model.Params) []float64 {
	if s.end-s.first == p.K {
		return p.Proportions
	}
	shares, own := make([]float64, p.K), p.Proportions[s.first:s.end]
	floats.ScaleTo(shares[s.first:s.end], 1/floats.Sum(own), own)
	return shares
}

// another draws one of the side's communities other than k.
func (s side) another(rng *rand.Rand, k int) int {
	count := s.end - s.first
	return s.first + (k-s.first+1+rng.IntN(count-1))%count
}

func (s Settings) checkSides() error {
	switch {
	case s.Receivers == 0 && s.Truth.SenderK == 0:
		return nil
	case s.Receivers < 1 || s.Receivers >= s.Nodes:
		return fmt.Errorf("on a two-sided network from 1 to %d of the %d nodes must be receivers, got %d", s.Nodes-1, s.Nodes, s.Receivers)
	case s.Truth.SenderK == 0:
		return errors.New("a two-sided network needs the number of the senders' communities")
	case s.Undirected:
		return errors.New("a two-sided network cannot be undirected")
	}
	for at, side := range s.sides() {
		name, count := [2]string{"senders", "receivers"}[at], side.end-side.first
		switch {
		case side.nodes < count && s.Given == nil:
			return fmt.Errorf("%d communities of %s need at least as many nodes, got %d", count, name, side.nodes)
		case floats.Sum(s.Truth.Proportions[side.first:side.end]) == 0:
			return fmt.Errorf("the proportions of the %s must not all be 0", name)
		case s.SwitchShare > 0 && count < 2:
			return fmt.Errorf("a switch needs 2 or more communities on each side, but the %s have 1", name)
		}
	}
	return nil
}

// divide marks the receivers, and makes the truth's proportions shares of all nodes.
func (w *World) divide() {
	s := &w.settings
	for _, k := range w.Labels {
		w.Network.Receiving = append(w.Network.Receiving, k >= s.Truth.SenderK)
	}
	w.Truth.Proportions = make([]float64, s.Truth.K)
	for _, side := range s.sides() {
		floats.AddScaled(w.Truth.Proportions, float64(side.nodes)/float64(s.Nodes), side.shares(&s.Truth))
	}
}

// bySide lists the senders and the receivers of a two-sided network.
func bySide(net *events.Network) (senders, receivers []int32) {
	for i, receives := range net.Receiving {
		if receives {
			receivers = append(receivers, int32(i))
		} else {
			senders = append(senders, int32(i))
		}
	}
	return senders, receivers
}
