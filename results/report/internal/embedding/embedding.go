// Package embedding places the nodes of a small graph in the plane, so that
// linked nodes lie close together.
package embedding

import (
	"math"
	"math/cmplx"
	"slices"
)

// Link joins two nodes with a weight above 0.
type Link struct {
	From, To int
	Weight   float64
}

// Graph is the part of a network that is drawn.
type Graph struct {
	Links []Link
	// Groups numbers each node's group from 0. Outside holds the links to nodes that are not
	// drawn: To is then their group, and they are taken to lie at its centre.
	Groups  []int
	Outside []Link
}

const (
	iterations = 250
	// gravity draws nodes to the centre, so that pieces with no link between them stay in view.
	gravity = 0.25
	// softening bounds the repulsion of nodes that nearly coincide.
	softening = 1e-4
)

// Relax moves nodes from random starting positions towards a minimum of the energy
//
//	Σ_links w·d^(3/2)/(3/2) − Σ_pairs (m_i·m_j/Σm)·log d + gravity·Σ_i m_i·|x_i|²/2,
//
// where d is a distance and a node's mass m is its weighted degree. This is one of
// Noack's (2009) energies, whose minima set apart the groups that have high modularity.
// A step costs the square of the number of nodes.
func Relax(positions []complex128, g Graph) {
	masses, total := slices.Repeat([]float64{1}, len(positions)), float64(len(positions))
	for _, link := range g.Links {
		masses[link.From] += link.Weight
		masses[link.To] += link.Weight
		total += 2 * link.Weight
	}
	g.smooth(positions, masses)
	for _, link := range g.Outside {
		masses[link.From] += link.Weight
		total += link.Weight
	}
	forces := make([]complex128, len(positions))
	for iteration := range iterations {
		for i, at := range positions {
			forces[i] = scale(at, -gravity*masses[i])
			for j, other := range positions[:i] {
				away := at - other
				push := scale(away, masses[i]*masses[j]/(total*(squared(away)+softening)))
				forces[i] += push
				forces[j] -= push
			}
		}
		for _, link := range g.Links {
			pull := link.pull(positions[link.To] - positions[link.From])
			forces[link.From] += pull
			forces[link.To] -= pull
		}
		centres := g.centres(positions)
		for _, link := range g.Outside {
			forces[link.From] += link.pull(centres[link.To] - positions[link.From])
		}
		// The longest step allowed shrinks to 0, as in Fruchterman and Reingold (1991).
		limit := 0.1 * math.Pow(1-float64(iteration)/iterations, 2)
		for i, force := range forces {
			positions[i] += scale(force, min(0.2/masses[i], limit/(cmplx.Abs(force)+softening)))
		}
	}
}

// smooth moves each node part of the way to its neighbours, a few times over, as a power iteration
// does. Closely linked groups then start together, and need not pass through each other.
func (g Graph) smooth(positions []complex128, masses []float64) {
	const rounds, jitter = 30, 0.05
	start := slices.Clone(positions)
	for range rounds {
		before := slices.Clone(positions)
		for _, link := range g.Links {
			offset := before[link.To] - before[link.From]
			positions[link.From] += scale(offset, 0.7*link.Weight/masses[link.From])
			positions[link.To] -= scale(offset, 0.7*link.Weight/masses[link.To])
		}
	}
	var centre complex128
	for _, at := range positions {
		centre += scale(at, 1/float64(len(positions)))
	}
	spread := softening
	for _, at := range positions {
		spread += cmplx.Abs(at-centre) / float64(len(positions))
	}
	for i, at := range positions {
		positions[i] = scale(at-centre, 1/spread) + scale(start[i], jitter)
	}
}

// pull returns the link's force, w·√d, on the end from which the other lies at the given offset.
func (l Link) pull(offset complex128) complex128 {
	return scale(offset, l.Weight/math.Sqrt(math.Sqrt(squared(offset)+softening)))
}

func (g Graph) centres(positions []complex128) map[int]complex128 {
	centres, sizes := map[int]complex128{}, map[int]float64{}
	for node, group := range g.Groups {
		sizes[group]++
		centres[group] += scale(positions[node]-centres[group], 1/sizes[group])
	}
	return centres
}

// Spread pushes apart nodes that are closer than the sum of their radii.
func Spread(positions []complex128, radii []float64) {
	const rounds = 40
	for range rounds {
		for i := range positions {
			for j := range i {
				away, reach := positions[i]-positions[j], radii[i]+radii[j]
				if distance := squared(away); distance < reach*reach && distance > 0 {
					push := scale(away, (reach/math.Sqrt(distance)-1)/2)
					positions[i] += push
					positions[j] -= push
				}
			}
		}
	}
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scale(z complex128, factor float64) complex128 { return complex(real(z)*factor, imag(z)*factor) }
