package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/estimators/internal/cluster"
	"github.com/netpp/netpp/estimators/internal/parallel"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Search looks for the best fit to one table.
type Search struct {
	ctx     context.Context
	table   *Table
	rng     *rand.Rand
	workers int
	views   *views
	links   *events.Adjacency
}

// New prepares a search. Once ctx ends, it returns the best it has at once.
func New(ctx context.Context, t *Table, seed uint64, workers int) *Search {
	return &Search{ctx: ctx, table: t, rng: rand.New(rand.NewPCG(seed, 0x2545f4914f6cdd1d)), workers: workers,
		views: newViews(t), links: t.Network.Adjacency()}
}

// Flat returns the membership that puts each node in every community alike.
func Flat(nodes, K int) []float64 { return slices.Repeat([]float64{1 / float64(K)}, nodes*K) }

// Best returns the best fit it can find with K communities. That is the
// incumbent, which may be nil, unless another is clearly better.
func (s *Search) Best(K int, incumbent *Fit) *Fit {
	if K == 1 || s.table.nodes == 0 {
		return NewFit(s.table, K, Flat(s.table.nodes, K))
	}
	nodes := make([]int32, s.table.nodes)
	for i := range nodes {
		nodes[i] = int32(i)
	}
	tries := min(max(settings.smallTable/s.table.Size(), 1), settings.mostStarts)
	starts := s.cut(nodes, make([]int, len(nodes)), 1, K, tries, s.rng)
	fits := make([]*Fit, len(starts))
	parallel.Each(s.workers, len(starts), func(at int) {
		fits[at] = NewFit(s.table, K, model.Certain(starts[at], K))
		s.try(fits[at])
	})
	best := incumbent
	for _, fit := range fits {
		if best == nil || s.beats(fit, best) {
			best = fit
		}
	}
	return s.Rearrange(best)
}

// Restart tries random labels too, as often as the table's size allows, if
// the fit is in doubt. A few very busy pairs can hold a real network's fit in
// a local optimum that the eigenvectors always lead to.
func (s *Search) Restart(best *Fit) *Fit {
	if best.Settled() {
		return best
	}
	fits, seed := make([]*Fit, min(settings.restartBudget/s.table.Size(), settings.mostStarts)), s.rng.Uint64()
	parallel.Each(s.workers, len(fits), func(at int) {
		own := *s
		own.rng, own.workers = rand.New(rand.NewPCG(seed, uint64(at))), 1
		labels := make([]int, s.table.nodes)
		for i := range labels {
			labels[i] = own.rng.IntN(best.K)
		}
		fit := NewFit(s.table, best.K, model.Certain(labels, best.K))
		own.try(fit)
		fits[at] = own.Rearrange(fit)
	})
	for _, fit := range fits {
		if s.beats(fit, best) {
			best = fit
		}
	}
	return best
}

func (s *Search) try(f *Fit) {
	if s.ctx.Err() == nil {
		f.Refine(settings.trialRounds, Rough)
	}
}

func (s *Search) beats(challenger, holder *Fit) bool {
	return challenger.Bound > holder.Bound+Fine*float64(s.table.nodes)+0.01
}

// cut proposes distinct ways to part the given nodes, whose pairs lead to
// nodes with labels below K.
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
	if s.table.complete() {
		toSphere(points, parts)
		toSphere(profiles, dim)
	}
	propose(points, parts)
	if dim > 1 || !s.table.complete() {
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

// Rearrange splits one community and merges two others, for as long as that
// raises the bound: the split-and-merge EM of Ueda, Nakano, Ghahramani and Hinton (2000).
func (s *Search) Rearrange(best *Fit) *Fit {
	for range 2 * best.K {
		if best.K == 1 || s.ctx.Err() != nil {
			break
		}
		_, _, loss := best.cheapestMerge(-1)
		splits := slices.DeleteFunc(s.splits(best, loss*settings.refineShare), func(c split) bool { return c.fit.Bound-best.Bound < loss*settings.trialShare })
		trials := make([]*Fit, min(len(splits), 2))
		parallel.Each(s.workers, len(trials), func(at int) {
			grown := splits[at].fit
			grown.Refine(1, Rough)
			k, l, _ := grown.cheapestMerge(splits[at].community)
			trials[at] = grown.merged(k, l)
			s.try(trials[at])
		})
		holder := best
		for _, trial := range trials {
			if s.beats(trial, best) {
				best = trial
			}
		}
		if best.Bound-holder.Bound < settings.newArrangement*float64(s.table.nodes) {
			break
		}
	}
	return best
}

// Settled reports that the fit is beyond doubt: nearly every node is certain,
// and any two communities differ by more than a cut through noise would gain.
func (f *Fit) Settled() bool {
	nodes := float64(f.table.nodes)
	if f.K == 1 {
		return true
	}
	if floats.Sum(f.entropy) > settings.certainEntropy*nodes {
		return false
	}
	k, l, loss := f.cheapestMerge(-1)
	return loss > settings.noiseGain*(f.sizes[k]+f.sizes[l])+f.table.penalty(f.K)-f.table.penalty(f.K-1)
}

// Align renumbers the communities of a fit after those of an earlier estimate.
func Align(f *Fit, earlier *model.Estimate) *Fit {
	size := max(f.K, earlier.K)
	numbers := model.Match(f.labels(), earlier.Labels(), size)[:f.K]
	// With fewer communities than before, they close ranks.
	ranks := slices.Sorted(slices.Values(numbers))
	if slices.IsSorted(numbers) {
		return f
	}
	for k, number := range numbers {
		numbers[k] = slices.Index(ranks, number)
	}
	return f.relabelled(f.K, numbers)
}
