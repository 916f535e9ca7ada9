package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Neighbouring rungs explain nearly the same events, and the slowest nearly
// those of the baseline, so EM trades them off very slowly. Newton's method
// does it in a few steps. Its unknowns are the relative changes of each
// column's weight and, last, of the whole baseline.

// samplePerColumn times the columns is about how many events the information is worked
// out from. It only steers: the slopes, and so the maximum, are exact.
const samplePerColumn = 192

// information returns Σ s·sᵀ over events, where s holds an event's shares.
func (v *intensities) information(c columns, expectedOffspring []float64) *mat.SymDense {
	const runLength = 16 // vectors whose shares stay in the fastest cache
	weights, decays := append(c.weights(), 1), decaysOf(c.ladder)
	floats.Scale(v.unit, decays)
	size := len(weights)
	stride := 1 + v.events/(samplePerColumn*size)
	sums, shares, parts := make([]float64, size*size), make([]lanes, runLength*size), make([]lanes, size*size)
	var column [runLength]lanes
	for at := 0; at < len(v.inverses); {
		count := 0
		for ; count < runLength && at < len(v.inverses); count, at = count+1, at+stride {
			v.sharesPerWeight(shares[count*size:][:size], at, decays)
		}
		for row := range size {
			for run := range count {
				column[run] = shares[run*size+row]
			}
			correlate(parts[row*size:][:size], shares, column[:count])
		}
	}
	for row, weight := range weights {
		for column := row; column < size; column++ {
			sums[row*size+column] = float64(stride) * weight * weights[column] * sumOf(&parts[row*size+column])
		}
	}
	// A column that the sample missed takes a long step of EM. The rest outweighs the rounding of the sums.
	for column, count := range expectedOffspring {
		sums[column*size+column] += 1e-4*count*min(count, float64(stride))/float64(stride) + 1e-5*sums[column*size+column] + 1e-200
	}
	return mat.NewSymDense(size, sums)
}

// sharesPerWeight sets term/(weight·λ) for each column of one vector of events, and then the baseline's share.
func (v *intensities) sharesPerWeight(shares []lanes, vector int, decays []float64) {
	// Adding and subtracting this rounds away what would have a subnormal square.
	const rounder = 1e-10
	clear(shares)
	for source, m := range v.sources {
		perLevel := v.perLevel(source, vector)
		for column := range m.width {
			share, decay := &shares[m.first+column], float32(decays[column%len(decays)])
			for lane, level := range &m.levels[vector*m.width+column] {
				share[lane] += float32(level*decay*perLevel[lane]+rounder) - rounder
			}
		}
	}
	for lane, cell := range v.cellsOf(vector) {
		shares[len(shares)-1][lane] = v.rates[fromPair][cell] * v.inverses[vector][lane]
	}
}

// newtonStep maximizes slopes·δ − ½·δᵀ·information·δ, such that nothing falls below a tenth of itself
// and the weights keep their sum below 1. It is a primal-dual active set method (Hintermüller, Ito and
// Kunisch 2002): each pass holds all values that fell too low, and frees those that would rise.
func newtonStep(information *mat.SymDense, slopes, weights []float64) (changes []float64, ok bool) {
	const (
		lowest = -0.9
		// After so many passes nothing more is freed, since the passes can go round in a cycle.
		freeingPasses = 6
	)
	size := len(slopes)
	changes, weights = make([]float64, size), append(slices.Clone(weights), 0)
	step, rest := mat.NewVecDense(size, changes), mat.NewVecDense(size, nil)
	remainingSlopes := func() []float64 {
		rest.MulVec(information, step)
		return floats.SubTo(rest.RawVector().Data, slopes, rest.RawVector().Data)
	}
	for pass, settled := 0, false; !settled; pass++ {
		var free []int
		for column, change := range changes {
			if change != lowest {
				free, changes[column] = append(free, column), 0
			}
		}
		if len(free) == 0 {
			break
		}
		var part mat.SymDense
		var factors mat.Cholesky
		if part.SubsetSym(information, free); !factors.Factorize(&part) {
			return changes, false
		}
		sides, remaining := mat.NewDense(len(free), 2, nil), remainingSlopes()
		for row, column := range free {
			sides.SetRow(row, []float64{remaining[column], weights[column]})
		}
		// A poor condition is no fault here: the step is tried before it is kept.
		_ = factors.SolveTo(sides, sides)
		excess, response, multiplier := floats.Sum(weights)+floats.Dot(weights, changes)-search.MaxExcitation, 0.0, 0.0
		for row, column := range free {
			excess, response = excess+weights[column]*sides.At(row, 0), response+weights[column]*sides.At(row, 1)
		}
		if excess > 0 && response > 0 {
			multiplier = excess / response
		}
		for row, column := range free {
			changes[column] = sides.At(row, 0) - multiplier*sides.At(row, 1)
		}
		settled = true
		for column, slope := range remainingSlopes() {
			if changes[column] < lowest {
				changes[column], settled = lowest, false
			} else if changes[column] == lowest && slope > multiplier*weights[column] && pass < freeingPasses {
				changes[column], settled = 0, false
			}
		}
	}
	return changes, true
}
