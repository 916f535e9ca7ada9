package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model/kernel"
)

const (
	// A level is negligible far below rounding, and forgotten is the ∫β that takes an event there.
	negligible, forgotten = 1e-20, 46
	// smallestScale is where the sums are rescaled, long before they can overflow.
	smallestScale = 1e-100
)

// pending sums, for each node, the excitation that its pairs held at the start
// of the window at hand: the level and age of [kernel.History], weighted by the
// far end's τ_l. All pairs fade alike, so fading only changes a common scale.
type pending struct {
	*graph
	history history

	levels []float64 // in column 2l + end: Σ τ_l·level / scale
	ages   []float64 // in column l, for senders: Σ τ_l·(age − since·level) / scale
	scale  float64
	since  float64   // the time since the scale was 1
	clock  float64   // ∫β
	heard  []float64 // by row: a value that the clock had not passed at its last event
	moved  []movement
}

// movement is a change of one τ_l, over the scale.
type movement struct {
	column int // l·stride
	change float64
}

func newPending(g *graph, K int) *pending {
	return &pending{
		graph: g, history: history{pairs: g.Pairs()}, scale: 1, heard: slices.Repeat([]float64{math.Inf(-1)}, g.Nodes),
		levels: make([]float64, 2*K*g.stride), ages: make([]float64, K*g.stride), moved: make([]movement, K),
	}
}

// move tells the neighbours of the rows from first on how their τ changed.
// The changes are in K columns.
func (p *pending) move(first int, changes []float64, K int) {
	rows, stride := len(changes)/K, p.stride
	levels, ages := p.levels, p.ages
	for r, heard := range p.heard[first:min(first+rows, p.Nodes)] {
		if p.clock-heard > forgotten {
			continue
		}
		moved := p.moved[:0]
		for l := range K {
			if change := changes[l*rows+r]; change != 0 {
				moved = append(moved, movement{l * stride, change / p.scale})
			}
		}
		if len(moved) == 0 {
			continue
		}
		past := p.history.before()
		for link := p.start[first+r]; link < p.start[first+r+1]; link++ {
			level, age := past.At(p.pairs[link])
			if level < negligible {
				continue
			}
			slot := int(p.slots[link])
			for _, m := range moved {
				levels[2*m.column+slot] += m.change * level
				if slot < stride {
					ages[m.column+slot] += m.change * (age - p.since*level)
				}
			}
		}
	}
}

// pass fades the sums to the end of a window.
func (p *pending) pass(w *window) {
	span := w.End - w.Start
	p.scale *= kernel.Fade(w.decay, span)
	p.since += span
	p.clock += w.decay * span
	if heard, clock := p.heard, p.clock; len(w.ends) > len(heard) {
		for row := range heard {
			heard[row] = clock
		}
	} else {
		for _, ends := range w.ends {
			heard[ends[sender]], heard[ends[receiver]] = clock, clock
		}
	}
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
	levels, ages := p.levels, p.ages
	remaining, times, ends := w.remaining, w.Times[:len(w.remaining)], w.ends[:len(w.remaining)]
	for _, s := range shares {
		level := s.weight * remaining[s.event] * grow
		i, j, k, l := int(ends[s.event][sender]), int(ends[s.event][receiver]), int(s.k)*stride, int(s.l)*stride
		levels[2*l+sender*stride+i] += level
		levels[2*k+receiver*stride+j] += level
		ages[l+i] += level * (origin - times[s.event])
	}
}
