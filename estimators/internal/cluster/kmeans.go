// Package cluster holds the two halves of spectral clustering: leading
// eigenvectors of a matrix that is only ever applied, and k-means.
package cluster

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const lloydRounds = 30

// KMeans clusters points, stored one after another with dim values each. It
// returns the labels and centres of the best of several k-means++ starts.
// With fewer than K distinct points some clusters stay empty.
func KMeans(points []float64, dim, K, starts int, rng *rand.Rand) (labels []int, centres []float64) {
	if len(points) == 0 {
		return nil, make([]float64, K*dim)
	}
	least := math.Inf(1)
	for range max(starts, 1) {
		tried := seedCentres(points, dim, K, rng)
		assigned, spread := lloyd(points, dim, tried)
		if labels == nil || spread < least {
			labels, centres, least = assigned, tried, spread
		}
	}
	return labels, centres
}

func squaredDistance(x, y []float64) float64 {
	total := 0.0
	for d, v := range x {
		total += (v - y[d]) * (v - y[d])
	}
	return total
}

// seedCentres draws each centre with a probability proportional to its
// squared distance from those before it.
func seedCentres(points []float64, dim, K int, rng *rand.Rand) []float64 {
	n := len(points) / dim
	centres := slices.Clone(points[rng.IntN(n)*dim:][:dim])
	nearest := slices.Repeat([]float64{math.Inf(1)}, n)
	for range K - 1 {
		latest, total := centres[len(centres)-dim:], 0.0
		for i := range nearest {
			nearest[i] = min(nearest[i], squaredDistance(points[i*dim:][:dim], latest))
			total += nearest[i]
		}
		chosen := 0
		for left := rng.Float64() * total; chosen < n-1 && left >= nearest[chosen]; chosen++ {
			left -= nearest[chosen]
		}
		centres = append(centres, points[chosen*dim:][:dim]...)
	}
	return centres
}

func lloyd(points []float64, dim int, centres []float64) (labels []int, spread float64) {
	labels = slices.Repeat([]int{-1}, len(points)/dim)
	sums, sizes := make([]float64, len(centres)), make([]float64, len(centres)/dim)
	for round, moved := 0, true; moved && round < lloydRounds; round++ {
		clear(sums)
		clear(sizes)
		moved, spread = false, 0
		for i, old := range labels {
			point, label, least := points[i*dim:][:dim], 0, math.Inf(1)
			for k := range sizes {
				if d := squaredDistance(point, centres[k*dim:]); d < least {
					label, least = k, d
				}
			}
			labels[i], moved, spread = label, moved || label != old, spread+least
			sizes[label]++
			for d, v := range point {
				sums[label*dim+d] += v
			}
		}
		for k, size := range sizes {
			if size > 0 {
				floats.ScaleTo(centres[k*dim:][:dim], 1/size, sums[k*dim:][:dim])
			}
		}
	}
	return labels, spread
}
