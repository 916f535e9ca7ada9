package model

import "github.com/netpp/netpp/events"

// NodeCompensator is the integral of the terms that a NodeExcitation adds to each pair's intensity.
type NodeCompensator struct {
	// AtEvents holds it up to each event, for that event's pair and averaged over its blocks.
	AtEvents []float64
	// Up to the end, the pair from i to j in block (k, l) has
	//
	//	ā[block]·(Sending[i·K + k]·In[j] + Out[i]·Receiving[j·K + l])
	Sending, Receiving []float64
}

// NewNodeCompensator follows a log. It returns nil for a model without a NodeExcitation.
func NewNodeCompensator(log *events.Log, e *Estimate) *NodeCompensator {
	if !e.Kind.Parts().NodeExcitation {
		return nil
	}
	var x Intensity
	x.Assume(log.Network, e)
	n, c := &x.nodes, &NodeCompensator{AtEvents: make([]float64, 0, len(log.Times))}
	counts := make([]float64, len(n.otherRole)) // by slot, of the events before the instant at hand
	for _, part := range e.Parts(log.Window()) {
		x.advanceNodes(part)
		counted := 0
		for event, pair := range part.Pairs {
			for ; n.entries.Times[counted] < part.Times[event]; counted++ {
				counts[n.entries.Pairs[counted]]++
			}
			chances, total := n.partners.meanChances(int(log.Network.Senders[pair]), int(log.Network.Receivers[pair])), 0.0
			slots := n.entries.Pairs[sources*event:]
			for r, rung := range e.Ladder {
				// ∫x dt is the number of events so far less their level.
				same, other := n.readings[r].Level[sources*event:], n.readings[r].Reply[sources*event:]
				for role, weights := range rung.nodeWeights() {
					total += chances[role] * (weights[role]*(counts[slots[role]]-same[role]) + weights[1-role]*(counts[slots[role]^1]-other[role]))
				}
				total += chances[wholeNetwork] * rung.Network * (counts[networkSlot] - same[wholeNetwork])
			}
			c.AtEvents = append(c.AtEvents, total)
		}
		for _, at := range n.entries.Pairs[counted:] {
			counts[at]++
		}
	}
	byNode, network := x.offspring()
	p := n.partners
	for at := range p.membership {
		i := at / e.K
		c.Sending = append(c.Sending, byNode[sending][i]/p.choices[sending][at]+p.effects[sending][i]*network*p.directions/p.total)
		c.Receiving = append(c.Receiving, byNode[receiving][i]/p.choices[receiving][at])
	}
	return c
}
