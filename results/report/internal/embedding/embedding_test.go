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
	Relax(positions, Graph{Links: links})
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

func TestLinksToNodesNotDrawnGatherTheirGroups(t *testing.T) {
	const nodes = 40
	random := rand.New(rand.NewPCG(1, 2))
	var g Graph
	var positions []complex128
	for i := range nodes {
		positions = append(positions, complex(random.Float64(), random.Float64()))
		g.Groups, g.Outside = append(g.Groups, i%2), append(g.Outside, Link{i, i % 2, 5}, Link{i, 1 - i%2, 1})
	}
	Relax(positions, g)
	centres := g.centres(positions)
	for i, at := range positions {
		if cmplx.Abs(at-centres[i%2]) > cmplx.Abs(at-centres[1-i%2]) {
			t.Errorf("node %d lies nearer to the other group", i)
		}
	}
}
