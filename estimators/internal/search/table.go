// Package search finds communities from statistics of pairs. It serves batch
// and incremental, for every model.
//
// A model enters as a [Table]: a few numbers for each pair, in which the
// pair's log-likelihood is linear, with weights that depend on its block. For
// the Poisson models the numbers are counts by step, and that is exact. Hawkes
// adds bins of the excitation at which events came. A [Fit] runs EM on a
// table, by mean field or by belief propagation. A [Search] gives it starts,
// splits and merges communities, and chooses how many there are.
package search

import (
	"math"
	"slices"
	"sync"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/belief"
	"github.com/netpp/netpp/internal/parallel"
	"gonum.org/v1/gonum/floats"
)

// Statistics is what a model knows of its pairs.
type Statistics struct {
	Network *events.Network
	// Exposure is the time observed in each step.
	Exposure []float64
	// Counts holds events by step, and with Levels by step and then by bin.
	Counts []Layer
	// Levels is the excitation x in each bin, for a model with an excitation
	// for each block. Compensator is then each pair's ∫x dt.
	Levels      []float64
	Compensator Layer
	// Out and In, if set, let every pair of nodes have events, at its block's
	// rate times Out[i]·In[j].
	Out, In []float64
	// Prior is the number of events at the mean rate added to each block and step.
	Prior float64
	// Completed says that the pairs which can have events are not known: each
	// pair of nodes is one of them with a probability ρ, which is fitted too.
	Completed bool
}

// The features of a pair.
const (
	allPairsFeature    = iota // Out[i]·In[j], for every pair of nodes; it has no layer
	listedFeature             // 1, for each listed pair; if they are completed, for each with an event
	compensatorFeature        // ∫x dt
	countFeature              // the first of the counts
)

// Table is [Statistics] with what a search works out from them. Each part is
// built when it is first needed, in the memory of the last.
type Table struct {
	// Workers is how many goroutines a large table's fits may use. No result depends on it.
	Workers int
	Statistics
	nodes         int
	sideNodes     [2]int    // the senders and the receivers of a two-sided network
	layers        []Layer   // by feature
	totals        []float64 // by feature
	mean, logMean float64   // events for each pair and unit of time
	pooled        values    // of one block for all pairs
	listed        Layer

	index
	graph               belief.Graph
	indexOnce, linkOnce *sync.Once
}

// Build takes new statistics of a network, which is the last one or has grown from it. Fits made before are void.
func (t *Table) Build(s Statistics) {
	net := s.Network
	t.Statistics, t.nodes, t.indexOnce, t.linkOnce = s, net.Nodes, new(sync.Once), new(sync.Once)
	t.sideNodes = [2]int{}
	for i := range t.nodes {
		t.sideNodes[t.sideOf(i)]++
	}
	t.layers = append([]Layer{{}, {}, s.Compensator}, s.Counts...)
	switch {
	case s.Completed:
		t.complete()
	case s.Out == nil:
		missing := net.Pairs() - len(t.listed.Pairs)
		t.listed = Layer{Pairs: slices.Grow(t.listed.Pairs, missing), Values: slices.Grow(t.listed.Values, missing)}
		for pair := len(t.listed.Pairs); pair < net.Pairs(); pair++ {
			t.listed.Add(int32(pair), 1)
		}
		t.layers[listedFeature] = t.listed
	}
	t.totals = make([]float64, len(t.layers))
	for feature, layer := range t.layers {
		t.totals[feature] = parallel.Sums(t.Workers, len(layer.Values), 1, func(lo, hi int, sum []float64) {
			total := 0.0
			for _, value := range layer.Values[lo:hi] {
				total += float64(value)
			}
			sum[0] = total
		})[0]
	}
	if t.allPairs() {
		t.totals[allPairsFeature] = (floats.Sum(t.Out)*floats.Sum(t.In) - floats.Dot(t.Out, t.In)) * t.weight()
	}
	t.mean = 1
	if exposure := t.totals[t.sizeFeature()] * floats.Sum(t.Exposure); exposure > 0 {
		t.mean = max(floats.Sum(t.totals[countFeature:]), 1) / exposure
	}
	t.logMean, t.pooled = math.Log(t.mean), newValues(t, 1, t.firstDensity())
	t.pooled.fit(t, [][]float64{floats.ScaleTo(slices.Clone(t.totals), 1/t.weight(), t.totals)})
}

// byPair returns each pair's total count.
func (t *Table) byPair() []float32 {
	counts := make([]float32, t.Network.Pairs())
	for _, layer := range t.Counts {
		for at, pair := range layer.Pairs {
			counts[pair] += layer.Values[at]
		}
	}
	return counts
}

func (t *Table) linked() *belief.Graph {
	t.linkOnce.Do(func() {
		t.graph.Workers = t.Workers
		t.graph.Build(t.Network, t.layers, t.Out, t.In)
	})
	return &t.graph
}

// Size returns about how many operations one sweep over the table takes.
func (t *Table) Size() int {
	size := t.nodes
	for _, layer := range t.layers {
		size += 2 * len(layer.Pairs)
	}
	return size
}

// MeanRate returns the events for each pair and unit of time, as if there were at least one.
func (t *Table) MeanRate() float64 { return t.mean }

func (t *Table) allPairs() bool    { return t.Out != nil }
func (t *Table) nodeEffects() bool { return t.Out != nil && !t.Completed }

// sizeFeature is the feature that the integral of the baseline multiplies.
func (t *Table) sizeFeature() int {
	if t.nodeEffects() {
		return allPairsFeature
	}
	return listedFeature
}

// sides is the number of ways in which a node can be on a pair.
func (t *Table) sides() int {
	if t.Network.Undirected {
		return 1
	}
	return 2
}

// weight corrects sums over ordered pairs, which meet an undirected pair twice.
func (t *Table) weight() float64 { return float64(t.sides()) / 2 }

func (t *Table) sideOf(node int) int { return sideOf(t.Network, node) }

// sideOf is 1 for a receiver of a two-sided network, and 0 for any other node.
func sideOf(net *events.Network, node int) int {
	if net.Bipartite && net.Receiving[node] {
		return 1
	}
	return 0
}

// Fewest returns the number of communities that tells no nodes apart: one, or one for each side.
func Fewest(net *events.Network) int {
	if net.Bipartite {
		return 2
	}
	return 1
}

// Effects returns effects of 1, but 0 for what a node of a two-sided network cannot do.
func Effects(net *events.Network) (out, in []float64) {
	out, in = slices.Repeat([]float64{1}, net.Nodes), slices.Repeat([]float64{1}, net.Nodes)
	for i := 0; net.Bipartite && i < net.Nodes; i++ {
		in[i] = float64(sideOf(net, i))
		out[i] = 1 - in[i]
	}
	return out, in
}
