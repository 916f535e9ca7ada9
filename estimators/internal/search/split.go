package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// halves is a cut of every community of a fit in two.
type halves struct {
	of     *Fit
	labels []int
	second []bool    // by node
	gains  []float64 // by community: how much its cut raises the likelihood of events and labels
	order  []int     // the communities that could be cut, best first
}

// halve cuts all communities at once, so that one sweep serves them all. The
// cuts are not refined if none gains at least promising.
func (s *Search) halve(f *Fit, promising float64) *halves {
	K, seed := f.K, s.rng.Uint64()
	h := &halves{of: f, labels: f.labels(), second: make([]bool, s.table.nodes), gains: slices.Repeat([]float64{math.Inf(-1)}, K)}
	members := make([][]int32, K)
	for i, k := range h.labels {
		members[k] = append(members[k], int32(i))
	}
	cuts, ways := make([][][]int, K), 0
	s.prepareCuts()
	parallel.Each(s.workers, K, func(k int) {
		if len(members[k]) > 1 && s.ctx.Err() == nil {
			cuts[k] = s.cut(members[k], h.labels, K, 2, 1, rand.New(rand.NewPCG(seed, uint64(k))))
		}
	})
	for _, own := range cuts {
		ways = max(ways, len(own))
	}
	doubled := make([]*Fit, ways)
	parallel.Each(s.workers, ways, func(way int) {
		labels := slices.Clone(h.labels)
		for k, own := range cuts {
			for at := 0; len(own) > 0 && at < len(members[k]); at++ {
				labels[members[k][at]] += K * own[min(way, len(own)-1)][at]
			}
		}
		doubled[way] = allocate(s.table, 2*K, model.Certain(labels, 2*K), f.density)
		doubled[way].sumAll()
		doubled[way].refineHalves(promising)
	})
	for _, d := range doubled {
		for k, gain := range d.halfGains() {
			if gain > h.gains[k] {
				h.gains[k] = gain
				for _, i := range members[k] {
					h.second[i] = int(d.label[i]) >= K
				}
			}
		}
	}
	h.order = slices.DeleteFunc(identity(K), func(k int) bool { return math.IsInf(h.gains[k], -1) })
	slices.SortStableFunc(h.order, func(k, l int) int { return cmp.Compare(h.gains[l], h.gains[k]) })
	return h
}

// halfGains returns, for a fit whose communities k and k + K/2 are halves of one, what joining them would lose.
func (f *Fit) halfGains() []float64 {
	m, gains := newMerger(f), make([]float64, f.K/2)
	for k := range gains {
		if gains[k] = math.Inf(-1); min(f.sizes[k], f.sizes[k+f.K/2]) > 0.5 {
			gains[k] = m.own(k, k+f.K/2) + m.againstAll(k, k+f.K/2)
		}
	}
	return gains
}

// refineHalves runs classification EM in which a node can only move to the other half of its community.
func (f *Fit) refineHalves(promising float64) {
	K := f.K
	for range settings.halfRounds {
		if promising > 0 && floats.Max(f.halfGains()) < promising {
			return
		}
		before := f.Bound
		for i, label := range f.label {
			own, other := int(label), (int(label)+K/2)%K
			f.gather(i, 2)
			gain := f.logProportions[other] - f.logProportions[own]
			for at, slot := range f.slots {
				weights := f.slotWeights[slot]
				for l, value := range f.gathered[at*K:][:K] {
					if value != 0 {
						gain += value * (weights[l*K+other] - weights[l*K+own])
					}
				}
			}
			if gain > 0 && f.sizes[other] > 0.5 {
				f.place(i, other)
			}
		}
		if f.mStep(); f.Bound-before <= settings.newArrangement*float64(len(f.label)) {
			return
		}
	}
}

// apply returns the fit in which the given communities are cut. Their second halves come last, in that order.
func (h *halves) apply(communities []int) *Fit {
	f := h.of
	K := f.K + len(communities)
	membership := make([]float64, f.table.nodes*K)
	for i, label := range h.labels {
		row := membership[i*K:][:K]
		copy(row, f.row(i))
		for at, k := range communities {
			if k != label {
				row[k], row[f.K+at] = row[k]/2, row[k]/2
			} else if h.second[i] {
				row[k], row[f.K+at] = 0, row[k]
			}
		}
	}
	grown := f.Again(K, membership)
	copy(grown.side, f.side) // an empty community has no node to show its side
	for at, k := range communities {
		grown.side[f.K+at] = f.side[k]
	}
	return grown
}

// Rearrange splits some communities and merges as many others, for as long as that
// raises the bound: the split-and-merge EM of Ueda, Nakano, Ghahramani and Hinton (2000).
func (s *Search) Rearrange(best *Fit) *Fit {
	for range 2 * best.K {
		if best.Whole() || s.ctx.Err() != nil {
			break
		}
		loss := best.cheapestMerge().loss
		if best.unexplained() < loss {
			break
		}
		promising := loss * settings.refineShare
		if promising < settings.slightLoss*float64(s.table.nodes)/float64(best.K) {
			promising = 0
		}
		h := s.halve(best, promising)
		choices := h.choices(loss)
		trials := make([]*Fit, len(choices))
		parallel.Each(s.workers, len(trials), func(at int) { trials[at] = s.exchange(h, choices[at]) })
		holder := best
		for _, trial := range trials {
			if trial.K == best.K && s.beats(trial, best) {
				best = trial
			}
		}
		if best.Bound-holder.Bound < settings.newArrangement*float64(s.table.nodes) {
			break
		}
	}
	return best
}

// choices returns the sets of cuts that are worth a trial: all that pay for a
// merge, if there are several, and otherwise each of the best two.
func (h *halves) choices(cheapest float64) (sets [][]int) {
	f, paying := h.of, 0
	if len(h.order) > 1 && h.gains[h.order[1]] > cheapest {
		for step := range f.merges([2]int{f.K / 2, f.K / 2}, nil) {
			if paying == len(h.order) || h.gains[h.order[paying]] <= step.loss {
				break
			}
			paying++
		}
	}
	if paying > 1 {
		sets = append(sets, h.order[:paying])
	}
	for at, k := range h.order {
		// The gain is that of certain labels. In doubt, nodes would get back up to log 2 each.
		if len(sets) < 2 && h.gains[k]+math.Ln2*f.sizes[k]*min(f.meanEntropy(), 1) > cheapest*settings.trialShare {
			sets = append(sets, h.order[at:at+1])
		}
	}
	return sets
}

// exchange makes some cuts, and as many merges of other communities.
func (s *Search) exchange(h *halves, cuts []int) *Fit {
	grown, counts := h.apply(cuts), [2]int{}
	for _, k := range cuts {
		counts[h.of.side[k]]++
	}
	grown.Refine(1, Rough)
	trial := grown.merged(slices.Collect(grown.merges(counts, func(k, l int) bool { return len(cuts) == 1 && k == cuts[0] && l == h.of.K })))
	s.try(trial)
	return trial
}
