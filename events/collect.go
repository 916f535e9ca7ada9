package events

import (
	"errors"
	"math"
	"slices"

	"github.com/netpp/netpp/events/internal/stamp"
)

// rawEvent is an event as it was read, on a pair numbered in order of appearance.
type rawEvent struct {
	at   stamp.Stamp
	pair int32
}

// collector gathers a file's events, and puts them in order.
type collector struct {
	undirected bool
	listedIn   string // the file that fixed the pairs, if one did
	ids        map[uint64]int32
	keys       []uint64     // of each pair
	blocks     [][]rawEvent // they never move, so growing costs no copies
	count      int
}

func pairKey(sender, receiver int32, undirected bool) uint64 {
	if undirected && sender > receiver {
		sender, receiver = receiver, sender
	}
	return uint64(sender)<<32 | uint64(receiver)
}

func pairEnds(key uint64) (sender, receiver int32) { return int32(key >> 32), int32(uint32(key)) }

// pair numbers a pair. Its error completes the sentence "the pair …".
func (c *collector) pair(sender, receiver int32) (int32, error) {
	key := pairKey(sender, receiver, c.undirected)
	id, known := c.ids[key]
	switch {
	case known:
		return id, nil
	case c.listedIn != "":
		return 0, errors.New("has an event but is not listed in " + c.listedIn + "; add it there, or leave out --pairs")
	case len(c.keys) == math.MaxInt32:
		return 0, errors.New("is beyond the limit of 2147483647 pairs")
	}
	id = int32(len(c.keys))
	c.ids[key], c.keys = id, append(c.keys, key)
	return id, nil
}

func (c *collector) add(event rawEvent) *rawEvent {
	const blockSize = 1 << 12
	if c.count%blockSize == 0 {
		c.blocks = append(c.blocks, make([]rawEvent, 0, blockSize))
	}
	block := &c.blocks[len(c.blocks)-1]
	*block = append(*block, event)
	c.count++
	return &(*block)[len(*block)-1]
}

// span returns the times of the first and last event. There must be one.
func (c *collector) span() (first, last stamp.Stamp) {
	first, last = c.blocks[0][0].at, c.blocks[0][0].at
	for _, block := range c.blocks {
		for _, event := range block {
			if event.at.Less(first) {
				first = event.at
			} else if last.Less(event.at) {
				last = event.at
			}
		}
	}
	return first, last
}

// assemble builds the file from the events in [0, end], and counts those before and after.
func (c *collector) assemble(names []string, clock *Clock, end float64) (f *File, early, late int) {
	pairs, times := make([]int32, 0, c.count), make([]float64, 0, c.count)
	used := slices.Repeat([]bool{c.listedIn != ""}, len(c.keys))
	for _, block := range c.blocks {
		for _, event := range block {
			switch t := clock.at(event.at); {
			case t < 0:
				early++
			case t > end:
				late++
			default:
				pairs, times, used[event.pair] = append(pairs, event.pair), append(times, math.Abs(t)), true // Abs clears −0
			}
		}
	}
	c.blocks, c.ids = nil, nil
	f = &File{Clock: *clock}
	network, renumbered := c.network(names, used, f)
	for e, p := range pairs {
		pairs[e] = renumbered[p]
	}
	sortEvents(pairs, times)
	f.Log = Log{Network: network, Pairs: pairs, Times: times, End: end}
	return f, early, late
}

// network numbers the used pairs and their nodes in their final order. It sets
// the file's names, and returns each pair's new number.
func (c *collector) network(names []string, used []bool, f *File) (*Network, []int32) {
	var nodes, order []int32
	rank := make([]int32, len(names))
	for p, key := range c.keys {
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
	slices.SortFunc(nodes, func(a, b int32) int { return compareNames(names[a], names[b]) })
	for i, node := range nodes {
		rank[node], f.Names = int32(i), append(f.Names, names[node])
	}
	keys := make([]uint64, len(order))
	for i, p := range order {
		sender, receiver := pairEnds(c.keys[p])
		keys[i] = pairKey(rank[sender], rank[receiver], c.undirected)
	}
	keys, order = sortByKey(keys, order)
	network := &Network{Nodes: len(nodes), Senders: make([]int32, len(keys)), Receivers: make([]int32, len(keys)), Undirected: c.undirected}
	renumbered := make([]int32, len(c.keys))
	for p, key := range keys {
		network.Senders[p], network.Receivers[p] = pairEnds(key)
		renumbered[order[p]] = int32(p)
	}
	return network, renumbered
}

// sortEvents orders events by time, which is not negative, and then by pair.
func sortEvents(pairs []int32, times []float64) {
	if !slices.IsSorted(times) {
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
