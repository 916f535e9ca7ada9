// Package shard deals the replicates of a study out to shards. The deal depends
// on its arguments alone, so shards agree on it with no coordinator.
package shard

import (
	"cmp"
	"container/heap"
	"slices"
)

// Deal says which shard runs each replicate of each cell.
type Deal struct {
	shards int
	even   int       // replicates that go round the shards in turn
	rest   [][]int32 // the shards of each cell's other replicates
}

// New deals out cells whose replicates have the given costs. Every shard gets
// the same share of every cell, which is fair however wrong the costs are.
// What does not divide evenly goes, dearest first, to the shard with the least
// so far. No two shards then differ by more than the dearest replicate.
func New(costs []float64, replicates, shards int) *Deal {
	d := &Deal{shards: shards, even: replicates - replicates%shards, rest: make([][]int32, len(costs))}
	cells := make([]int, len(costs))
	for cell := range cells {
		cells[cell] = cell
	}
	slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(costs[b], costs[a]) })
	least := make(loads, shards)
	for shard := range least {
		least[shard].shard = int32(shard)
	}
	for _, cell := range cells {
		for range replicates - d.even {
			d.rest[cell] = append(d.rest[cell], least[0].shard)
			least[0].cost += costs[cell]
			least[0].count++
			heap.Fix(&least, 0)
		}
	}
	return d
}

// Owner returns the shard that runs a replicate.
func (d *Deal) Owner(cell, replicate int) int {
	if replicate < d.even {
		return replicate % d.shards
	}
	return int(d.rest[cell][replicate-d.even])
}

type load struct {
	cost         float64
	count, shard int32
}

// loads is a heap of fixed size.
type loads []load

func (l loads) Len() int      { return len(l) }
func (l loads) Swap(i, j int) { l[i], l[j] = l[j], l[i] }
func (l loads) Push(any)      { panic("the heap of shards cannot grow") }
func (l loads) Pop() any      { panic("the heap of shards cannot shrink") }
func (l loads) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(l[i].cost, l[j].cost), cmp.Compare(l[i].count, l[j].count), cmp.Compare(l[i].shard, l[j].shard)) < 0
}
