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

	levels    []float64 // in column 2l + end: Σ τ_l·level / scale
	ages      []float64 // in column l, for senders: Σ τ_l·(age − since·level) / scale
	scale     float64
	since     float64   // the time since the scale was 1
	clock     float64   // ∫β
	lastEvent []float64 // by row: a value that the clock had not passed at its last event
	moved     []movement
}

// movement is a change of one τ_l, over the scale.
type movement struct {
	column int // l·stride
	change float64
}

func newPending(g *graph, K int) *pending {
	return &pending{
		graph: g, history: history{pairs: g.Pairs()}, scale: 1, lastEvent: slices.Repeat([]float64{math.Inf(-1)}, g.Nodes),
		levels: make([]float64, 2*K*g.stride), ages: make([]float64, K*g.stride), moved: make([]movement, K),
	}
}

// move updates the neighbours' sums for changes in τ of the rows from first on.
// The changes are in K columns.
func (p *pending) move(first int, changes []float64, K int) {
	rows, stride := len(changes)/K, p.stride
	levels, ages := p.levels, p.ages
	for r, lastEvent := range p.lastEvent[first:min(first+rows, p.Nodes)] {
		if p.clock-lastEvent > forgotten {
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
	if lastEvent, clock := p.lastEvent, p.clock; len(w.ends) > len(lastEvent) {
		for row := range lastEvent {
			lastEvent[row] = clock
		}
	} else {
		for _, ends := range w.ends {
			lastEvent[ends[sender]], lastEvent[ends[receiver]] = clock, clock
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
func (p *pending) add(w *window, weighted []responsibility) {
	grow, origin, stride := 1/p.scale, w.End-p.since, p.stride
	levels, ages := p.levels, p.ages
	remaining, times, ends := w.remaining, w.Times[:len(w.remaining)], w.ends[:len(w.remaining)]
	for _, r := range weighted {
		level := r.weight * remaining[r.event] * grow
		i, j, k, l := int(ends[r.event][sender]), int(ends[r.event][receiver]), int(r.k)*stride, int(r.l)*stride
		levels[2*l+sender*stride+i] += level
		levels[2*k+receiver*stride+j] += level
		ages[l+i] += level * (origin - times[r.event])
	}
}
