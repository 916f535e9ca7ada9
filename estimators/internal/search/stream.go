package search

import (
	"math"

	"github.com/netpp/netpp/internal/belief"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// This file has what a stream does between its searches.

// Resume takes up the messages of an earlier fit, and lets them catch up with the table.
func (s *Search) Resume(carry *Carry) *Fit {
	b := s.table.resume(carry.Messages, carry.Planted, &carry.Params)
	s.follow(b)
	return s.followed(b)
}

// follow passes messages until they have caught up. While they are still noise they grow
// by about one factor in each round, and are left for later if that will not get them far.
func (s *Search) follow(b *beliefs) {
	for round := 1; round <= settings.followingRounds && s.ctx.Err() == nil; round++ {
		// The values move far more slowly than the messages, and not at all while those are noise.
		before := b.progress.Polarization
		if round > 1 && (round%3 != 0 || before < 2*belief.Noise) {
			b.Sweep(nil)
		} else if b.Sweep(&b.expected).Polarization > 2*belief.Noise {
			b.mStep()
		}
		b.progress = b.Sweep(nil)
		now, left := b.progress.Polarization, float64(settings.followingRounds-round)
		if b.progress.Settled(settings.followingChange) || round >= 3 && now < belief.Noise && now*math.Pow(now/before, left) < 10*belief.Noise {
			return
		}
	}
}

// Holds reports that a stream can go on with a fit: it has found communities, and they look planted,
// which a wrong arrangement of them would not. Two that messages found cannot be arranged otherwise.
func (s *Search) Holds(f *Fit) bool {
	switch {
	case !f.Significant():
		return false
	case !f.Propagated():
		return f.meanEntropy() <= settings.sharpEntropy && f.looksPlanted()
	case !f.beliefs.form.Planted:
		return f.K == 2
	}
	return NewFit(s.table, f.K, f.Membership).looksPlanted() || s.freed(f) == nil
}

// Confirms reports that a search's fit has communities, and hardly adds to the evidence that an earlier one has for them.
func (f *Fit) Confirms(earlier *Fit) bool {
	return f.K == earlier.K && f.Significant() && f.Bound-earlier.Bound < settings.confirmingShare*f.gain()
}

// looksPlanted reports that the blocks within communities, those between, and the sizes of a
// mean-field fit each differ no more than by chance. Memberships in doubt shrink both signal and noise.
func (f *Fit) looksPlanted() bool {
	var groups [2][]int
	for block := range f.K * f.K {
		group := plantedGroup(block, f.K)
		groups[group] = append(groups[group], block)
	}
	m := newMerger(f)
	gain := m.pool(groups[0]...) + m.pool(groups[1]...)
	for k, size := range f.sizes {
		gain += size * (f.logProportions[k] + math.Log(float64(f.K)))
	}
	return gain < Certainty(f.Membership, f.K)*(f.overfit()-f.table.overfit(plantedSize)+settings.leastGain)/2
}

// Certainty rescales the mean of Σ τ² to 0 for no knowledge and 1 for labels without doubt. If
// the memberships are calibrated, it is near the ARI that they can expect.
func Certainty(membership []float64, K int) float64 {
	if K == 1 || len(membership) == 0 {
		return 1
	}
	return (floats.Dot(membership, membership)*float64(K*K)/float64(len(membership)) - 1) / float64(K-1)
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
		if s.follow(b); b.progress.Polarization > polarization {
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
