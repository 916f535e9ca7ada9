package search

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
)

// Curve holds the criterion of K = 1, 2, …, and −∞ for a K that was not tried.
type Curve []float64

// note keeps the highest value for each K.
func (c *Curve) note(K int, value float64) {
	for len(*c) < K {
		*c = append(*c, math.Inf(-1))
	}
	(*c)[K-1] = max((*c)[K-1], value)
}

// Judge refits a model to a fit's communities, rebuilds the table to suit, and
// returns the new membership and its ELBO. A model needs one if its table
// depends much on the communities: the table's own bound then flatters the
// number of communities that it was made under.
type Judge func(*Fit) (membership []float64, elbo float64)

// chooser looks for the labels of highest ICL, with any number of communities. Its fits are hard.
type chooser struct {
	*Search
	judge Judge
	// offset turns the ICL of the table in hand into that of the model.
	offset float64
}

// Choose returns the fit of highest ICL, and the curve that shows it. Where that
// leaves nodes in doubt, ICL asks too much of them, and the evidence decides.
// The incumbent and the judge may be nil.
func (s *Search) Choose(incumbent *Fit, judge Judge) (*Fit, Curve) {
	c, t := &chooser{Search: s, judge: judge}, s.table
	if t.nodes == 0 {
		return s.Whole(), nil
	}
	best := s.Whole()
	best.hard = true
	starts := []*Fit{best}
	if incumbent != nil && incumbent.K > best.K {
		starts = append(starts, best.Again(incumbent.K, model.Certain(incumbent.labels(), incumbent.K)))
	}
	if t.nodeEffects() {
		starts = append(starts, s.cohesiveStart())
	}
	// Growing from one community finds roles, and costs the most.
	for at, start := range starts {
		if at > 0 || len(starts) == 1 || s.thorough() {
			if fit := c.climb(c.pruned(start), nil); fit.ICL() > best.ICL() {
				best = fit
			}
		}
	}
	best, curve := c.probe(c.climb(c.settled(best), judge))
	if best = s.soften(best); s.MeanField || best.strong() || best.K > settings.mostFaint || !best.Whole() && best.Settled() {
		return best, curve
	}
	if judge != nil && incumbent != nil && incumbent.Propagated() {
		incumbent = nil // its table is gone
	}
	return s.chooseFaint(best, incumbent, &curve), curve
}

// Glance returns a fit after the first steps of [Search.Choose].
func (s *Search) Glance() *Fit {
	c, f := &chooser{Search: s}, s.Whole()
	f.hard = true
	for pass := 0; pass < settings.glancePasses && s.table.nodes > 0; pass++ {
		h := s.halve(f, 0)
		f = h.apply(h.order)
		f.Refine(2, Rough)
	}
	return c.pruned(f)
}

// WantsMore reports whether some cuts of a fit raise its ICL.
func (s *Search) WantsMore(f *Fit) bool {
	return f.K < model.MaxK && f.unexplained() > f.table.penalty(size{1, 2 * f.K}) && s.halve(f, 0).paying() > 0
}

// settled has the judge, if there is one, bring the model and the table into line with a fit.
func (c *chooser) settled(f *Fit) *Fit {
	if c.judge == nil || c.ctx.Err() != nil {
		return f
	}
	membership, elbo := c.judge(f)
	c.views, c.mixture = nil, nil
	f = f.Again(f.K, slices.Clone(membership))
	c.offset = elbo - f.Bound
	return f
}

// pruned merges communities for as long as that raises ICL, or there are too many.
func (c *chooser) pruned(f *Fit) *Fit {
	for c.ctx.Err() == nil || f.K > model.MaxK {
		var path []merge
		kept, highest := 0, 0.0
		if f.K > model.MaxK {
			highest = math.Inf(-1)
		}
		for step, change := range f.mergedICLs {
			if path = append(path, step); change > highest && f.K-len(path) <= model.MaxK {
				kept, highest = len(path), change
			}
			if len(path) >= max(kept, f.K-model.MaxK)+settings.patience {
				break
			}
		}
		if kept == 0 {
			break
		}
		f = f.merged(path[:kept])
		c.try(f)
	}
	return f
}

// mergedICLs yields the cheapest merges in turn, each with the change in ICL up to it.
func (f *Fit) mergedICLs(yield func(merge, float64) bool) {
	counts, loss := f.sideCounts(), 0.0
	for step := range f.merges([2]int{f.K, f.K}, nil) {
		counts[f.side[step.k]]--
		if loss += step.loss; !yield(step, f.Penalty()-f.table.penalty(f.table.sizeOf(counts))-loss) {
			return
		}
	}
}

// climb splits and merges for as long as ICL rises. With a judge, the table follows each step.
func (c *chooser) climb(f *Fit, judge Judge) *Fit {
	for pass := 0; pass < settings.passes && c.ctx.Err() == nil; pass++ {
		progress.Note(c.ctx, "K = %d", f.K)
		h, improved := c.halve(f, 0), false
		for _, cuts := range c.growths(h) {
			grown := h.apply(cuts)
			c.try(grown)
			grown = c.pruned(grown)
			gain := grown.ICL() - f.ICL()
			if improved = gain > settings.newArrangement*float64(c.table.nodes)+1 || gain > 0 && grown.K != f.K; gain > 0 {
				f = grown
			}
			if improved {
				break
			}
		}
		if !improved {
			break
		}
		if judge != nil {
			f = c.settled(f)
		}
	}
	return f
}

// growths returns the sets of cuts to try in turn: those that pay for their
// values, and then all, since some communities show only once others are cut too.
func (c *chooser) growths(h *halves) (sets [][]int) {
	f, paying := h.of, h.paying()
	if paying > 0 {
		sets = append(sets, h.order[:paying])
	}
	if more := min(len(h.order), max(2*paying, 8)); more > paying && (c.thorough() || f.K <= 4) {
		sets = append(sets, h.order[:more])
	}
	return sets
}

// paying returns how many of the best cuts raise ICL most.
func (h *halves) paying() (paying int) {
	f, counts := h.of, h.of.sideCounts()
	gain, highest := 0.0, 0.0
	for at, k := range h.order {
		counts[f.side[k]]++
		gain += h.gains[k]
		if net := gain + f.Penalty() - f.table.penalty(f.table.sizeOf(counts)); net > highest {
			paying, highest = at+1, net
		}
	}
	return paying
}

// probe tries a few more communities, one cut at a time, and climbs on if that
// helps. It returns the best fit, with the table in line with it, and the curve around it.
func (c *chooser) probe(best *Fit) (*Fit, Curve) {
	for pass := 1; ; pass++ {
		curve, highest, f := Curve{}, best.ICL()+c.offset, best
		curve.note(best.K, highest)
		K := best.K
		for _, change := range best.mergedICLs {
			K--
			curve.note(K, highest+min(change, 0))
		}
		for f.K < min(best.K+settings.patience, model.MaxK) && pass < settings.passes && curve[len(curve)-1] <= highest && c.ctx.Err() == nil {
			h := c.halve(f, 0)
			if len(h.order) == 0 {
				break
			}
			f = h.apply(h.order[:1])
			c.try(f)
			f = c.settled(f)
			if curve.note(f.K, f.ICL()+c.offset); !c.thorough() {
				break
			}
		}
		if rose := curve[len(curve)-1] > highest; !rose {
			if f != best {
				best = c.settled(best.Again(best.K, best.Membership))
			}
			return best, curve
		}
		best = c.climb(f, c.judge)
	}
}
