package events

import (
	"math"
	"slices"
	"sync"
)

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

// The bits of a key that one pass sorts by.
const (
	radixBits = 11
	radixMask = 1<<radixBits - 1
)

// sortByKey sorts keys, and values with them, by radix, in linear time. It
// overwrites its arguments. The sort is stable, so its result does not depend on
// the number of parts into which the work is cut.
func sortByKey(keys []uint64, values []int32) ([]uint64, []int32) {
	var varying uint64
	for _, key := range keys {
		varying |= key ^ keys[0]
	}
	spareKeys, spareValues := make([]uint64, len(keys)), make([]int32, len(keys))
	next := make([][radixMask + 1]int, partsOf(len(keys))) // where each part puts its next key with each digit
	for shift := 0; varying>>shift != 0; shift += radixBits {
		for varying>>shift&1 == 0 {
			shift++
		}
		inParts(len(keys), len(next), func(part, from, to int) {
			counts, shift := &next[part], shift&63
			clear(counts[:])
			for _, key := range keys[from:to] {
				counts[key>>shift&radixMask]++
			}
		})
		total := 0
		for digit := range radixMask + 1 {
			for part := range next {
				next[part][digit], total = total, total+next[part][digit]
			}
		}
		inParts(len(keys), len(next), func(part, from, to int) {
			scatter(keys[from:to], values[from:to], spareKeys, spareValues, shift, &next[part])
		})
		keys, values, spareKeys, spareValues = spareKeys, spareValues, keys, values
	}
	return keys, values
}

func scatter(keys []uint64, values []int32, toKeys []uint64, toValues []int32, shift int, next *[radixMask + 1]int) {
	for i, key := range keys {
		at := &next[key>>(shift&63)&radixMask]
		toKeys[*at], toValues[*at] = key, values[i]
		*at++
	}
}

// partsOf returns the number of goroutines that are worth starting for so many items.
func partsOf(items int) int {
	const fewest = 1 << 15 // in a part
	if items < 2*fewest {
		return 1
	}
	return min(cpus(), items/fewest)
}

// inParts cuts the numbers below items into ranges, and works on them at the same time.
func inParts(items, parts int, work func(part, from, to int)) {
	var group sync.WaitGroup
	for part := 1; part < parts; part++ {
		group.Go(func() { work(part, items*part/parts, items*(part+1)/parts) })
	}
	work(0, 0, items/parts)
	group.Wait()
}
