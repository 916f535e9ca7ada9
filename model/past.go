package model

import (
	"slices"

	"github.com/netpp/netpp/events"
)

// leastRemembered is how many events a [Likelihood] keeps in any case, 6 MB of them.
const leastRemembered = 1 << 19

// past keeps a stream's events while the model or the decays of a shared excitation may
// still change. An estimator spreads those decays over the span seen so far,
// so from one fit to the next a rung can stand for quite another time scale,
// and only a replay gives the excitation that the new estimate implies.
type past struct {
	events    events.Window
	kind      Kind // empty until a model has come that needs the past
	rungs     []Rung
	changedAt int // the number of events when the decays last changed
	forgotten bool
}

// follow brings an intensity's histories to the decays of p, and reports whether they changed.
func (m *past) follow(x *Intensity, network *events.Network, p *Params) bool {
	if m.kind == "" && !p.Kind.Parts().SharedExcitation && p.Density == 0 {
		return false
	}
	sameDecay := func(a, b Rung) bool { return a.Decay == b.Decay }
	changed := m.kind != p.Kind || p.Kind.Parts().SharedExcitation && !slices.EqualFunc(m.rungs, p.Ladder, sameDecay)
	switch count := len(m.events.Times); {
	case changed && m.forgotten:
		x.carryOver(m.rungs, p.Rungs())
	case changed:
		x.Replay(network, p, m.events)
		m.changedAt = count
	case count > max(leastRemembered, 2*m.changedAt):
		m.events, m.forgotten = events.Window{}, true
	}
	m.kind, m.rungs = p.Kind, append(m.rungs[:0], p.Rungs()...)
	return changed
}

func (m *past) add(w events.Window) {
	if m.kind != "" && !m.forgotten {
		m.events.Pairs, m.events.Times, m.events.End = append(m.events.Pairs, w.Pairs...), append(m.events.Times, w.Times...), w.End
	}
}
