package search

import (
	"math"

	"github.com/netpp/netpp/model"
)

// This file has what a stream does between its searches.

// Resume takes up the messages of an earlier fit, and lets them catch up with the table.
func (s *Search) Resume(carry *Carry) *Fit {
	b := s.table.resume(carry.Messages, carry.Planted, &carry.Params)
	b.run(s.ctx, settings.trialRounds, settings.followingChange)
	return s.followed(b)
}

// Holds reports that a stream can go on with a fit by messages: it has found communities,
// and is either planted and no worse than free values, or has too few to be arranged otherwise.
func (s *Search) Holds(f *Fit) bool {
	return f.Propagated() && f.Significant() && (f.beliefs.form.Planted && s.freed(f) == nil || !f.beliefs.form.Planted && f.K == 2)
}

// followed returns beliefs that need not have settled, or the whole network if they have died away.
func (s *Search) followed(b *beliefs) *Fit {
	if b.progress.Settled(0) {
		return s.Whole()
	}
	return s.sharpened(b.fit())
}

// Probe starts messages on a table in which nothing has been found so far, if
// its pairs say that they could grow. K may be 0. It also returns their branching.
func (s *Search) Probe(K int) (best *Fit, branching float64) {
	if best = s.Whole(); !s.plantable() {
		return best, 0
	}
	if K == 0 {
		K = s.likeliestK(model.MaxK)
	}
	starts, likeliest := s.mixed().starts(K)
	polarization := 0.0
	for _, start := range starts {
		b := s.table.plantedBeliefs(K, start, s.rng)
		if b.run(s.ctx, 2*settings.trialRounds, settings.followingChange); b.progress.Polarization > polarization {
			best, polarization = s.followed(b), b.progress.Polarization
		}
	}
	if s.table.nodeEffects() {
		return best, 0
	}
	return best, likeliest.branching
}

// likeliestK returns the K, up to a limit, whose mixture fits the pairs best, or the least that is about as good.
func (s *Search) likeliestK(most int) int {
	chosen, highest := 2, math.Inf(-1)
	for K := 2; K <= min(most, s.table.nodes) && !s.table.nodeEffects(); K = max(K*3/2, min(K+1, most), K+1) {
		_, c := s.mixed().starts(K)
		if c.logLikelihood < highest+1 {
			break
		}
		chosen, highest = K, c.logLikelihood
	}
	return chosen
}

// Uneven reports that nodes differ in their means: pairs that share a node are correlated, in
// some view and on some side. Then communities can show at any strength, without a threshold. It
// is also true where the test does not apply, because silent pairs are part of the signal.
func (s *Search) Uneven() bool {
	if t := s.table; t.allPairs() || !s.plantable() {
		return true
	}
	const standardErrors = 3.5
	s.views = newViews(s.table)
	net, V := s.table.Network, s.views.count
	for at := range 2 * V {
		ends, view := [2][]int32{net.Senders, net.Receivers}[at/V], at%V
		sums, degrees := make([]float64, net.Nodes), make([]float64, net.Nodes)
		var total, squares, products, couples float64
		for pair, node := range ends {
			value := float64(s.views.values[pair*V+view])
			sums[node], degrees[node], total, squares = sums[node]+value, degrees[node]+1, total+value, squares+value*value
		}
		mean := total / float64(len(ends))
		squares -= mean * total
		for node, degree := range degrees {
			excess := sums[node] - mean*degree
			products, couples = products+excess*excess, couples+degree*(degree-1)
		}
		if products-squares > standardErrors*math.Sqrt(2*couples)*squares/float64(len(ends)) {
			return true
		}
	}
	return false
}
