package search

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
)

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
				if evidence := enter(s.planted(K, start, settings.mostRounds)); !math.IsInf(evidence, -1) {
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
