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
