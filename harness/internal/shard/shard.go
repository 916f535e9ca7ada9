// Package shard assigns the replicates of a study to shards. The assignment
// depends on its arguments alone, so shards agree on it with no coordinator.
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

// Assignment says which shard runs each replicate of each task.
type Assignment struct {
	shards int
	even   []int     // how many of each task's replicates are assigned round-robin
	rest   [][]int32 // the shards of the others
}

// New gives every shard the same number of each task's replicates, which is
// balanced however wrong the costs are. The remainders are assigned by longest
// processing time first (Graham 1969): the costliest goes to the least loaded
// shard. No two shards then differ by more than the costliest replicate.
func New(tasks []Task, shards int) *Assignment {
	a := &Assignment{shards: shards, even: make([]int, len(tasks)), rest: make([][]int32, len(tasks))}
	order := make([]int, len(tasks))
	for t := range order {
		order[t] = t
	}
	slices.SortStableFunc(order, func(s, t int) int { return cmp.Compare(tasks[t].Cost, tasks[s].Cost) })
	least := make(loads, shards)
	for shard := range least {
		least[shard].shard = int32(shard)
	}
	for _, t := range order {
		a.even[t] = tasks[t].Replicates / shards * shards
		for range tasks[t].Replicates % shards {
			a.rest[t] = append(a.rest[t], least[0].shard)
			least[0].cost += tasks[t].Cost
			least[0].count++
			heap.Fix(&least, 0)
		}
	}
	return a
}

// Owner returns the shard that runs a task's replicate, counted from 0.
func (a *Assignment) Owner(task, replicate int) int {
	if replicate < a.even[task] {
		return replicate % a.shards
	}
	return int(a.rest[task][replicate-a.even[task]])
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

// List formats rising shard numbers as Slurm does: "0,3-5".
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
