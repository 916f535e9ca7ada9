package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/netpp/netpp/model"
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
func (s *Search) settle(b *beliefs) *Fit {
	cost := (s.table.linked().Links() + s.table.nodes) * max(b.K, 4)
	if !b.form.Planted {
		cost *= (b.K + 1) / 2
	}
	rounds, tolerance := min(max(settings.messageBudget/cost, settings.fewestRounds), settings.mostRounds), settings.settledChange
	if s.Provisional {
		rounds, tolerance = settings.hopefulRounds, settings.followingChange
	}
	b.run(s.ctx, rounds, tolerance)
	if f := s.sharpened(b.fit()); !f.Propagated() || b.progress.Settled(tolerance+settings.restlessChange) {
		return f
	}
	return nil
}

func (s *Search) sharpened(f *Fit) *Fit {
	if f.meanEntropy() < settings.sharpEntropy {
		f = NewFit(s.table, f.K, f.Membership)
		s.try(f)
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
func (s *Search) planted(K int, start *components) *Fit {
	b := s.table.plantedBeliefs(K, start, s.rng)
	f := s.settle(b)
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
		for _, start := range starts {
			f := c.planted(c.K, start)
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
			grown.run(c.ctx, settings.hopefulRounds, settings.followingChange)
			start = NewFit(c.table, start.K, grown.Membership())
			start = c.from(start.merged([]merge{start.cheapestMerge()}).labels(), c.K)
		}
		c.enter(c.settle(start.free()))
	}
}

// Resume takes up the messages of an earlier fit, and lets them catch up with the table.
func (s *Search) Resume(carry *Carry) *Fit {
	b := s.table.resume(carry.Messages, carry.Planted, &carry.Params)
	b.run(s.ctx, settings.trialRounds, settings.followingChange)
	return s.followed(b)
}

// Holds reports that a stream can go on with a fit by messages: it has found communities,
// and is either planted and no worse than free values, or has too few to be arranged otherwise.
func (s *Search) Holds(f *Fit) bool {
	return f.Propagated() && f.Significant() && (f.beliefs.form.Planted && s.freed(f) == nil || !f.beliefs.form.Planted && f.K == 2)
}

// followed returns beliefs that need not have settled, or the whole network if they have died away.
func (s *Search) followed(b *beliefs) *Fit {
	if b.progress.Settled(0) {
		return s.Whole()
	}
	return s.sharpened(b.fit())
}

// Probe starts messages on a table in which nothing has been found so far, if
// its pairs say that they could grow. K may be 0. It also returns their branching.
func (s *Search) Probe(K int) (best *Fit, branching float64) {
	if best = s.Whole(); !s.plantable() {
		return best, 0
	}
	if K == 0 {
		K = s.likeliestK(model.MaxK)
	}
	starts, likeliest := s.mixed().starts(K)
	polarization := 0.0
	for _, start := range starts {
		b := s.table.plantedBeliefs(K, start, s.rng)
		if b.run(s.ctx, 2*settings.trialRounds, settings.followingChange); b.progress.Polarization > polarization {
			best, polarization = s.followed(b), b.progress.Polarization
		}
	}
	if s.table.nodeEffects() {
		return best, 0
	}
	return best, likeliest.branching
}

// likeliestK returns the K, up to a limit, whose mixture fits the pairs best, or the least that is about as good.
func (s *Search) likeliestK(most int) int {
	chosen, highest := 2, math.Inf(-1)
	for K := 2; K <= min(most, s.table.nodes) && !s.table.nodeEffects(); K = max(K*3/2, min(K+1, most), K+1) {
		_, c := s.mixed().starts(K)
		if c.logLikelihood < highest+1 {
			break
		}
		chosen, highest = K, c.logLikelihood
	}
	return chosen
}

// Uneven reports that nodes differ in their means: pairs that share a node are correlated, in
// some view and on some side. Then communities can show at any strength, without a threshold. It
// is also true where the test does not apply, because silent pairs are part of the signal.
func (s *Search) Uneven() bool {
	if t := s.table; t.allPairs() || !s.plantable() {
		return true
	}
	const standardErrors = 3.5
	s.views = newViews(s.table)
	net, V := s.table.Network, s.views.count
	for at := range 2 * V {
		ends, view := [2][]int32{net.Senders, net.Receivers}[at/V], at%V
		sums, degrees := make([]float64, net.Nodes), make([]float64, net.Nodes)
		var total, squares, products, couples float64
		for pair, node := range ends {
			value := float64(s.views.values[pair*V+view])
			sums[node], degrees[node], total, squares = sums[node]+value, degrees[node]+1, total+value, squares+value*value
		}
		mean := total / float64(len(ends))
		squares -= mean * total
		for node, degree := range degrees {
			excess := sums[node] - mean*degree
			products, couples = products+excess*excess, couples+degree*(degree-1)
		}
		if products-squares > standardErrors*math.Sqrt(2*couples)*squares/float64(len(ends)) {
			return true
		}
	}
	return false
}

// chooseFaint returns the fit of highest evidence that messages reach, if it
// beats the given ones, and otherwise the mean-field one. It notes each K's evidence in the curve.
func (s *Search) chooseFaint(meanField, incumbent *Fit, curve *Curve) *Fit {
	best, tried := meanField, Curve{}
	tried.note(Fewest(s.table.Network), s.table.pooledBound()-s.table.penalty(size{0, 1}))
	tried.note(best.K, best.Evidence())
	// enter returns a fit's evidence, and keeps the fit if it is the best.
	enter := func(f *Fit) float64 {
		if f == nil || f.gain() < max(f.Penalty()-s.table.penalty(size{0, 1}), f.overfit()+settings.leastGain) || slices.Min(f.sizes) < 1 {
			return math.Inf(-1)
		}
		if tried.note(f.K, f.Evidence()); f.Evidence() > best.Evidence() {
			best = f
		}
		return f.Evidence()
	}
	if incumbent != nil && incumbent.Propagated() {
		enter(s.finish(incumbent))
	}
	if s.plantable() {
		s.walk(max(best.K, s.likeliestK(model.MaxK)), meanField.Evidence(), func(K int) float64 {
			starts, _ := s.mixed().starts(K)
			for _, start := range starts {
				if evidence := enter(s.planted(K, start)); !math.IsInf(evidence, -1) {
					return evidence
				}
			}
			return math.Inf(-1)
		})
	}
	if planted := best; planted.Propagated() && planted.beliefs.form.Planted {
		if freed := s.freed(planted); freed == nil || freed.adjusted() < planted.adjusted() {
			*curve = tried
			return best
		} else if enter(freed); best == planted && freed.Significant() {
			best = freed // two values are too few, so they must not set the standard
		}
	}
	sides := Fewest(s.table.Network)
	s.walk(max(best.K/sides, 2), meanField.Evidence(), func(K int) float64 {
		c := &contest{Search: s, K: K * sides}
		if !s.affordsFree(c.K) {
			return math.Inf(-1)
		}
		switch {
		case best.Propagated() && c.K == best.K && !best.beliefs.form.Planted:
			c.propagated = best
			c.tryFree(nil)
		case best.Propagated() && (c.K == best.K+1 || c.K == best.K-1) && s.plantable():
			c.tryNear(best)
		case c.K == meanField.K:
			c.meanField = meanField
			fallthrough
		default:
			// Free values that find nothing with two or three communities will not with more.
			if !best.Whole() || K <= 3 {
				c.tryFree(s.spectralStarts(c.K))
			}
		}
		return enter(c.propagated)
	})
	if best != meanField {
		*curve = tried
	}
	return best
}

// walk tries values of K from a first one, upwards and then downwards, while
// the evidence rises. It gives up where that is far below a standard.
func (s *Search) walk(first int, standard float64, evidence func(K int) float64) {
	chosen, highest := first, evidence(first)
	if !math.IsInf(highest, -1) && highest < standard-settings.newArrangement*float64(s.table.nodes) {
		return
	}
	most := min(model.MaxK/Fewest(s.table.Network), s.table.nodes)
	if s.table.allPairs() {
		most = min(most, max(first+settings.patience, settings.mostFaint/2)) // the field of the silent pairs makes each community dear
	}
	for _, step := range []int{1, -1} {
		for K := first + step; K >= 2 && K <= most && (K-chosen)*step <= settings.patience && s.ctx.Err() == nil; K += step {
			value := evidence(K)
			if value > highest {
				chosen, highest = K, value
			} else if !math.IsInf(value, -1) {
				break
			}
		}
		if chosen != first {
			return
		}
	}
}
