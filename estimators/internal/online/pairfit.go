package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// bisections find one pair's excitation to within 1/64, far below its standard error.
const bisections = 5

// typicalDecay returns one over the geometric mean of the gaps between a
// pair's events: a first guess at β that follows the unit of time.
func (u *warmup) typicalDecay() float64 {
	if !u.spec.Kind.Excites() {
		return 0
	}
	latest := slices.Repeat([]float64{math.Inf(1)}, u.Pairs())
	gaps, total, count := []float64{u.end}, 0.0, 0
	for _, w := range u.windows {
		for e, pair := range w.Pairs {
			if gap := w.Times[e] - latest[pair]; gap > smallest {
				gaps = append(gaps, gap)
			}
			latest[pair] = w.Times[e]
		}
		kernel.Log(gaps)
		gaps, total, count = gaps[:0], total+floats.Sum(gaps), count+len(gaps)
	}
	return min(max(math.Exp(-total/float64(count)), smallest), largest)
}

// only returns the warm-up's events on some pairs, as one window on the
// network of those pairs. number gives their new numbers, and −1 for the rest.
func (u *warmup) only(number []int32) events.Window {
	room := 1
	for _, w := range u.windows {
		for _, pair := range w.Pairs {
			room += isKept(number[pair])
		}
	}
	all, count := events.Window{End: u.end, Pairs: make([]int32, room), Times: make([]float64, room), Last: true}, 0
	for _, w := range u.windows {
		count += copyKept(all.Slice(count, room), w, number)
	}
	return all.Slice(0, count)
}

// copyKept copies a window's events on the pairs that have a number, and counts
// them. dst needs room for one more.
func copyKept(dst, w events.Window, number []int32) (count int) {
	for e, pair := range w.Pairs {
		dst.Pairs[count], dst.Times[count] = number[pair], w.Times[e]
		count += isKept(number[pair])
	}
	return count
}

// isKept is 0 for −1 and otherwise 1, with no branch to mispredict.
func isKept(number int32) int { return int(^uint32(number) >> 31) }

// fitPairs fits each pair of a core node alone. A fit has dim values: the
// pair's rate in each step and, if the model has one, its excitation.
func (u *warmup) fitPairs(decay float64) (fit func(pair int32) []float64, dim int) {
	number, pairs := slices.Repeat([]int32{-1}, u.Pairs()), 0
	for _, node := range u.core {
		for _, link := range u.own(node) {
			if number[link.Pair] < 0 {
				number[link.Pair] = int32(pairs)
				pairs++
			}
		}
	}
	if dim = u.spec.Steps; u.spec.Kind.Excites() {
		dim++
	}
	w, exposure := u.only(number), u.spec.Exposure(nil, 0, u.end)
	fits := make([]float64, pairs*dim)
	for step, part := range u.spec.Parts(w) {
		// An event at the very end can be in a step that has not begun.
		if exposure[step] > 0 {
			for _, pair := range part.Pairs {
				fits[int(pair)*dim+step] += 1 / exposure[step]
			}
		}
	}
	if u.spec.Kind.Excites() {
		for pair, b := range u.exciteAlone(w, fits, decay) {
			fits[pair*dim+dim-1] = b
		}
	}
	return func(pair int32) []float64 { return fits[int(number[pair])*dim:][:dim] }, dim
}

// exciteAlone returns each pair's most likely excitation at a given decay. A
// pair with N events, rates r and G = ∫x expects N events under every
//
//	λ = r·(1 − b·G/N) + b·x = r·(1 + b·d),    d = x/r − G/N
//
// so its log-likelihood is a constant plus Σ log(1 + b·d), which is concave in b.
func (u *warmup) exciteAlone(w events.Window, fits []float64, decay float64) []float64 {
	dim := u.spec.Steps + 1
	pairs := len(fits) / dim
	var history kernel.History
	var readings kernel.Readings
	d, integral := make([]float64, 0, len(w.Pairs)), make([]float64, pairs)
	for step, part := range u.spec.Parts(w) {
		history.Advance(part, pairs, decay, &readings)
		for e, pair := range part.Pairs {
			d = append(d, decay*readings.Level[e]/max(fits[int(pair)*dim+step], 1/u.end))
			integral[pair]++
		}
	}
	for pair, count := range integral {
		level, _ := history.At(int32(pair))
		integral[pair] = 1 - level/max(count, 1)
	}
	for e, pair := range w.Pairs {
		d[e] -= integral[pair]
	}
	b, slopes := slices.Repeat([]float64{0.5}, pairs), make([]float64, pairs)
	for round := range bisections {
		clear(slopes)
		for e, pair := range w.Pairs {
			slopes[pair] += d[e] / (1 + b[pair]*d[e])
		}
		half := math.Ldexp(0.25, -round)
		for pair, slope := range slopes {
			if slope > 0 {
				b[pair] += half
			} else {
				b[pair] -= half
			}
		}
	}
	return b
}
