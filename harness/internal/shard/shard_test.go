package shard

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShardsDifferByAtMostTheDearestReplicate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		tasks, dearest := make([]Task, 1+random.IntN(12)), 0.0
		for i := range tasks {
			tasks[i] = Task{1 + random.IntN(60), math.Floor(math.Exp(8 * random.Float64()))}
			dearest = max(dearest, tasks[i].Cost)
		}
		totals := make([]float64, 1+random.IntN(40))
		deal := New(tasks, len(totals))
		for i, task := range tasks {
			for replicate := range task.Replicates {
				totals[deal.Owner(i, replicate)] += task.Cost
			}
		}
		if slices.Max(totals)-slices.Min(totals) > dearest {
			t.Fatalf("tasks %v: shards have %v", tasks, totals)
		}
	}
}

func TestList(t *testing.T) {
	if got := List([]int{0, 3, 4, 5, 7, 9, 10}); got != "0,3-5,7,9-10" {
		t.Errorf("got %q", got)
	}
}
