// Package parallel spreads the numbered pieces of one fit over goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for 0, …, count − 1 on up to the given number of goroutines.
// Callers fix the pieces and add up their results in order, so that the
// number of workers changes no bit.
func Each(workers, count int, do func(piece int)) {
	if min(workers, count) <= 1 {
		for piece := range count {
			do(piece)
		}
		return
	}
	var next atomic.Int64
	work := func() {
		for piece := int(next.Add(1)) - 1; piece < count; piece = int(next.Add(1)) - 1 {
			do(piece)
		}
	}
	var group sync.WaitGroup
	for range min(workers, count) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// span is how many light items are one piece.
const span = 1 << 15

// Spans calls do for each of the runs that make up 0, …, count − 1.
func Spans(workers, count int, do func(lo, hi int)) {
	Each(workers, (count+span-1)/span, func(piece int) { do(piece*span, min((piece+1)*span, count)) })
}

// Sums is [Spans] with some sums for each run to add to. It returns their totals.
func Sums(workers, count, size int, do func(lo, hi int, sums []float64)) []float64 {
	parts := make([][]float64, (count+span-1)/span)
	Spans(workers, count, func(lo, hi int) {
		parts[lo/span] = Apart[float64](size)
		do(lo, hi, parts[lo/span])
	})
	totals := make([]float64, size)
	for _, part := range parts {
		for at, sum := range part {
			totals[at] += sum
		}
	}
	return totals
}

// Group is a stable counting sort of the items 0, …, count − 1 by a key below groups.
// It calls put with each item and its place, and returns where each group starts and the last ends.
func Group(workers, count, groups int, key func(item int) int, put func(item, place int)) []int {
	next := make([][]int, max(min(workers, count/span), 1))
	Each(workers, len(next), func(part int) {
		sizes := Apart[int](groups)
		for item := count * part / len(next); item < count*(part+1)/len(next); item++ {
			sizes[key(item)]++
		}
		next[part] = sizes
	})
	starts := make([]int, groups+1)
	for group := range groups {
		place := starts[group]
		for _, sizes := range next {
			sizes[group], place = place, place+sizes[group]
		}
		starts[group+1] = place
	}
	Each(workers, len(next), func(part int) {
		places := next[part]
		for item, end := count*part/len(next), count*(part+1)/len(next); item < end; item++ {
			place := &places[key(item)]
			put(item, *place)
			*place++
		}
	})
	return starts
}
