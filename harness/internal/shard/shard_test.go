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
		costs := make([]float64, 1+random.IntN(12))
		for cell := range costs {
			costs[cell] = math.Floor(math.Exp(8 * random.Float64()))
		}
		replicates, shards := 1+random.IntN(60), 1+random.IntN(40)
		deal := New(costs, replicates, shards)
		totals := make([]float64, shards)
		for cell, cost := range costs {
			for replicate := range replicates {
				totals[deal.Owner(cell, replicate)] += cost
			}
		}
		if slices.Max(totals)-slices.Min(totals) > slices.Max(costs) {
			t.Fatalf("costs %v, %d replicates: shards have %v", costs, replicates, totals)
		}
	}
}
