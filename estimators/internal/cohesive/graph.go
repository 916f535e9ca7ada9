// Package cohesive finds groups whose nodes meet each other more than their
// degrees explain. They start searches, and give the main communities of a fit.
package cohesive

import (
	"math"

	"github.com/netpp/netpp/events"
)

// Graph is a network without direction, whose weights are w = log(1 + events
// between two nodes), so that a few busy pairs do not decide everything.
type Graph struct {
	first   []int32 // by node, into far and weights
	far     []int32
	weights []float32
	// degrees holds each node's Σ w twice, or on a two-sided network once, at
	// its side. Without groups, w_ij would be about (d_i[0]·d_j[1] + d_i[1]·d_j[0]) / total.
	degrees [][2]float64
	total   float64
	weight  float64 // Σ w, both ways
}

// NewGraph takes the events on each pair of a network.
func NewGraph(net *events.Network, counts []float32) *Graph {
	g := &Graph{first: make([]int32, 1, net.Nodes+1), degrees: make([][2]float64, net.Nodes)}
	adjacency, sums := net.Adjacency(), newSums(net.Nodes)
	for i := range net.Nodes {
		for _, links := range adjacency.Of(i) {
			for _, link := range links {
				if counts[link.Pair] > 0 {
					sums.add(link.Other, counts[link.Pair])
				}
			}
		}
		degree := 0.0
		for _, j := range sums.keys {
			weight := math.Log1p(float64(sums.values[j]))
			g.far, g.weights, degree = append(g.far, j), append(g.weights, float32(weight)), degree+weight
		}
		sums.reset()
		g.first, g.weight = append(g.first, int32(len(g.far))), g.weight+degree
		switch {
		case !net.Bipartite:
			g.degrees[i] = [2]float64{degree, degree}
			g.total += 2 * degree
		case net.Receiving[i]:
			g.degrees[i][1] = degree
		default:
			g.degrees[i][0] = degree
			g.total += degree
		}
	}
	return g
}

func (g *Graph) nodes() int { return len(g.degrees) }

// sums adds up positive values by key, and is cleared at the cost of the keys used.
type sums struct {
	values []float32
	keys   []int32
}

func newSums(size int) *sums { return &sums{values: make([]float32, size)} }

func (s *sums) add(key int32, value float32) {
	if s.values[key] == 0 {
		s.keys = append(s.keys, key)
	}
	s.values[key] += value
}

func (s *sums) reset() {
	for _, key := range s.keys {
		s.values[key] = 0
	}
	s.keys = s.keys[:0]
}

// byGroup adds a node's weights to sums, by the group of the far end.
func (g *Graph) byGroup(node int, groups []int, s *sums) {
	for at := g.first[node]; at < g.first[node+1]; at++ {
		s.add(int32(groups[g.far[at]]), g.weights[at])
	}
}

// compact numbers groups from 0 in the order in which they first appear, and returns how many there are.
func compact(groups []int) (count int) {
	var numbers []int
	for i, group := range groups {
		numbers = append(numbers, make([]int, max(group+1-len(numbers), 0))...)
		if numbers[group] == 0 {
			count++
			numbers[group] = count
		}
		groups[i] = numbers[group] - 1
	}
	return count
}
