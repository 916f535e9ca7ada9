// Package shard deals the replicates of a study out to shards. The deal depends
// on its arguments alone, so shards agree on it with no coordinator.
package shard

import (
	"cmp"
	"container/heap"
	"errors"
	"slices"
	"strconv"
	"strings"
)

// ErrInUse is in the chain of the error for a shard or a folder that another process has locked.
var ErrInUse = errors.New("in use")

// Task is a number of replicates that each cost the same.
type Task struct {
	Replicates int
	Cost       float64
}

// Deal says which shard runs each replicate of each task.
type Deal struct {
	shards int
	even   []int     // how many of each task's replicates go round the shards in turn
	rest   [][]int32 // the shards of the others
}

// New deals out tasks. Every shard gets the same share of every task, which is
// fair however wrong the costs are. What does not divide evenly goes, dearest
// first, to the shard with the least so far. No two shards then differ by more
// than the dearest replicate.
func New(tasks []Task, shards int) *Deal {
	d := &Deal{shards: shards, even: make([]int, len(tasks)), rest: make([][]int32, len(tasks))}
	order := make([]int, len(tasks))
	for t := range order {
		order[t] = t
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(tasks[b].Cost, tasks[a].Cost) })
	least := make(loads, shards)
	for shard := range least {
		least[shard].shard = int32(shard)
	}
	for _, t := range order {
		d.even[t] = tasks[t].Replicates / shards * shards
		for range tasks[t].Replicates % shards {
			d.rest[t] = append(d.rest[t], least[0].shard)
			least[0].cost += tasks[t].Cost
			least[0].count++
			heap.Fix(&least, 0)
		}
	}
	return d
}

// Owner returns the shard that runs a task's replicate, counted from 0.
func (d *Deal) Owner(task, replicate int) int {
	if replicate < d.even[task] {
		return replicate % d.shards
	}
	return int(d.rest[task][replicate-d.even[task]])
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

// List words rising shard numbers as Slurm does: "0,3-5".
func List(shards []int) string {
	var ranges []string
	for len(shards) > 0 {
		n := 1
		for n < len(shards) && shards[n] == shards[0]+n {
			n++
		}
		text := strconv.Itoa(shards[0])
		if n > 1 {
			text += "-" + strconv.Itoa(shards[n-1])
		}
		ranges, shards = append(ranges, text), shards[n:]
	}
	return strings.Join(ranges, ",")
}
