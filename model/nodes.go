package model

import (
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// The events of the whole network, and those of each node in each role, have
// their decaying sums in the slots of a kernel.History, as if they were pairs.
// An event enters three slots: its sender's, its receiver's and the network's.
const (
	wholeNetwork = 2 // after the two roles
	sources      = 3
	networkSlot  = 0
)

// slot returns the slot of a node in a role. An undirected network uses one for both.
func slot(network *events.Network, node int32, role int) int32 {
	if network.Undirected {
		role = sending
	}
	return 2 + 2*node + int32(role)
}

// nodeExcitation is the part of an [Intensity] that a NodeExcitation adds.
type nodeExcitation struct {
	present   bool
	partners  *partners
	entries   events.Window
	otherRole []int32           // by slot
	readings  []kernel.Readings // by rung; Level is for the node's role in the event, and Reply for its other role
	drives    [][sources]float64
	// unspent holds, by rung and slot, the level at the last call of Assume plus the events since.
	unspent [][]float64
}

// Assume gives the intensity the memberships by which excited nodes choose their
// partners. A model with a NodeExcitation needs it before [Intensity.At], and
// again whenever the estimate changes or nodes join. Other models ignore it.
func (x *Intensity) Assume(network *events.Network, e *Estimate) {
	if !e.Kind.Parts().NodeExcitation {
		return
	}
	x.prepare(network, &e.Params)
	x.nodes.partners, x.nodes.unspent = newPartners(network, &e.Params, e.Membership), make([][]float64, len(e.Ladder))
	for r := range e.Ladder {
		x.nodes.unspent[r] = levelsOf(x.NodeHistories[r], len(x.nodes.otherRole))
	}
}

func (x *Intensity) prepareNodes() {
	n := &x.nodes
	for len(x.NodeHistories) < len(x.params.Ladder) {
		x.NodeHistories = append(x.NodeHistories, new(kernel.History))
	}
	n.readings = append(n.readings, make([]kernel.Readings, max(0, len(x.NodeHistories)-len(n.readings)))...)
	for len(n.otherRole) < 2+2*x.network.Nodes {
		n.otherRole = append(n.otherRole, int32(len(n.otherRole)^1))
	}
}

func (x *Intensity) advanceNodes(part events.Window) {
	n, net := &x.nodes, x.network
	slots, times := n.entries.Pairs[:0], n.entries.Times[:0]
	for e, pair := range part.Pairs {
		slots = append(slots, slot(net, net.Senders[pair], sending), slot(net, net.Receivers[pair], receiving), networkSlot)
		times = append(times, part.Times[e], part.Times[e], part.Times[e])
	}
	n.entries = events.Window{Start: part.Start, End: part.End, Pairs: slots, Times: times}
	n.drives = slices.Grow(n.drives[:0], len(part.Pairs))[:len(part.Pairs)]
	clear(n.drives)
	for r, rung := range x.params.Ladder {
		readings, weights := &n.readings[r], rung.nodeWeights()
		readings.Opposite = n.otherRole
		x.NodeHistories[r].Advance(n.entries, len(n.otherRole), rung.Decay, readings)
		for e := range n.drives {
			same, other := readings.Level[sources*e:], readings.Reply[sources*e:]
			for role, weight := range weights {
				n.drives[e][role] += rung.Decay * (weight[role]*same[role] + weight[1-role]*other[role])
			}
			n.drives[e][wholeNetwork] += rung.Decay * rung.Network * same[wholeNetwork]
		}
	}
	for _, unspent := range n.unspent {
		for _, at := range slots {
			unspent[at]++
		}
	}
}

// appendExcitations appends one node term's excitation at each rung.
func (n *nodeExcitation) appendExcitations(dst []float64, term Term, rungs []Rung, event int, chances [sources]float64) []float64 {
	for r, rung := range rungs {
		same, other := n.readings[r].Level[sources*event:], n.readings[r].Reply[sources*event:]
		dst = append(dst, rung.Decay*[...]float64{
			SenderSends:      chances[sending] * same[sending],
			ReceiverSends:    chances[sending] * other[sending],
			ReceiverReceives: chances[receiving] * same[receiving],
			SenderReceives:   chances[receiving] * other[receiving],
			EitherEnd:        (chances[sending]*same[sending] + chances[receiving]*same[receiving]) / 2,
			Network:          chances[wholeNetwork] * same[wholeNetwork],
		}[term])
	}
	return dst
}

// offspring returns the events that each node, by role, and the network are
// expected to have brought on chosen pairs since the last call of Assume.
func (x *Intensity) offspring() (byNode [2][]float64, network float64) {
	net := x.network
	byNode = [2][]float64{make([]float64, net.Nodes), make([]float64, net.Nodes)}
	for r, rung := range x.params.Ladder {
		compensators := levelsOf(x.NodeHistories[r], len(x.nodes.otherRole))
		floats.SubTo(compensators, x.nodes.unspent[r], compensators)
		for role, weights := range rung.nodeWeights() {
			for i := range int32(net.Nodes) {
				byNode[role][i] += weights[sending]*compensators[slot(net, i, sending)] + weights[receiving]*compensators[slot(net, i, receiving)]
			}
		}
		network += rung.Network * compensators[networkSlot]
	}
	return byNode, network
}

// SubtractChoices subtracts from evidence[i·K + k] how often the other nodes and the network
// are expected to have chosen node i since the last call of Assume, were it in community k.
// That is the part of the integral of a NodeExcitation that depends on k. The effect
// of one node's community on the others' total of choices is left out.
func (x *Intensity) SubtractChoices(evidence []float64) {
	if !x.nodes.present {
		return
	}
	c := x.nodes.partners
	byNode, network := x.offspring()
	for role := range int(2 / c.directions) {
		perChoice := make([]float64, x.network.Nodes)
		for at, weight := range c.membership {
			if j := at / c.K; weight > 0 {
				perChoice[j] += weight * byNode[1-role][j] / c.choices[1-role][at]
			}
		}
		for at, chosen := range c.overOthers(role, perChoice) {
			evidence[at] -= c.effects[role][at/c.K] * (chosen + network*c.directions*c.choices[role][at]/c.total)
		}
	}
}

func levelsOf(history *kernel.History, count int) []float64 {
	levels := make([]float64, count)
	for at := range levels {
		levels[at], _ = history.At(int32(at))
	}
	return levels
}
