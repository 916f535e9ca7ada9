package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/estimators/internal/parallel"
)

// split is a fit in which one community has given some of its nodes to a new, last one.
type split struct {
	community int
	fit       *Fit
}

// splits cuts each community of a fit in two, and returns the two best results, best
// first. Cuts that gain less than promising are not refined.
func (s *Search) splits(f *Fit, promising float64) []split {
	labels, seed := f.labels(), s.rng.Uint64()
	members := make([][]int32, f.K)
	for i, k := range labels {
		members[k] = append(members[k], int32(i))
	}
	var best []split
	// Few fits are alive at a time, since each holds a whole membership.
	for first, width := 0, max(s.workers, 1); first < f.K; first += width {
		found := make([]*Fit, min(width, f.K-first))
		parallel.Each(s.workers, len(found), func(at int) {
			k := first + at
			if len(members[k]) > 1 && s.ctx.Err() == nil {
				found[at] = s.split(f, k, members[k], labels, promising, rand.New(rand.NewPCG(seed, uint64(k))))
			}
		})
		for at, fit := range found {
			if fit != nil {
				best = append(best, split{first + at, fit})
			}
		}
		slices.SortStableFunc(best, func(a, b split) int { return cmp.Compare(b.fit.Bound, a.fit.Bound) })
		best = slices.Clone(best[:min(len(best), 2)])
	}
	return best
}

func (s *Search) split(f *Fit, k int, members []int32, labels []int, promising float64, rng *rand.Rand) *Fit {
	var best *Fit
	for _, cut := range s.cut(members, labels, f.K, 2, 1, rng) {
		grown := f.relabelled(f.K+1, identity(f.K))
		for at, i := range members {
			if cut[at] == 1 {
				grown.gather(int(i), 2)
				copy(grown.scores, grown.row(int(i)))
				grown.scores[k], grown.scores[f.K] = 0, grown.scores[k]
				grown.move(int(i), grown.scores)
			}
		}
		grown.mStep()
		for range 2 {
			if promising > 0.1*float64(len(members)) && grown.Bound-f.Bound < promising || grown.round(members) <= Rough {
				break
			}
		}
		if best == nil || grown.Bound > best.Bound {
			best = grown
		}
	}
	return best
}

func identity(K int) []int {
	numbers := make([]int, K)
	for k := range numbers {
		numbers[k] = k
	}
	return numbers
}

// relabelled returns a fit of K communities in which each k has become numbers[k].
func (f *Fit) relabelled(K int, numbers []int) *Fit {
	membership := make([]float64, f.table.nodes*K)
	for i := range f.table.nodes {
		for k, weight := range f.row(i) {
			membership[i*K+numbers[k]] = min(membership[i*K+numbers[k]]+weight, 1)
		}
	}
	g := allocate(f.table, K, membership)
	for at, sum := range f.sums {
		slot, k, l := at/(f.K*f.K), at/f.K%f.K, at%f.K
		g.sums[(slot*K+numbers[k])*K+numbers[l]] += sum
	}
	g.mStep()
	return g
}

// merged returns the fit in which community l has joined community k, for k < l.
func (f *Fit) merged(k, l int) *Fit {
	numbers := identity(f.K)
	numbers[f.K-1], numbers[l] = l, k
	return f.relabelled(f.K-1, numbers)
}

// cheapestMerge returns the two communities whose union lowers the bound
// least, and by how much. It does not rejoin the given one with the last.
func (f *Fit) cheapestMerge(parent int) (first, second int, least float64) {
	losses := f.entropyLosses()
	least = math.Inf(1)
	for l := range f.K {
		for k := range l {
			if k == parent && l == f.K-1 {
				continue
			}
			if loss := losses[k*f.K+l] + f.mergeLoss(k, l); loss < least || second == 0 {
				first, second, least = k, l, loss
			}
		}
	}
	return first, second, least
}

// entropyLosses returns, for each k < l, the entropy that their union takes away.
func (f *Fit) entropyLosses() []float64 {
	losses, terms := make([]float64, f.K*f.K), make([]float64, f.K)
	const slight = 1e-3
	for i, label := range f.label {
		if label >= 0 {
			continue
		}
		row := f.row(i)
		for l, second := range row {
			if second < slight {
				continue
			}
			terms[l] = second * math.Log(second)
			for k, first := range row[:l] {
				if first >= slight {
					losses[k*f.K+l] += (first+second)*math.Log(first+second) - terms[k] - terms[l]
				}
			}
		}
	}
	return losses
}

func (f *Fit) mergeLoss(k, l int) float64 {
	union := []int{k, l}
	pool := func(senders, receivers []int) float64 {
		apart := 0.0
		clear(f.block.sums)
		for _, from := range senders {
			for _, to := range receivers {
				f.addSums(f.block.sums, from, to)
				apart += f.likelihood[from*f.K+to]
			}
		}
		return apart - f.table.weight()*f.block.fit()
	}
	size := f.sizes[k] + f.sizes[l]
	loss := pool(union, union) + f.sizes[k]*f.logProportions[k] + f.sizes[l]*f.logProportions[l] - size*f.logProportion(size)
	for other := range f.K {
		if other != k && other != l {
			loss += pool(union, []int{other}) + pool([]int{other}, union)
		}
	}
	return loss
}
