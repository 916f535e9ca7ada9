package search

import (
	"context"
	"math/rand/v2"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/belief"
	"github.com/netpp/netpp/internal/parallel"
)

// Search looks for the best fit to one table.
type Search struct {
	// MeanField keeps the search from passing messages.
	MeanField bool
	// Provisional says that more events and another search will follow, so only the cheaper starts are worth a trial.
	Provisional bool

	ctx     context.Context
	table   *Table
	rng     *rand.Rand
	workers int

	// Each of these is made when it is first needed.
	views   *views
	links   *events.Adjacency
	mixture *mixture
}

// New prepares a search. Once ctx ends, it returns the best it has at once.
func New(ctx context.Context, t *Table, seed uint64, workers int) *Search {
	return &Search{ctx: ctx, table: t, rng: rand.New(rand.NewPCG(seed, 0x2545f4914f6cdd1d)), workers: workers}
}

// Whole returns the fit that tells no nodes apart.
func (s *Search) Whole() *Fit { return s.from(s.sideLabels(), Fewest(s.table.Network)) }

// Whole reports that the fit tells no nodes apart.
func (f *Fit) Whole() bool { return f.K <= Fewest(f.table.Network) }

func (s *Search) thorough() bool { return !s.Provisional && s.table.Size() < settings.thoroughTable }

// contest holds the best fit of each kind with one K.
type contest struct {
	*Search
	K                     int
	meanField, propagated *Fit
	triedPlanted          bool
}

// Best returns the best fit it can find with K communities on each side. That is the
// incumbent, which may be nil, unless another is clearly better. Starts come
// cheapest first, and stop once one leaves no doubt. With restarts, random ones come last.
func (s *Search) Best(K int, incumbent *Fit, restarts bool) *Fit {
	t := s.table
	K *= Fewest(t.Network)
	if t.nodes == 0 {
		return s.from(nil, K)
	}
	c := &contest{Search: s, K: K}
	if incumbent != nil && incumbent.K == K {
		c.enter(s.finish(incumbent))
	}
	if c.propagated != nil || K >= settings.plantedFirst && !t.nodeEffects() && !c.strong() {
		if c.tryPlanted() {
			return c.winner()
		}
	}
	if t.nodeEffects() {
		if start := s.resized(s.cohesiveStart(), K); start != nil {
			c.enter(s.soften(start))
		}
	}
	var starts [][]int
	if c.meanField == nil || !c.meanField.Final() || s.thorough() && t.nodeEffects() {
		starts = s.spectralStarts(K)
		fits := make([]*Fit, len(starts))
		parallel.Each(s.workers, len(starts), func(at int) {
			fits[at] = s.from(starts[at], K)
			s.try(fits[at])
		})
		c.enter(fits...)
	}
	if !c.strong() && c.tryPlanted() {
		return c.winner()
	}
	// In a large table without a lead, cuts and new starts would only fit noise.
	if c.meanField.Significant() || !s.Provisional && t.Size() < settings.smallTable/10 {
		if c.meanField = s.Rearrange(c.meanField); restarts {
			c.meanField = s.restart(c.meanField)
		}
	}
	if !c.strong() {
		c.tryFree(starts)
	}
	return c.winner()
}

// enter keeps each fit that is the best of its kind. A fit may be nil.
func (c *contest) enter(fits ...*Fit) {
	for _, f := range fits {
		switch {
		case f == nil:
		case !f.Propagated():
			if c.meanField == nil || c.beats(f, c.meanField) {
				c.meanField = f
			}
		case c.propagated == nil || f.adjusted() > c.propagated.adjusted():
			c.propagated = f
		}
	}
}

// strong reports that mean field is enough, or is all that may be used.
func (c *contest) strong() bool {
	return c.MeanField || c.meanField != nil && (c.meanField.strong() || c.meanField.Final())
}

func (c *contest) winner() *Fit {
	f, rival := c.propagated, c.meanField
	if f == nil || rival != nil && f.adjusted() < rival.adjusted() {
		return rival
	}
	// Messages that tell no nodes apart still have the evidence of the pairs' spread, which is none for communities.
	if flat := f.beliefs.progress.Polarization < 2*belief.Noise || f.gain() < -settings.leastGain; flat && rival != nil && rival.Significant() {
		return rival
	}
	return f
}

// restart tries random labels too, as often as the table's size allows, if
// the fit is in doubt. A few very busy pairs can hold a real network's fit in
// a local optimum that the eigenvectors always lead to.
func (s *Search) restart(best *Fit) *Fit {
	if best.Final() {
		return best
	}
	fits, seed := make([]*Fit, min(settings.restartBudget/s.table.Size(), settings.mostStarts)), s.rng.Uint64()
	s.prepareCuts()
	parallel.Each(s.workers, len(fits), func(at int) {
		own := *s
		own.rng, own.workers = rand.New(rand.NewPCG(seed, uint64(at))), 1
		labels, each := s.sideLabels(), best.K/Fewest(s.table.Network)
		for i, side := range labels {
			labels[i] = side*each + own.rng.IntN(each)
		}
		fit := s.from(labels, best.K)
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

// soften lets a hard fit's nodes be in doubt.
func (s *Search) soften(f *Fit) *Fit {
	f.hard = false
	s.try(f)
	return f
}

func (s *Search) beats(challenger, holder *Fit) bool {
	return challenger.Bound > holder.Bound+Fine*float64(s.table.nodes)+0.01
}
