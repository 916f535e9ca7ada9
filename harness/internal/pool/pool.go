// Package pool runs many small jobs on a few workers within a memory budget.
package pool

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Batch is a number of like jobs.
type Batch struct {
	Jobs int
	// Bytes is the memory that one job needs. A job above the budget runs alone.
	Bytes int64
	// Run does one job, numbered from 0. An error stops the whole pool.
	Run func(ctx context.Context, job int) error
}

// Run does every job, starting them in order. A job that does not fit beside
// those running is held back, and later jobs that do fit pass it.
func Run(ctx context.Context, batches []Batch, workers int, budget int64) error {
	q := &queue{free: budget}
	q.changed.L = &q.mu
	jobs := 0
	for _, batch := range batches {
		if batch.Jobs > 0 {
			batch.Bytes = min(batch.Bytes, budget)
			q.waiting = append(q.waiting, &cursor{Batch: batch})
			jobs += batch.Jobs
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	for range min(workers, jobs) {
		group.Go(func() error {
			for {
				batch, job := q.take()
				if batch == nil {
					return nil
				}
				err := context.Cause(ctx)
				if err == nil {
					err = batch.Run(ctx, job)
				}
				q.release(batch, err != nil)
				if err != nil {
					return err
				}
			}
		})
	}
	return group.Wait()
}

type cursor struct {
	Batch
	next int
}

type queue struct {
	mu      sync.Mutex
	changed sync.Cond
	waiting []*cursor
	free    int64
}

// take waits for a job that fits. It returns nil when none is left.
func (q *queue) take() (*Batch, int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.waiting) > 0 {
		i := slices.IndexFunc(q.waiting, func(c *cursor) bool { return c.Bytes <= q.free })
		if i < 0 {
			q.changed.Wait() // some job is running, since any job fits alone
			continue
		}
		c := q.waiting[i]
		q.free -= c.Bytes
		if c.next++; c.next == c.Jobs {
			copy(q.waiting[1:], q.waiting[:i])
			q.waiting = q.waiting[1:]
		}
		return &c.Batch, c.next - 1
	}
	return nil, 0
}

func (q *queue) release(batch *Batch, stop bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.free += batch.Bytes
	if stop {
		q.waiting = nil
	}
	q.changed.Broadcast()
}
