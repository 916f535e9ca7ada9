package events

import (
	"cmp"
	"math"
	"slices"
)

// assemble builds the file from the events in [0, end], and counts those before and after.
func (c *collector) assemble(end float64) (f *File, early, late int, err error) {
	pairs, times := c.pairs[:0], c.highs[:0]
	used := slices.Repeat([]bool{c.listedIn != ""}, len(c.table.keys))
	first, last, earliest, latest := -1, -1, math.Inf(1), math.Inf(-1)
	for e, p := range c.pairs {
		switch t := c.clock.at(c.stamp(e)); {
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
	for e, p := range pairs {
		pairs[e] = renumbered[p]
	}
	err = c.sortEvents(pairs, times)
	f.Log = Log{Network: network, Pairs: slices.Clip(pairs), Times: slices.Clip(times), End: end}
	return f, early, late, err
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
	slices.SortFunc(nodes, func(a, b int32) int {
		return cmp.Or(c.nodes.side(a)-c.nodes.side(b), compareNames(names[a], names[b]))
	})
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

// sortEvents orders events by time, which is not negative, and then by pair.
func (c *collector) sortEvents(pairs []int32, times []float64) error {
	if !slices.IsSorted(times) {
		if err := c.memory.Take(sortBytes*int64(len(times)), len(times), "events that are not in time order"); err != nil {
			return err
		}
		keys := make([]uint64, len(times))
		for e, t := range times {
			keys[e] = math.Float64bits(t) // the bits of such floats sort as they do
		}
		keys, sorted := sortByKey(keys, pairs)
		copy(pairs, sorted)
		for e, key := range keys {
			times[e] = math.Float64frombits(key)
		}
	}
	for from, to := 0, 1; from < len(times); from, to = to, to+1 {
		for to < len(times) && times[to] == times[from] {
			to++
		}
		if to-from > 1 {
			slices.Sort(pairs[from:to])
		}
	}
	return nil
}

// sortByKey sorts keys, and values with them, by radix, in linear time. It overwrites its arguments.
func sortByKey(keys []uint64, values []int32) ([]uint64, []int32) {
	const bits = 11
	const mask = 1<<bits - 1
	var varying uint64
	for _, key := range keys {
		varying |= key ^ keys[0]
	}
	spareKeys, spareValues := make([]uint64, len(keys)), make([]int32, len(keys))
	for shift := 0; shift < 64; shift += bits {
		if varying>>shift&mask == 0 {
			continue
		}
		var next [mask + 2]int
		for _, key := range keys {
			next[key>>shift&mask+1]++
		}
		for digit := 1; digit <= mask; digit++ {
			next[digit] += next[digit-1]
		}
		for i, key := range keys {
			at := &next[key>>shift&mask]
			spareKeys[*at], spareValues[*at] = key, values[i]
			*at++
		}
		keys, values, spareKeys, spareValues = spareKeys, spareValues, keys, values
	}
	return keys, values
}
