package forecast

import (
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Training is what a fit may see of a [Split].
type Training struct {
	Log *events.Log

	whole *events.Network
	nodes []int // the whole log's number for each node of Log; nil if they are the same
}

// Training returns the events to fit a model to.
//
// A model of listed pairs keeps the whole log's network, as the paper's
// protocol does. In a model of all pairs every node and silent pair is
// evidence, so the network has only what the training period shows, and then
// the nodes that were known in advance.
func (s *Split) Training(kind model.Kind, known ...int) *Training {
	whole := s.log.Network
	if !kind.Parts().AllPairs {
		return &Training{Log: s.Train}
	}
	seenPair, seenNode := make([]bool, whole.Pairs()), make([]bool, whole.Nodes)
	for _, p := range s.Train.Pairs {
		seenPair[p], seenNode[whole.Senders[p]], seenNode[whole.Receivers[p]] = true, true, true
	}
	t, newNode := &Training{whole: whole}, make([]int32, whole.Nodes)
	for i, seen := range seenNode {
		if seen {
			newNode[i], t.nodes = int32(len(t.nodes)), append(t.nodes, i)
		}
	}
	for _, i := range known {
		if !seenNode[i] {
			seenNode[i], t.nodes = true, append(t.nodes, i)
		}
	}
	network, newPair := &events.Network{Nodes: len(t.nodes), Undirected: whole.Undirected, Bipartite: whole.Bipartite}, make([]int32, whole.Pairs())
	for _, i := range t.nodes {
		if whole.Bipartite {
			network.Receiving = append(network.Receiving, whole.Receiving[i])
		}
	}
	for p, seen := range seenPair {
		if seen {
			newPair[p] = int32(network.Pairs())
			network.Senders, network.Receivers = append(network.Senders, newNode[whole.Senders[p]]), append(network.Receivers, newNode[whole.Receivers[p]])
		}
	}
	t.Log = &events.Log{Network: network, Pairs: make([]int32, len(s.Train.Pairs)), Times: s.Train.Times, End: s.cut}
	for e, p := range s.Train.Pairs {
		t.Log.Pairs[e] = newPair[p]
	}
	return t
}

// Extend carries an estimate from the training network to the whole one. A node
// that the fit never saw gets the prior: the proportions of its side, and effects of 1.
func (t *Training) Extend(e *model.Estimate) *model.Estimate {
	if t.nodes == nil {
		return e
	}
	extended := e.Clone()
	extended.Membership = make([]float64, t.whole.Nodes*e.K)
	for i := range t.whole.Nodes {
		prior := extended.Membership[i*e.K:][:e.K]
		if copy(prior, e.Proportions); e.SenderK == 0 {
			continue
		}
		if t.whole.Receiving[i] {
			clear(prior[:e.SenderK])
		} else {
			clear(prior[e.SenderK:])
		}
		floats.Scale(1/floats.Sum(prior), prior)
	}
	t.place(extended.Membership, e.Membership, e.K)
	if e.Kind.Parts().NodeEffects {
		extended.Out, extended.In = slices.Repeat([]float64{1}, t.whole.Nodes), slices.Repeat([]float64{1}, t.whole.Nodes)
		t.place(extended.Out, e.Out, 1)
		t.place(extended.In, e.In, 1)
	}
	return extended
}

// place copies the training nodes' values, of a given width, to their places among all nodes'.
func (t *Training) place(all, values []float64, width int) {
	for i, node := range t.nodes {
		copy(all[node*width:], values[i*width:][:width])
	}
}

// ExtendLabels carries further labels of the training nodes, such as their main
// communities, to the whole network. A late node gets the label that is most
// common in its block under the extended estimate.
func (t *Training) ExtendLabels(labels []int, extended *model.Estimate) []int {
	if t.nodes == nil || labels == nil {
		return labels
	}
	blocks, all := extended.Labels(), make([]int, t.whole.Nodes)
	counts, common := map[[2]int]int{}, map[int]int{}
	for i, node := range t.nodes {
		block, label := blocks[node], labels[i]
		if counts[[2]int{block, label}]++; counts[[2]int{block, label}] > counts[[2]int{block, common[block]}] {
			common[block] = label
		}
	}
	for node, block := range blocks {
		all[node] = common[block]
	}
	for i, node := range t.nodes {
		all[node] = labels[i]
	}
	return all
}
