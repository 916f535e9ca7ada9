package model

import (
	"cmp"
	"container/heap"
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// PairCount is the expected number of events from one node to another.
type PairCount struct {
	Sender, Receiver int32
	Expected         float64
}

// remembered yields the pairs that have a past of their own or of their opposite, under the given labels.
func (f *Forecast) remembered(labels []int) iter.Seq[PairCount] {
	return func(yield func(PairCount) bool) {
		count := func(i, j, pair, opposite int32) PairCount {
			return PairCount{i, j, f.count(int(i), int(j), labels[i], labels[j], pair, opposite)}
		}
		for pair, i := range f.network.Senders {
			j, opposite := f.network.Receivers[pair], int32(-1)
			if f.opposites != nil {
				opposite = f.opposites[pair]
			}
			if !yield(count(i, j, int32(pair), opposite)) || f.opposites != nil && opposite < 0 && !yield(count(j, i, -1, int32(pair))) {
				return
			}
		}
	}
}

// ByBlock returns the expected events of all pairs in each block, with each node in its most
// probable community. On an undirected network block (k, l) has them if k ≤ l, and (l, k) has 0.
func (f *Forecast) ByBlock() []float64 {
	K, labels, directions := f.estimate.K, f.estimate.Labels()[:f.network.Nodes], 1.0
	if f.network.Undirected {
		directions = 2
	}
	fresh := func(i, j int32) float64 { return f.count(int(i), int(j), labels[i], labels[j], -1, -1) }
	receivers := make([]factors, K)
	for j, l := range labels {
		own := f.receiverFactors(j)
		floats.Add(receivers[l][:], own[:])
	}
	sums := make([]float64, K*K)
	add := func(k, l int, count float64) {
		if f.network.Undirected && l < k {
			k, l = l, k
		}
		sums[k*K+l] += count
	}
	for i, k := range labels {
		for l := range K {
			add(k, l, f.unseen[k*K+l]*f.senderFactors(i, k, l).dot(receivers[l])/directions)
		}
		add(k, k, -fresh(int32(i), int32(i))/directions)
	}
	for pair := range f.remembered(labels) {
		add(labels[pair.Sender], labels[pair.Receiver], pair.Expected-fresh(pair.Sender, pair.Receiver))
	}
	for block, sum := range sums {
		sums[block] = max(sum, 0) // rounding, where a community has one node
	}
	return sums
}

// Top returns up to n pairs with the largest forecasts above 0, largest first, with each
// node in its most probable community. Pairs that have never met are among them.
//
// It does not visit all pairs. For each sender and community it goes down the receivers in the
// order of each factor, until none that is left could enter (Fagin, Lotem and Naor 2003).
func (f *Forecast) Top(n int) []PairCount {
	K, labels := f.estimate.K, f.estimate.Labels()[:f.network.Nodes]
	top, visited := &largest{limit: n}, make([][]int32, len(labels))
	for pair := range f.remembered(labels) {
		top.offer(pair)
		i, j := pair.Sender, pair.Receiver
		if f.network.Undirected && j < i {
			i, j = j, i
		}
		visited[i] = append(visited[i], j)
	}
	receivers, members := make([]factors, len(labels)), make([][]int32, K)
	for j, l := range labels {
		receivers[j], members[l] = f.receiverFactors(j), append(members[l], int32(j))
	}
	ranked := make([][len(factors{})][]int32, K)
	for l := range ranked {
		for m := range ranked[l] {
			ranked[l][m] = slices.Clone(members[l])
			slices.SortStableFunc(ranked[l][m], func(a, b int32) int { return cmp.Compare(receivers[b][m], receivers[a][m]) })
		}
	}
	// bound is the most that a receiver at the given depth or below can have.
	bound := func(i, l, depth int) float64 {
		if depth == len(members[l]) {
			return 0
		}
		var best factors
		for m, order := range ranked[l] {
			best[m] = receivers[order[depth]][m]
		}
		return f.unseen[labels[i]*K+l] * f.senderFactors(i, labels[i], l).dot(best)
	}
	// The likeliest senders go first, so that the bar rises early.
	senders, promise := make([]int, len(labels)), make([]float64, len(labels))
	for i := range senders {
		senders[i] = i
		for l := range K {
			promise[i] = max(promise[i], bound(i, l, 0))
		}
	}
	slices.SortStableFunc(senders, func(a, b int) int { return cmp.Compare(promise[b], promise[a]) })
	lastSender := slices.Repeat([]int{-1}, len(labels))
	for _, i := range senders {
		for _, j := range append(visited[i], int32(i)) {
			lastSender[j] = i
		}
		for l := range K {
			for depth := 0; bound(i, l, depth) > top.bar(); depth++ {
				for _, order := range ranked[l] {
					if j := order[depth]; lastSender[j] != i && (int(j) > i || !f.network.Undirected) {
						lastSender[j] = i
						top.offer(PairCount{int32(i), j, f.count(i, int(j), labels[i], l, -1, -1)})
					}
				}
			}
		}
	}
	slices.SortFunc(top.pairs, func(a, b PairCount) int {
		return cmp.Or(cmp.Compare(b.Expected, a.Expected), cmp.Compare(a.Sender, b.Sender), cmp.Compare(a.Receiver, b.Receiver))
	})
	return top.pairs
}

// largest keeps the largest counts that it is offered, in a heap with the least of them first.
type largest struct {
	pairs []PairCount
	limit int
}

// bar is what a count must exceed to be kept.
func (h *largest) bar() float64 {
	if len(h.pairs) == 0 || len(h.pairs) < h.limit {
		return 0
	}
	return h.pairs[0].Expected
}

func (h *largest) offer(pair PairCount) {
	switch {
	case !(pair.Expected > h.bar()):
	case len(h.pairs) < h.limit:
		heap.Push(h, pair)
	case h.limit > 0:
		h.pairs[0] = pair
		heap.Fix(h, 0)
	}
}

func (h *largest) Len() int           { return len(h.pairs) }
func (h *largest) Less(a, b int) bool { return h.pairs[a].Expected < h.pairs[b].Expected }
func (h *largest) Swap(a, b int)      { h.pairs[a], h.pairs[b] = h.pairs[b], h.pairs[a] }
func (h *largest) Push(pair any)      { h.pairs = append(h.pairs, pair.(PairCount)) }

func (h *largest) Pop() any {
	last := h.pairs[len(h.pairs)-1]
	h.pairs = h.pairs[:len(h.pairs)-1]
	return last
}
