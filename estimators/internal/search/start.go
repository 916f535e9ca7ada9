package search

import (
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/estimators/internal/cluster"
	"github.com/netpp/netpp/estimators/internal/cohesive"
	"github.com/netpp/netpp/model"
)

func (s *Search) prepareCuts() {
	if s.views == nil {
		s.views = newViews(s.table)
	}
	if s.links == nil {
		s.links = s.table.Network.Adjacency()
	}
}

// cut proposes distinct ways to part the given nodes, whose pairs lead to
// nodes with labels below K: k-means on the leading eigenvectors, and on each node's means.
func (s *Search) cut(nodes []int32, labels []int, K, parts, tries int, rng *rand.Rand) [][]int {
	var cuts [][]int
	propose := func(points []float64, dim int) {
		for range tries {
			cut, _ := cluster.KMeans(points, dim, parts, 2, rng)
			renumber(cut, parts)
			if !slices.ContainsFunc(cuts, func(other []int) bool { return slices.Equal(cut, other) }) {
				cuts = append(cuts, cut)
			}
		}
	}
	matrix := s.views.featureMatrix(s.links, nodes, labels, K)
	profiles, dim := matrix.profiles(s.table.nodes)
	points := matrix.spectrum(parts, rng)
	if s.table.nodeEffects() {
		toSphere(points, parts)
		toSphere(profiles, dim)
	}
	propose(points, parts)
	if dim > 1 || !s.table.nodeEffects() {
		propose(profiles, dim)
	}
	return cuts
}

// renumber numbers labels in the order in which they first appear.
func renumber(labels []int, K int) {
	numbers, next := make([]int, K), 0
	for i, k := range labels {
		if numbers[k] == 0 {
			next++
			numbers[k] = next
		}
		labels[i] = numbers[k] - 1
	}
}

// sideLabels returns each node's side.
func (s *Search) sideLabels() []int {
	labels := make([]int, s.table.nodes)
	for i := range labels {
		labels[i] = s.table.sideOf(i)
	}
	return labels
}

// spectralStarts returns labellings with K communities, as many on each side.
func (s *Search) spectralStarts(K int) (starts [][]int) {
	s.prepareCuts()
	sides, labels := Fewest(s.table.Network), s.sideLabels()
	tries := min(max(settings.smallTable/s.table.Size(), 1), settings.mostStarts)
	if s.Provisional {
		tries = 1
	}
	for side := range sides {
		var nodes []int32
		for i, own := range labels {
			if own == side {
				nodes = append(nodes, int32(i))
			}
		}
		cuts := s.cut(nodes, labels, sides, K/sides, tries, s.rng)
		for side == 0 && len(starts) < len(cuts) {
			starts = append(starts, make([]int, len(labels)))
		}
		for way, start := range starts {
			for at, i := range nodes {
				start[i] = side*K/sides + cuts[min(way, len(cuts)-1)][at]
			}
		}
	}
	return starts
}

// from returns the fit of a labelling, whose communities are as many on each side.
func (s *Search) from(labels []int, K int) *Fit {
	f := allocate(s.table, K, model.Certain(labels, K), s.table.pooled.density)
	for k := range f.side {
		f.side[k] = k * Fewest(s.table.Network) / K
	}
	f.sumAll()
	return f
}

// cohesiveStart returns a hard fit from groups whose nodes meet each other more
// than their degrees explain.
// Eigenvectors miss such groups when they are many, small or sparse.
func (s *Search) cohesiveStart() *Fit {
	t := s.table
	groups := cohesive.NewGraph(t.Network, t.byPair()).Modules(1, s.rng)
	K := cohesive.LargestBySide(t.Network, groups, model.MaxK/Fewest(t.Network))
	f := allocate(t, K, model.Certain(groups, K), s.table.pooled.density)
	f.hard = true
	f.sumAll()
	s.try(f)
	return f
}

// resized merges or splits a hard fit until it has K communities, as many on each side. It returns nil if it cannot.
func (s *Search) resized(f *Fit, K int) *Fit {
	for s.ctx.Err() == nil {
		surplus := f.sideCounts()
		for side := range Fewest(s.table.Network) {
			surplus[side] -= K / Fewest(s.table.Network)
		}
		if max(surplus[0], surplus[1]) > 0 {
			// Nodes find their places between merges, if those come in stages.
			f = f.merged(slices.Collect(f.merges([2]int{(surplus[0] + 1) / 2, (surplus[1] + 1) / 2}, nil)))
			f.Refine(1, Rough)
			continue
		}
		if f.K == K {
			return f
		}
		h := s.halve(f, 0)
		var cuts []int
		for _, k := range h.order {
			if surplus[f.side[k]] < 0 && (len(cuts) == 0 || h.gains[k] > h.gains[cuts[0]]/2) {
				cuts = append(cuts, k)
				surplus[f.side[k]]++
			}
		}
		if len(cuts) == 0 {
			break
		}
		f = h.apply(cuts)
		f.Refine(2, Rough)
	}
	return nil
}

func (f *Fit) sideCounts() (counts [2]int) {
	for _, side := range f.side {
		counts[side]++
	}
	return counts
}
