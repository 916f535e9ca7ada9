package belief

import (
	"math"

	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// field holds what the pairs without a link say of a node:
//
//	h_i(k) = Σ_j Σ_l ψ_j(l)·(out_i·in_j·w(k, l) + out_j·in_i·w(l, k))
//
// over the nodes j that it has no link to, where w is the weight of statistic 0.
// The sums over j are the totals of each community, less the node and its neighbours.
type field struct {
	*Propagation
	sides    int
	mass     [2][]float64 // by community: Σ out·ψ and Σ in·ψ
	partners [2][]float64 // of the node in hand, by the far node's community: as a sender and as a receiver
	h        []float64
	near     []float32
}

func newField(p *Propagation) *field {
	f := &field{Propagation: p, sides: 2, h: make([]float64, p.K), near: make([]float32, p.width())}
	if p.graph.network.Undirected {
		f.sides = 1
	}
	for side, effects := range p.graph.effects {
		f.mass[side], f.partners[side] = make([]float64, p.K), make([]float64, p.K)
		for i, effect := range effects {
			for k, weight := range p.Marginal[i*p.width():][:p.K] {
				f.mass[side][k] += float64(effect) * float64(weight)
			}
		}
	}
	return f
}

// weigh sets scores to π·exp(h)·2^exponents, over the exp of the result.
func (f *field) weigh(i int, prior []float64, exponents []int32, scores []float64) float64 {
	g, K, groups := f.graph, f.K, f.weights.Groups
	clear(f.h)
	for side := range f.sides {
		partners, far := f.partners[side], g.effects[1-side]
		gather(f.near, f.Marginal, g.far[g.first[i]:g.first[i+1]], far)
		for l, own := range f.Marginal[i*len(f.near):][:K] {
			partners[l] = float64(g.effects[side][i]) * max(f.mass[1-side][l]-float64(far[i])*float64(own)-float64(f.near[l]), 0)
		}
		if f.weights.Planted {
			floats.AddScaled(f.h, groups[0][0]-groups[1][0], partners)
			floats.AddConst(groups[1][0]*floats.Sum(partners), f.h)
			continue
		}
		for block, weights := range groups {
			ends := [2]int{block / K, block % K}
			f.h[ends[side]] += weights[0] * partners[ends[1-side]]
		}
	}
	top := math.Inf(-1)
	for k, share := range prior {
		if scores[k] = f.h[k] + math.Ln2*float64(exponents[k]); share > 0 {
			top = max(top, scores[k])
		}
	}
	for k := range scores {
		scores[k] = min(scores[k]-top, 0)
	}
	kernel.Exp(scores)
	floats.Mul(scores, prior)
	return top
}

// move gives the node in hand a new marginal. Each pair is in the field of
// both its ends, so it counts half at each, and the result is the half of the
// field that the evidence must give back.
func (f *field) move(i int, old []float32, marginal []float64, expected *Expected) float64 {
	for side, effects := range f.graph.effects {
		for k, weight := range marginal {
			f.mass[side][k] += float64(effects[i]) * (weight - float64(old[k]))
		}
	}
	for side := 0; side < f.sides && expected != nil; side++ {
		partners := f.partners[side]
		if f.weights.Planted {
			within := floats.Dot(marginal, partners)
			expected.Sums[0][0] += within / 2
			expected.Sums[1][0] += (floats.Sum(partners) - within) / 2
			continue
		}
		for block, sums := range expected.Sums {
			ends := [2]int{block / f.K, block % f.K}
			sums[0] += marginal[ends[side]] * partners[ends[1-side]] / 2
		}
	}
	return floats.Dot(marginal, f.h) / 2
}

// unlinked returns Σ out_i·in_j over the pairs without a link.
func (g *Graph) unlinked() float64 {
	var out, in, own float64
	for i, sends := range g.effects[0] {
		out, in, own = out+float64(sends), in+float64(g.effects[1][i]), own+float64(sends)*float64(g.effects[1][i])
	}
	if g.network.Undirected {
		return (out*in-own)/2 - g.totals[0]
	}
	return out*in - own - g.totals[0]
}

// meanWeight returns the weight of statistic 0, averaged over the blocks.
func meanWeight(w *Weights, priors [2][]float64) (mean float64) {
	if w.Planted {
		same := floats.Dot(priors[0], priors[1])
		return same*w.Groups[0][0] + (1-same)*w.Groups[1][0]
	}
	K := len(w.Proportions)
	for block, weights := range w.Groups {
		mean += priors[0][block/K] * priors[1][block%K] * weights[0]
	}
	return mean
}
