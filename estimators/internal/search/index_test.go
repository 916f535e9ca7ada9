package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/vector"
)

func TestALargeIndexListsEachNodesPairsForAnyWorkers(t *testing.T) {
	const nodes, pairs = 70_000, 600_000
	rng, net, counts := rand.New(rand.NewPCG(1, 2)), &events.Network{Nodes: nodes}, make([]uint32, pairs)
	want := make([][2][]vector.Term, 2*nodes) // by node and side: the listed pairs, and those with events
	for pair := range counts {
		ends := [2]int32{rng.Int32N(nodes), rng.Int32N(nodes)}
		net.Senders, net.Receivers, counts[pair] = append(net.Senders, ends[0]), append(net.Receivers, ends[1]), rng.Uint32N(20)
		for side, node := range ends {
			own := &want[2*int(node)+side]
			if own[0] = append(own[0], vector.Term{Row: ends[1-side], Weight: 1}); counts[pair] > 0 {
				own[1] = append(own[1], vector.Term{Row: ends[1-side], Weight: float32(counts[pair])})
			}
		}
	}
	for _, workers := range []int{1, 3} {
		table := &Table{Workers: workers}
		table.Build(Statistics{Network: net, Exposure: []float64{1}, Counts: Layers(nil, [][]uint32{counts})})
		table.buildIndex()
		for at, own := range want {
			var got [2][]vector.Term
			for _, r := range table.runs[table.first[at]:table.first[at+1]] {
				got[r.slot/2/countFeature] = table.entries[r.lo:r.hi]
			}
			if !slices.Equal(got[0], own[0]) || !slices.Equal(got[1], own[1]) {
				t.Fatalf("%d workers: side %d of node %d has %v, want %v", workers, at%2, at/2, got, own)
			}
		}
	}
}
