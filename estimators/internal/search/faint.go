package search

import (
	"cmp"
	"slices"
)

// This file decides when and from where messages are passed.

func (s *Search) mixed() *mixture {
	if s.mixture == nil {
		s.mixture = newMixture(s.table)
	}
	return s.mixture
}

// plantable reports that two values can describe K communities: both ends of a pair share them.
func (s *Search) plantable() bool { return !s.MeanField && !s.table.Network.Bipartite }

func (s *Search) affordsFree(K int) bool {
	g := s.table.linked()
	return (K <= 4 || g.Links()*K*K <= settings.freeBudget) && g.Classes()*K*K <= settings.freeBudget/4
}

// settle runs beliefs to their end. It returns nil if they do not settle, and
// a mean-field fit if they leave so little doubt that that is as good.
func (s *Search) settle(b *beliefs) *Fit { return s.settleWithin(b, settings.mostRounds) }

func (s *Search) settleWithin(b *beliefs, most int) *Fit {
	cost := (s.table.linked().Links() + s.table.nodes) * max(b.K, 4)
	if !b.form.Planted {
		cost *= (b.K + 1) / 2
	}
	rounds, tolerance := min(max(settings.messageBudget/cost, settings.fewestRounds), most), settings.settledChange
	if s.Provisional {
		rounds, tolerance = settings.hopefulRounds, settings.provisionalChange
	}
	b.run(s.ctx, rounds, tolerance)
	if f := s.sharpened(b.fit()); !f.Propagated() || b.progress.Settled(tolerance+settings.restlessChange) {
		return f
	}
	return nil
}

func (s *Search) sharpened(f *Fit) *Fit {
	if f.meanEntropy() < settings.sharpEntropy {
		if f = NewFit(s.table, f.K, f.Membership); !s.Provisional {
			s.try(f)
		}
	}
	return f
}

// finish is settle for a fit of either kind.
func (s *Search) finish(f *Fit) *Fit {
	if f.Propagated() {
		return s.settle(f.beliefs)
	}
	return f
}

// planted passes messages from nothing. Where they find something but cannot
// settle under two values, they go on under free ones. It may return nil.
func (s *Search) planted(K int, start *components, rounds int) *Fit {
	b := s.table.plantedBeliefs(K, start, s.rng)
	f := s.settleWithin(b, rounds)
	if f == nil && b.gain() > settings.leastGain && s.affordsFree(K) {
		return s.settle(b.fit().free())
	}
	return f
}

// tryPlanted passes messages under one value within communities and one
// between, and then sees whether free values do better. It reports whether
// that ends the contest: there are communities, and two values describe them.
func (c *contest) tryPlanted() bool {
	if c.triedPlanted || !c.plantable() {
		return false
	}
	c.triedPlanted = true
	if c.propagated == nil || !c.propagated.Significant() || c.thorough() {
		starts, _ := c.mixed().starts(c.K)
		rounds := settings.mostRounds
		if c.meanField != nil && c.meanField.gain() > settings.plainGain*float64(c.table.nodes) {
			rounds = settings.fewestRounds
		}
		for _, start := range starts {
			f := c.planted(c.K, start, rounds)
			if c.enter(f); f != nil && f.Significant() {
				break
			}
		}
	}
	if c.meanField != nil && c.meanField.Final() {
		c.meanField, c.propagated = c.Rearrange(c.meanField), nil
		return true
	}
	f := c.propagated
	if f == nil || !f.beliefs.form.Planted || !f.Significant() || c.winner() != f {
		return false
	}
	freed := c.freed(f)
	c.enter(freed)
	return c.winner() == f
}

// freed gives each block of a planted fit values of its own. It returns nil if a few rounds show no need.
func (s *Search) freed(planted *Fit) *Fit {
	if !s.affordsFree(planted.K) {
		return nil
	}
	b := planted.free()
	b.run(s.ctx, settings.trialRounds, 0)
	if f := b.fit(); f.Bound-planted.Bound < (f.overfit()-planted.overfit())/2 {
		return nil
	}
	return s.settle(b)
}

// tryFree passes messages under free values: from the best mean-field fit, from
// labellings that mean-field EM has not had the chance to flatten, and from a
// cycle of communities, whose eigenvalues are complex and so escape both.
func (c *contest) tryFree(starts [][]int) {
	if !c.affordsFree(c.K) {
		return
	}
	found := func() bool { return c.propagated != nil && c.propagated.Significant() }
	if c.Provisional {
		starts = starts[max(len(starts)-1, 0):] // the nodes' means, which show first
	}
	if f := c.meanField; f != nil && f.gain() > 0 && (!c.Provisional || !found()) {
		c.enter(c.settle(f.free()))
	}
	if len(starts) > 2 {
		starts = append([][]int{starts[len(starts)-1]}, starts[:len(starts)-1]...) // one of each kind first
	}
	for at, labels := range starts {
		if !found() && at < 2 || found() && c.thorough() && at < settings.mostStarts {
			c.enter(c.settle(c.from(labels, c.K).free()))
		}
	}
	if !found() && !c.Provisional && !c.table.nodeEffects() && c.plantable() && c.K > 2 && !c.table.Network.Undirected {
		cycles, _ := c.mixed().starts(c.K)
		for _, start := range cycles {
			if !found() {
				c.enter(c.settle(c.table.cyclicBeliefs(c.K, start, c.rng)))
			}
		}
	}
	for round := 0; round < c.K && found() && c.thorough() && c.plantable(); round++ {
		holder := c.propagated
		if c.tryNear(holder); c.propagated.adjusted() < holder.adjusted()+settings.leastGain {
			break
		}
	}
}

// tryNear passes messages from a fit with one community more, one fewer, or as many: after a merge, a cut, or both.
func (c *contest) tryNear(f *Fit) {
	certain := c.from(f.labels(), f.K)
	certain.hard = true
	if f.K > c.K {
		c.enter(c.settle(certain.merged([]merge{certain.cheapestMerge()}).free()))
		return
	}
	h := c.halve(certain, 0)
	// Cuts through noise cost in proportion to the nodes, and the faint ones that are real cost a little less.
	slices.SortStableFunc(h.order, func(k, l int) int { return cmp.Compare(h.gains[l]/certain.sizes[l], h.gains[k]/certain.sizes[k]) })
	for at := range min(len(h.order), 2) {
		start := h.apply(h.order[at : at+1])
		if f.K == c.K {
			// Messages tell best which two communities are one.
			grown := start.free()
			grown.run(c.ctx, settings.hopefulRounds, settings.provisionalChange)
			start = NewFit(c.table, start.K, grown.Membership())
			start = c.from(start.merged([]merge{start.cheapestMerge()}).labels(), c.K)
		}
		c.enter(c.settle(start.free()))
	}
}
