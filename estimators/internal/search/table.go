// Package search finds communities from statistics of pairs. It is the one
// driver behind batch and incremental, for every model.
//
// A model enters as a [Table]: a few numbers for each pair, in which the
// pair's log-likelihood is linear, with weights that depend on its block. For
// the Poisson models the numbers are counts by step, and that is exact. Hawkes
// adds bins of the excitation at which events came. A [Fit] runs variational
// EM on a table, and a [Search] gives it starts, splits and merges
// communities, and chooses how many there are.
package search

import (
	"github.com/netpp/netpp/events"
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
}

// The features of a pair, in the order of a table's runs.
const (
	sizeFeature        = iota // 1, or Out[i]·In[j]
	compensatorFeature        // ∫x dt
	countFeature              // the first of the counts
)

// Table is [Statistics] indexed by node.
type Table struct {
	Statistics
	nodes int
	mean  float64 // events for each pair and unit of time

	// Node i sends in runs[first[2i]:first[2i+1]] and receives in the runs after.
	// On an undirected network both ends of a pair send.
	first   []int32
	runs    []run
	entries []entry
	cursors []cursor
}

// run holds one feature of the pairs on one side of a node.
type run struct {
	slot   int32 // 2·feature + side
	lo, hi int32 // in entries
}

type entry struct {
	other int32
	value float32
}

type cursor struct{ run, entry, slot int32 }

// resize returns n values of no given content, in x's memory if that holds them.
func resize[T any](x []T, n int) []T {
	if n > cap(x) {
		// Statistics that have grown once will grow again.
		return make([]T, n, n+min(n, cap(x))/2)
	}
	return x[:n]
}

// Build indexes new statistics in the table's memory. Fits made before are void.
func (t *Table) Build(s Statistics) {
	t.Statistics, t.nodes = s, s.Network.Nodes
	t.cursors = resize(t.cursors, 2*t.nodes)
	clear(t.cursors)
	t.eachLayer(t.count)
	t.first = resize(t.first, len(t.cursors)+1)
	var total cursor
	for at, c := range t.cursors {
		t.first[at], t.cursors[at] = total.run, total
		total.run, total.entry = total.run+c.run, total.entry+c.entry
	}
	t.first[len(t.cursors)] = total.run
	t.runs, t.entries = resize(t.runs, int(total.run)), resize(t.entries, int(total.entry))
	t.eachLayer(t.place)
	end := total.entry
	for r := len(t.runs) - 1; r >= 0; r-- {
		t.runs[r].hi, end = end, t.runs[r].lo
	}
	t.mean = t.meanRate()
}

// eachLayer visits each feature from both ends of its pairs. The size feature has no layer.
func (t *Table) eachLayer(visit func(slot int32, layer *Layer, own, other []int32)) {
	net := t.Network
	for feature := range t.features() {
		var layer *Layer
		switch {
		case feature >= countFeature:
			layer = &t.Counts[feature-countFeature]
		case feature == compensatorFeature:
			layer = &t.Compensator
		case t.complete():
			continue
		}
		visit(int32(2*feature), layer, net.Senders, net.Receivers)
		visit(int32(2*feature+t.sides()-1), layer, net.Receivers, net.Senders)
	}
}

// count finds how many runs and entries each side of each node has. A cursor
// holds 1 + the slot of its open run.
func (t *Table) count(slot int32, layer *Layer, own, _ []int32) {
	cursors := t.cursors[min(int(slot&1), len(t.cursors)):]
	note := func(node int32) {
		c := &cursors[2*node]
		c.entry++
		if c.slot != slot+1 {
			c.run, c.slot = c.run+1, slot+1
		}
	}
	if layer == nil {
		for _, node := range own {
			note(node)
		}
		return
	}
	for _, pair := range layer.Pairs {
		note(own[pair])
	}
}

func (t *Table) place(slot int32, layer *Layer, own, other []int32) {
	cursors, entries, runs := t.cursors[min(int(slot&1), len(t.cursors)):], t.entries, t.runs
	put := func(node int32, e entry) {
		c := &cursors[2*node]
		if c.slot != slot+1 {
			runs[c.run] = run{slot: slot, lo: c.entry}
			c.run, c.slot = c.run+1, slot+1
		}
		entries[c.entry] = e
		c.entry++
	}
	if layer == nil {
		for pair, node := range own {
			put(node, entry{other[pair], 1})
		}
		return
	}
	for at, pair := range layer.Pairs {
		put(own[pair], entry{other[pair], layer.Values[at]})
	}
}

func (t *Table) meanRate() float64 {
	count := 0.0
	for _, layer := range t.Counts {
		for _, value := range layer.Values {
			count += float64(value)
		}
	}
	size := float64(t.Network.Pairs())
	if t.complete() {
		size = (floats.Sum(t.Out)*floats.Sum(t.In) - floats.Dot(t.Out, t.In)) * t.weight()
	}
	if exposure := size * floats.Sum(t.Exposure); exposure > 0 {
		return max(count, 1) / exposure
	}
	return 1
}

// Size returns about how many operations one sweep over the table takes.
func (t *Table) Size() int { return len(t.entries) + t.nodes }

// MeanRate returns the events for each pair and unit of time, as if there were at least one.
func (t *Table) MeanRate() float64 { return t.mean }

func (t *Table) features() int  { return countFeature + len(t.Counts) }
func (t *Table) complete() bool { return t.Out != nil }

func (t *Table) sides() int {
	if t.Network.Undirected {
		return 1
	}
	return 2
}

// weight corrects sums over ordered pairs, which meet an undirected pair twice.
func (t *Table) weight() float64 { return float64(t.sides()) / 2 }
