package events

import (
	"math"
	"slices"
)

// assemble builds the file from the events in [0, end], and counts those before and after.
func (c *collector) assemble(end float64) (f *File, early, late int, err error) {
	pairs, times := c.pairs[:0], c.highs[:0]
	used := slices.Repeat([]bool{c.listedIn != ""}, len(c.table.keys))
	first, last, earliest, latest := -1, -1, math.Inf(1), math.Inf(-1)
	c.toLogTime()
	for e, p := range c.pairs {
		switch t := c.highs[e]; {
		case t < 0:
			early++
		case t > end:
			late++
		default:
			pairs, times, used[p] = append(pairs, p), append(times, math.Abs(t)), true // Abs clears −0
			if t < earliest {
				first, earliest = e, t
			}
			if t > latest {
				last, latest = e, t
			}
		}
	}
	f = &File{Clock: c.clock, FirstLine: c.lineOf(first), LastLine: c.lineOf(last)}
	network, renumbered := c.network(used, f)
	inParts(len(pairs), partsOf(len(pairs)), func(_, from, to int) {
		for e, p := range pairs[from:to] {
			pairs[from+e] = renumbered[p]
		}
	})
	err = c.sortEvents(pairs, times)
	f.Log = Log{Network: network, Pairs: slices.Clip(pairs), Times: slices.Clip(times), End: end}
	return f, early, late, err
}

// toLogTime replaces each event's stamp with its log time, which goes in highs.
func (c *collector) toLogTime() {
	plain := c.lows == nil && c.clock.origin.Lo == 0 && c.clock.fileUnit == c.clock.unit // one subtraction rounds as Clock.at does
	inParts(len(c.highs), partsOf(len(c.highs)), func(_, from, to int) {
		times, origin := c.highs[from:to], c.clock.origin.Hi
		for e := range times {
			if plain {
				times[e] -= origin
			} else {
				times[e] = c.clock.at(c.stamp(from + e))
			}
		}
	})
}

// network numbers the used pairs and their nodes in their final order. It sets
// the file's names, and returns each pair's new number.
func (c *collector) network(used []bool, f *File) (*Network, []int32) {
	var nodes []int32
	names := c.nodes.names
	rank, order := make([]int32, len(names)), make([]int32, 0, len(used))
	for p, key := range c.table.keys {
		if !used[p] {
			continue
		}
		order = append(order, int32(p))
		sender, receiver := pairEnds(key)
		for _, node := range [2]int32{sender, receiver} {
			if rank[node] == 0 {
				rank[node], nodes = 1, append(nodes, node)
			}
		}
	}
	c.nodes.sort(nodes)
	for i, node := range nodes {
		rank[node], f.Names = int32(i), append(f.Names, names[node])
	}
	keys := c.table.keys[:len(order)]
	for i, p := range order {
		sender, receiver := pairEnds(c.table.keys[p])
		keys[i] = pairKey(rank[sender], rank[receiver], c.undirected)
	}
	keys, order = sortByKey(keys, order)
	network := &Network{Nodes: len(nodes), Senders: make([]int32, len(keys)), Receivers: make([]int32, len(keys)), Undirected: c.undirected}
	if network.Bipartite = c.bipartite; c.bipartite {
		for _, node := range nodes {
			network.Receiving = append(network.Receiving, c.nodes.side(node) == receiverEnd)
		}
	}
	renumbered := make([]int32, len(used))
	for p, key := range keys {
		network.Senders[p], network.Receivers[p] = pairEnds(key)
		renumbered[order[p]] = int32(p)
	}
	return network, renumbered
}
