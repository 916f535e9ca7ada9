package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model/kernel"
)

const (
	// forgotten is the ∫β after which an event's excitation is far below rounding.
	forgotten = 46
	// smallestScale is where the sums are rescaled, long before they can overflow.
	smallestScale = 1e-100
)

// pending sums, for each node, the excitation that its pairs held at the start
// of the window at hand: the level and age of [kernel.History], weighted by the
// far end's τ_l. All pairs fade alike, so fading only changes a common scale.
type pending struct {
	*graph
	// present has passed through the window at hand, and past has not.
	present, past kernel.History
	unused        kernel.Readings

	levels []float64 // in column 2l + end: Σ τ_l·level / scale
	ages   []float64 // in column l, for senders: Σ τ_l·(age − since·level) / scale
	scale  float64
	since  float64   // the time since the scale was 1
	clock  float64   // ∫β
	heard  []float64 // by row: the clock at the end of the last window in which it had an event
}

func newPending(g *graph, K int) *pending {
	return &pending{
		graph: g, scale: 1, heard: slices.Repeat([]float64{math.Inf(-1)}, g.Nodes),
		levels: make([]float64, 2*K*g.stride), ages: make([]float64, K*g.stride),
	}
}

// felt reports whether any pair of row i may still hold excitation.
func (p *pending) felt(i int) bool { return p.clock-p.heard[i] < forgotten }

// move tells the neighbours of row i that its τ_l has changed.
func (p *pending) move(i, l int, change float64) {
	levels, ages := p.bothEnds(p.levels, l), p.column(p.ages, l)
	change /= p.scale
	for link := p.start[i]; link < p.start[i+1]; link++ {
		level, age := p.past.At(p.pairs[link])
		slot := int(p.slots[link])
		levels[slot] += change * level
		if slot < len(ages) {
			ages[slot] += change * (age - p.since*level)
		}
	}
}

// pass fades the sums to the end of a window.
func (p *pending) pass(w *window) {
	p.past.Advance(w.Window, p.Pairs(), w.decay, &p.unused)
	span := w.End - w.Start
	p.scale *= kernel.Fade(w.decay, span)
	p.since += span
	p.clock += w.decay * span
	if p.scale > smallestScale {
		return
	}
	rescaled := func(sum float64) float64 {
		if sum *= p.scale; math.Abs(sum) > smallestScale {
			return sum
		}
		return 0
	}
	for l := range len(p.ages) / p.stride {
		levels, ages := p.bothEnds(p.levels, l), p.column(p.ages, l)
		for i, age := range ages {
			ages[i] = rescaled(age + p.since*levels[i])
		}
		for slot, level := range levels {
			levels[slot] = rescaled(level)
		}
	}
	p.scale, p.since = 1, 0
}

// add counts what a window's events leave pending at its end.
func (p *pending) add(w *window, shares []share) {
	grow, origin, stride := 1/p.scale, w.End-p.since, p.stride
	for _, s := range shares {
		i, j := int(w.ends[s.event][sender]), int(w.ends[s.event][receiver])
		level := s.weight * w.remaining[s.event] * grow
		p.levels[(2*int(s.l)+sender)*stride+i] += level
		p.levels[(2*int(s.k)+receiver)*stride+j] += level
		p.ages[int(s.l)*stride+i] += level * (origin - w.Times[s.event])
		p.heard[i], p.heard[j] = p.clock, p.clock
	}
}
