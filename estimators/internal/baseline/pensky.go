package baseline

import (
	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// order is the highest moment of the kernel that vanishes.
const order = 4

// Smoothed returns, for each pair, the kernel's mean over the bins of whether
// the pair has an event in the bin.
func Smoothed(log *events.Log, bins events.Schedule) []float64 {
	weights, bin := Kernel(bins.Count()), int32(0)
	means, marked := make([]float64, log.Network.Pairs()), make([]int32, log.Network.Pairs())
	for w := range bins.Windows(log.Source()) {
		weight := weights[bin]
		bin++
		for _, pair := range w.Pairs {
			if marked[pair] != bin {
				marked[pair] = bin
				means[pair] += weight
			}
		}
	}
	return means
}

// Kernel returns one weight for each bin, oldest first. They are a polynomial
// of degree 4 in the lag behind the last bin, they sum to 1, and their moments
// 1 to 4 in that lag vanish. With five bins or fewer the last one has all the weight.
//
// Such weights give the value at lag 0 of a least-squares polynomial, so they
// are Σ_d q_d(0)·q_d(lag) over the orthonormal polynomials q_d on the lags.
func Kernel(bins int) []float64 {
	weights := make([]float64, bins)
	previous, current := make([]float64, bins), make([]float64, bins)
	floats.AddConst(1, current)
	for range min(order+1, bins) {
		length := floats.Norm(current, 2)
		floats.Scale(1/length, current)
		floats.AddScaled(weights, current[bins-1], current)
		// About the middle bin, the three-term recurrence has only two.
		for bin, q := range current {
			previous[bin] = (float64(bin)-float64(bins-1)/2)*q - length*previous[bin]
		}
		previous, current = current, previous
	}
	return weights
}
