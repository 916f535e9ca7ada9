package events

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/netpp/netpp/events/internal/budget"
	"github.com/netpp/netpp/events/internal/stamp"
)

// collector gathers a file's events, and puts them in order. Touching fresh
// memory costs as much as parsing, so its slices become those of the log.
type collector struct {
	source     io.Reader
	undirected bool
	listedIn   string // the file that fixed the pairs, if one did
	table      pairTable
	memory     *budget.Budget

	pairs []int32
	// The keys of the latest events' pairs wait here. Looked up together, their cache misses overlap.
	waiting []uint64
	// The two parts of each stamp. Past the end of lows they are 0, as for all whole seconds.
	highs, lows []float64
	// How far each event's line is below that of the one before, as varints, and the latest line.
	lineSteps []byte
	line      int
}

func (c *collector) add(pair uint64, at stamp.Stamp, line int) error {
	if len(c.highs) == cap(c.highs) {
		if err := c.grow(); err != nil {
			return err
		}
	}
	c.waiting, c.highs = append(c.waiting, pair), append(c.highs, 0)
	c.lineSteps, c.line = binary.AppendUvarint(c.lineSteps, uint64(line-c.line)), line
	if len(c.waiting) == 1<<12 {
		if err := c.flush(); err != nil {
			return err
		}
	}
	return c.set(len(c.highs)-1, at)
}

func (c *collector) flush() error {
	known := len(c.table.keys)
	for _, key := range c.waiting {
		c.pairs = append(c.pairs, c.table.id(key))
	}
	if slices.Contains(c.pairs[len(c.pairs)-len(c.waiting):], -1) {
		return fmt.Errorf("the file has more than the limit of %d pairs", maxPairs)
	}
	c.waiting = c.waiting[:0]
	return c.memory.Take(pairBytes*int64(len(c.table.keys)-known), len(c.table.keys), "pairs")
}

// grow makes room for as many events as the share of the file that has been
// read suggests, but leaves a quarter of the free memory for nodes and pairs.
func (c *collector) grow() error {
	const enough = 1 << 14 // events to judge from
	count, growth := len(c.highs), 2.0
	if file, ok := c.source.(*os.File); ok && count >= enough {
		info, err := file.Stat()
		if at, _ := file.Seek(0, io.SeekCurrent); err == nil && at > 0 {
			growth = 1.3 * min(max(1, float64(info.Size())/float64(at)), 256)
		}
	}
	room := max(count+count/8+1<<10, int(min(growth*float64(count), 0.75*float64(c.memory.Left()/eventBytes))))
	if err := c.memory.Take(eventBytes*int64(room), count+1, "events or more"); err != nil {
		return err
	}
	c.pairs, c.highs, c.lineSteps = withRoom(c.pairs, room), withRoom(c.highs, room), withRoom(c.lineSteps, room)
	return nil
}

// withRoom copies a slice to one of the given capacity. Unlike slices.Grow it
// leaves the spare memory untouched.
func withRoom[T any](s []T, room int) []T { return append(make([]T, 0, room), s...) }

func (c *collector) set(e int, at stamp.Stamp) error {
	if c.highs[e] = at.Hi; at.Lo == 0 {
		return nil
	}
	if room := cap(c.highs); e >= len(c.lows) {
		if err := c.memory.Take(lowBytes*int64(room), len(c.highs), "events or more"); err != nil {
			return err
		}
		c.lows = withRoom(c.lows, room)[:room]
	}
	c.lows[e] = at.Lo
	return nil
}

// lineOf returns the line of an event, in time linear in its number.
func (c *collector) lineOf(e int) (line int) {
	for steps := c.lineSteps; e >= 0; e-- {
		step, width := binary.Uvarint(steps)
		line, steps = line+int(step), steps[width:]
	}
	return line
}

func (c *collector) stamp(e int) stamp.Stamp {
	if e < len(c.lows) {
		return stamp.Stamp{Hi: c.highs[e], Lo: c.lows[e]}
	}
	return stamp.Stamp{Hi: c.highs[e]}
}

// span returns the times of the first and last event. There must be one.
func (c *collector) span() (first, last stamp.Stamp) {
	first, last = c.stamp(0), c.stamp(0)
	for e := range c.highs {
		if at := c.stamp(e); at.Less(first) {
			first = at
		} else if last.Less(at) {
			last = at
		}
	}
	return first, last
}

// assemble builds the file from the events in [0, end], and counts those before and after.
func (c *collector) assemble(names []string, clock *Clock, end float64) (f *File, early, late int, err error) {
	pairs, times := c.pairs[:0], c.highs[:0]
	used := slices.Repeat([]bool{c.listedIn != ""}, len(c.table.keys))
	first, last, earliest, latest := -1, -1, math.Inf(1), math.Inf(-1)
	for e, p := range c.pairs {
		switch t := clock.at(c.stamp(e)); {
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
	f = &File{Clock: *clock, FirstLine: c.lineOf(first), LastLine: c.lineOf(last)}
	network, renumbered := c.network(names, used, f)
	for e, p := range pairs {
		pairs[e] = renumbered[p]
	}
	err = c.sortEvents(pairs, times)
	f.Log = Log{Network: network, Pairs: slices.Clip(pairs), Times: slices.Clip(times), End: end}
	return f, early, late, err
}

// network numbers the used pairs and their nodes in their final order. It sets
// the file's names, and returns each pair's new number.
func (c *collector) network(names []string, used []bool, f *File) (*Network, []int32) {
	var nodes []int32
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
	slices.SortFunc(nodes, func(a, b int32) int { return compareNames(names[a], names[b]) })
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
