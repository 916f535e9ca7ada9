package search

import (
	"math/bits"

	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/internal/vector"
)

// index lists a table's statistics by node. Node i sends in
// runs[first[2i]:first[2i+1]] and receives in the runs after. On an undirected
// network both ends of a pair send.
type index struct {
	first   []int32
	runs    []run
	entries []vector.Term // each is the other end and the value
	cursors [2][]cursor   // by side and node
	grouped []ownEntry
	waves   *parallel.Waves
}

// run holds one feature of the pairs on one side of a node.
type run struct {
	slot   int32 // 2·feature + side
	lo, hi int32 // in entries
}

type cursor struct{ run, entry, slot int32 }

func (t *Table) buildIndex() {
	for side := range t.cursors {
		t.cursors[side] = scratch.Reuse(t.cursors[side], t.nodes)
		clear(t.cursors[side])
	}
	parallel.Each(min(t.Workers, t.Size()>>20), 2, func(side int) {
		t.eachLayer(func(slot int32, layer *Layer, own, _ []int32) {
			if int(slot&1) == side {
				t.count(slot, layer, own)
			}
		})
	})
	t.first = scratch.Reuse(t.first, 2*t.nodes+1)
	var total cursor
	for at := range 2 * t.nodes {
		c := &t.cursors[at%2][at/2]
		t.first[at], *c, total = total.run, total, cursor{run: total.run + c.run, entry: total.entry + c.entry}
	}
	t.first[2*t.nodes] = total.run
	t.runs, t.entries = scratch.Reuse(t.runs, int(total.run)), scratch.Reuse(t.entries, int(total.entry))
	t.eachLayer(t.place)
	end := total.entry
	for r := len(t.runs) - 1; r >= 0; r-- {
		t.runs[r].hi, end = end, t.runs[r].lo
	}
	if t.waves = nil; !t.allPairs() {
		t.waves = parallel.NewWaves(t.nodes, t.Network.Senders, t.Network.Receivers)
	}
}

// eachLayer visits each feature from both ends of its pairs.
func (t *Table) eachLayer(visit func(slot int32, layer *Layer, own, other []int32)) {
	for feature := range t.layers {
		visit(int32(2*feature), &t.layers[feature], t.Network.Senders, t.Network.Receivers)
		visit(int32(2*feature+t.sides()-1), &t.layers[feature], t.Network.Receivers, t.Network.Senders)
	}
}

// count finds how many runs and entries one side of each node has. A cursor
// holds 1 + the slot of its open run.
func (t *Table) count(slot int32, layer *Layer, own []int32) {
	cursors := t.cursors[slot&1]
	for _, pair := range layer.Pairs {
		c := &cursors[own[pair]]
		c.entry++
		if c.slot != slot+1 {
			c.run, c.slot = c.run+1, slot+1
		}
	}
}

// ownEntry is an entry with its node.
type ownEntry struct {
	node int32
	vector.Term
}

// place writes the entries of one slot. Those of a large layer are first grouped by ranges of
// nodes, so that the writes stay within the cache, and each range is one piece of parallel work.
func (t *Table) place(slot int32, layer *Layer, own, other []int32) {
	const large, ranges = 1 << 19, 256
	cursors, entries, runs := t.cursors[slot&1], t.entries, t.runs
	write := func(node int32, entry vector.Term) {
		c := &cursors[node]
		if c.slot != slot+1 {
			runs[c.run] = run{slot: slot, lo: c.entry}
			c.run, c.slot = c.run+1, slot+1
		}
		entries[c.entry] = entry
		c.entry++
	}
	if len(layer.Pairs) < large || t.nodes < ranges*ranges {
		for at, pair := range layer.Pairs {
			write(own[pair], vector.Term{Row: other[pair], Weight: layer.Values[at]})
		}
		return
	}
	t.grouped = scratch.Reuse(t.grouped, len(layer.Pairs))
	shift, pairs, values, grouped := bits.Len(uint(t.nodes/ranges)), layer.Pairs, layer.Values, t.grouped
	starts := parallel.Group(t.Workers, len(pairs), ranges, func(at int) int { return int(own[pairs[at]] >> shift) },
		func(at, to int) {
			grouped[to] = ownEntry{own[pairs[at]], vector.Term{Row: other[pairs[at]], Weight: values[at]}}
		})
	parallel.Each(t.Workers, ranges, func(part int) {
		for _, e := range grouped[starts[part]:starts[part+1]] {
			write(e.node, e.Term)
		}
	})
}
