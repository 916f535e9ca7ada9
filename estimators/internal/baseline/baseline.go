// Package baseline clusters nodes from one weight for each pair, as methods
// that ignore or bin the times of events do. It never forms an n-by-n matrix.
package baseline

import (
	"math"
	"math/rand/v2"

	"github.com/netpp/netpp/estimators/internal/cluster"
	"github.com/netpp/netpp/events"
)

const (
	lanczosSteps     = 120
	lanczosTolerance = 1e-6
	kMeansStarts     = 10
)

// Counts returns the number of events on each pair.
func Counts(log *events.Log) []float64 {
	counts := make([]float64, log.Network.Pairs())
	for _, pair := range log.Pairs {
		counts[pair]++
	}
	return counts
}

// Cluster labels the nodes by k-means on the rows of the best rank-K
// approximation of a matrix. With W the matrix of the pairs' weights, that
// matrix is W if rowsOnly is set, and otherwise W and Wᵀ side by side. An
// undirected network has a symmetric W, for which the two agree.
func Cluster(network *events.Network, weights []float64, K int, rowsOnly bool, random *rand.Rand) []int {
	values, points := cluster.Leading(gram(network, weights, rowsOnly), K, lanczosSteps+2*K, lanczosTolerance, random)
	for at := range points {
		points[at] *= math.Sqrt(max(values[at%K], 0))
	}
	labels, _ := cluster.KMeans(points, K, K, kMeansStarts, random)
	return labels
}

// gram returns the matrix to cluster times its transpose.
func gram(network *events.Network, weights []float64, rowsOnly bool) cluster.Operator {
	// multiply adds to dst the product of x with the matrix that has each weight at (row, column).
	multiply := func(dst, x []float64, rows, columns []int32) {
		for pair, weight := range weights {
			dst[rows[pair]] += weight * x[columns[pair]]
			if network.Undirected {
				dst[columns[pair]] += weight * x[rows[pair]]
			}
		}
	}
	between := make([]float64, network.Nodes)
	addSide := func(dst, x []float64, rows, columns []int32) {
		clear(between)
		multiply(between, x, columns, rows)
		multiply(dst, between, rows, columns)
	}
	return cluster.Operator{Size: network.Nodes, Apply: func(dst, x []float64) {
		clear(dst)
		addSide(dst, x, network.Senders, network.Receivers)
		if !rowsOnly && !network.Undirected {
			addSide(dst, x, network.Receivers, network.Senders)
		}
	}}
}
