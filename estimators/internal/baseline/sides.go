package baseline

import (
	"math"
	"math/rand/v2"

	"github.com/netpp/netpp/estimators/internal/cluster"
	"github.com/netpp/netpp/events"
)

// ClusterSides is [Cluster] for a two-sided network. It finds K communities of
// senders from the rows of the matrix, and then K of receivers from its columns.
func ClusterSides(network *events.Network, weights []float64, K int, random *rand.Rand) []int {
	transposed := &events.Network{Nodes: network.Nodes, Senders: network.Receivers, Receivers: network.Senders}
	labels := make([]int, network.Nodes)
	for side, matrix := range []*events.Network{network, transposed} {
		values, vectors := cluster.Leading(gram(matrix, weights, true), K, lanczosSteps+2*K, lanczosTolerance, random)
		var nodes []int
		var points []float64
		for i, receives := range network.Receiving {
			if receives == (side == 1) {
				nodes = append(nodes, i)
				for k, value := range values {
					points = append(points, vectors[i*K+k]*math.Sqrt(max(value, 0)))
				}
			}
		}
		found, _ := cluster.KMeans(points, K, K, kMeansStarts, random)
		for at, i := range nodes {
			labels[i] = side*K + found[at]
		}
	}
	return labels
}
