package embedding

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTwoCliquesComeApartAndNoNodesOverlap(t *testing.T) {
	const nodes, radius = 20, 0.05
	random := rand.New(rand.NewPCG(1, 2))
	positions, links := make([]complex128, nodes), []Link{{0, 1, 1}}
	for i := range positions {
		positions[i] = complex(random.Float64(), random.Float64())
		for j := i % 2; j < i; j += 2 {
			links = append(links, Link{i, j, 1})
		}
	}
	Relax(positions, links)
	Spread(positions, slices.Repeat([]float64{radius}, nodes))
	nearest, farthest := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{} // within a clique, and between the two
	for i := range positions {
		for j := range i {
			distance, between := cmplx.Abs(positions[i]-positions[j]), (i+j)%2
			nearest[between], farthest[between] = min(nearest[between], distance), max(farthest[between], distance)
		}
	}
	if farthest[0] >= nearest[1] || nearest[0] < 1.95*radius {
		t.Errorf("distances run from %v to %v", nearest, farthest)
	}
}
