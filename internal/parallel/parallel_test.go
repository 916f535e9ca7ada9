package parallel

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestGroupIsAStableSortForAnyWorkers(t *testing.T) {
	rng, keys := rand.New(rand.NewPCG(1, 2)), make([]int, 3*span+5)
	for at := range keys {
		keys[at] = 2 * rng.IntN(5)
	}
	want := rng.Perm(len(keys))
	slices.SortFunc(want, func(a, b int) int { return cmp.Or(keys[a]-keys[b], a-b) })
	for _, workers := range []int{0, 1, 3} {
		got := make([]int, len(keys))
		starts := Group(workers, len(keys), 9, func(item int) int { return keys[item] }, func(item, place int) { got[place] = item })
		if !slices.Equal(got, want) {
			t.Errorf("%d workers: the order is wrong", workers)
		}
		if starts[1] != starts[2] || keys[got[starts[2]-1]] != 0 || keys[got[starts[2]]] != 2 || starts[9] != len(keys) {
			t.Errorf("%d workers: the groups start at %v", workers, starts)
		}
	}
}

func TestSumsCoverEachItemOnce(t *testing.T) {
	for _, count := range []int{0, 1, span, 2*span + 1} {
		got := Sums(3, count, 1, func(lo, hi int, sums []float64) {
			for item := lo; item < hi; item++ {
				sums[0] += float64(item + 1)
			}
		})
		if want := float64(count) * float64(count+1) / 2; got[0] != want {
			t.Errorf("the sum up to %d is %g, want %g", count, got[0], want)
		}
	}
}

func TestWavesGiveTheResultOfOneNodeAfterAnotherForAnyWorkers(t *testing.T) {
	const nodes = 30_001
	rng, neighbours := rand.New(rand.NewPCG(3, 4)), make([][]int32, nodes)
	var senders, receivers []int32
	for i := range int32(nodes) {
		for _, j := range []int32{rng.Int32N(nodes), rng.Int32N(nodes)} {
			senders, receivers = append(senders, i), append(receivers, j)
			neighbours[i], neighbours[j] = append(neighbours[i], j), append(neighbours[j], i)
		}
	}
	// Each visit mixes in the neighbours' values, so any two out of order change the result.
	mix := func(values []uint64, i int) {
		for _, j := range neighbours[i] {
			values[i] = values[i]*31 + values[j] + uint64(j)
		}
	}
	want := make([]uint64, nodes)
	for i := range nodes {
		mix(want, i)
	}
	for _, workers := range []int{1, 4} {
		got := make([]uint64, nodes)
		NewWaves(nodes, senders, receivers).Sweep(workers, func(_, i int) { mix(got, i) })
		if !slices.Equal(got, want) {
			t.Errorf("%d workers: the result differs", workers)
		}
	}
	if NewWaves(nodes, slices.Repeat(senders, 10), slices.Repeat(receivers, 10)) != nil {
		t.Error("a network with ten times the pairs has waves, though most of its nodes would be late")
	}
}
