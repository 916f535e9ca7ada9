package pool

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestEveryJobRunsOnceWithinTheLimits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for range 50 {
			const budget = 100
			workers := 1 + random.IntN(8)
			var mu sync.Mutex
			var running, total int
			var used int64
			ran := map[[2]int]int{}
			batches := make([]Batch, 6)
			for b := range batches {
				bytes, pause := random.Int64N(budget+1), time.Duration(1+random.IntN(9))
				batches[b] = Batch{Jobs: random.IntN(10), Bytes: bytes, Run: func(_ context.Context, job int) error {
					mu.Lock()
					ran[[2]int{b, job}]++
					if running, used = running+1, used+bytes; running > workers || used > budget || ran[[2]int{b, job}] > 1 {
						t.Errorf("%d jobs on %d workers use %d bytes; ran %v", running, workers, used, ran)
					}
					mu.Unlock()
					time.Sleep(pause)
					mu.Lock()
					running, used = running-1, used-bytes
					mu.Unlock()
					return nil
				}}
				total += batches[b].Jobs
			}
			if err := Run(t.Context(), batches, workers, budget); err != nil || len(ran) != total {
				t.Fatalf("%d of %d jobs ran, error %v", len(ran), total, err)
			}
		}
	})
}

func TestSmallJobsPassOneThatIsHeldBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		second := func(context.Context, int) error { time.Sleep(time.Second); return nil }
		start := time.Now()
		err := Run(t.Context(), []Batch{{5, 80, second}, {5, 20, second}, {1, 500, second}}, 2, 100)
		if took := time.Since(start); err != nil || took != 6*time.Second {
			t.Errorf("took %v of simulated time, error %v", took, err)
		}
	})
}

func TestAnErrorStopsWorkersThatWaitForMemory(t *testing.T) {
	var ran atomic.Int32
	broken := errors.New("broken")
	err := Run(t.Context(), []Batch{{100, 60, func(context.Context, int) error { ran.Add(1); return broken }}}, 4, 100)
	if !errors.Is(err, broken) || ran.Load() != 1 {
		t.Errorf("%d jobs ran, error %v", ran.Load(), err)
	}
}
