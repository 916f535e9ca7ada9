package online

import (
	"math"
	"slices"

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
	byPair, gaps, total, count := u.byPair(), []float64{u.end}, 0.0, 0
	for pair := range int32(u.Pairs()) {
		times := byPair.Times(pair)
		for e := 1; e < len(times); e++ {
			if gap := times[e] - times[e-1]; gap > smallest {
				gaps = append(gaps, gap)
			}
		}
		if len(gaps) >= 4*chunk || int(pair) == u.Pairs()-1 {
			kernel.Log(gaps)
			gaps, total, count = gaps[:0], total+floats.Sum(gaps), count+len(gaps)
		}
	}
	return min(max(math.Exp(-total/float64(count)), smallest), largest)
}

// fitPairs fits each pair of a core node alone. A fit has dim values: the
// pair's rate in each step and, if the model has one, its excitation.
func (u *warmup) fitPairs(decay float64) (fit func(pair int32) []float64, dim int) {
	number := slices.Repeat([]int32{-1}, u.Pairs())
	var pairs []int32
	for _, node := range u.core {
		for _, link := range u.own(node) {
			if number[link.Pair] < 0 {
				number[link.Pair], pairs = int32(len(pairs)), append(pairs, link.Pair)
			}
		}
	}
	if dim = u.spec.Steps; u.spec.Kind.Excites() {
		dim++
	}
	fits, exposure := make([]float64, len(pairs)*dim), u.spec.Exposure(nil, 0, u.end)
	fit = func(pair int32) []float64 { return fits[int(number[pair])*dim:][:dim] }
	for step, counts := range u.counts() {
		// An event at the very end can be in a step that has not begun.
		if counts == nil || exposure[step] == 0 {
			continue
		}
		// Summing keeps the rounding on which k-means breaks its ties.
		rates := []float64{0}
		for at, pair := range pairs {
			for len(rates) <= int(counts[pair]) {
				rates = append(rates, rates[len(rates)-1]+1/exposure[step])
			}
			fits[at*dim+step] = rates[counts[pair]]
		}
	}
	if u.spec.Kind.Excites() {
		u.byPair().Levels(pairs, decay, func(pair int32, levels []float64, steps []uint16, compensator float64) {
			own, share := fit(pair), compensator/float64(max(len(levels), 1))
			for e, level := range levels {
				levels[e] = decay*level/max(own[steps[e]], 1/u.end) - share
			}
			own[dim-1] = exciteAlone(levels)
		})
	}
	return fit, dim
}

// exciteAlone returns a pair's most likely excitation at a given decay. A
// pair with N events, rates r and G = ∫x expects N events under every
//
//	λ = r·(1 − b·G/N) + b·x = r·(1 + b·d),    d = x/r − G/N
//
// so its log-likelihood is a constant plus Σ log(1 + b·d), which is concave in b.
func exciteAlone(ds []float64) float64 {
	b, half := 0.5, 0.25
	for range bisections {
		slope := 0.0
		for _, d := range ds {
			slope += d / (1 + b*d)
		}
		if slope > 0 {
			b += half
		} else {
			b -= half
		}
		half /= 2
	}
	return b
}
