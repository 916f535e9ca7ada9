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

// informationSample is about how many events the information is worked out
// from. It only steers: the slopes, and so the maximum, are exact.
const informationSample = 1 << 12

// information returns Σ s·sᵀ over events, where s holds an event's shares.
func (b *Batch) information(gains, expectedOffspring []float64) *mat.SymDense {
	size, stride := len(gains)+1, 1+len(b.byEvent)/informationSample
	sums, shares := make([]float64, size*size), make([]float64, size)
	for at := 0; at < len(b.byEvent); at += stride {
		for column, level := range b.rows[at*len(gains):][:len(gains)] {
			shares[column] = gains[column] * float64(level) / b.byEvent[at]
		}
		shares[size-1] = 1 - floats.Sum(shares[:size-1])
		for row, share := range shares {
			if share > 1e-30 {
				floats.AddScaled(sums[row*size+row:(row+1)*size], float64(stride)*share, shares[row:])
			}
		}
	}
	// A column that the sample missed takes a long step of EM.
	for column, count := range expectedOffspring {
		sums[column*size+column] += 1e-4*count*min(count, float64(stride))/float64(stride) + 1e-6*sums[column*size+column] + 1e-200
	}
	return mat.NewSymDense(size, sums)
}

// newtonStep maximizes slopes·δ − ½·δᵀ·information·δ, such that nothing falls
// below a tenth of itself and the weights keep their sum below 1.
func newtonStep(information *mat.SymDense, slopes, weights []float64) (changes []float64, ok bool) {
	const lowest = -0.9
	changes = make([]float64, len(slopes))
	weights = append(slices.Clone(weights), 0)
	var free []int
	for column := range slopes {
		free = append(free, column)
	}
	for len(free) > 0 {
		var part mat.SymDense
		var factors mat.Cholesky
		if part.SubsetSym(information, free); !factors.Factorize(&part) {
			return nil, false
		}
		sides := mat.NewDense(len(free), 2, nil)
		for row, column := range free {
			sides.Set(row, 0, slopes[column]-mat.Dot(mat.NewVecDense(len(changes), changes), mat.NewVecDense(len(changes), mat.Row(nil, column, information))))
			sides.Set(row, 1, weights[column])
		}
		// A poor condition is no fault here: the step is tried before it is kept.
		_ = factors.SolveTo(sides, sides)
		excess, response := floats.Sum(weights)+floats.Dot(weights, changes)-search.MaxExcitation, 0.0
		for row, column := range free {
			excess, response = excess+weights[column]*sides.At(row, 0), response+weights[column]*sides.At(row, 1)
		}
		multiplier, worst := 0.0, 0
		if excess > 0 && response > 0 {
			multiplier = excess / response
		}
		solution := func(row int) float64 { return sides.At(row, 0) - multiplier*sides.At(row, 1) }
		for row := range free {
			if solution(row) < solution(worst) {
				worst = row
			}
		}
		if solution(worst) >= lowest {
			for row, column := range free {
				changes[column] = solution(row)
			}
			return changes, true
		}
		changes[free[worst]] = lowest
		free = slices.Delete(free, worst, worst+1)
	}
	return changes, true
}
