package model

import (
	"iter"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// Evidence returns what a stream says of each node's community, at i·K + k:
//
//	Σ_(i,j) Σ_l τ_jl·ℓ_ij(k, l) + Σ_(j,i) Σ_l τ_jl·ℓ_ji(l, k)
//
// where ℓ is a pair's log-likelihood. It leaves out the part of the integral
// of a shared excitation that is the same for every k.
func Evidence(network *events.Network, e *Estimate, windows iter.Seq[events.Window]) []float64 {
	v := &evidence{Estimate: e, network: network, sums: make([]float64, len(e.Membership))}
	v.intensity.prepare(network, &e.Params)
	v.intensity.Assume(network, e)
	counts, end := make([]float64, network.Pairs()), 0.0
	for w := range windows {
		for step, part := range e.Parts(w) {
			v.intensity.Advance(network, &e.Params, step, part)
			v.addEvents(part)
			for _, pair := range part.Pairs {
				counts[pair]++
			}
		}
		end = w.End
	}
	exposure := e.Exposure(nil, 0, end)
	integrals := make([]float64, e.K*e.K)
	for block := range integrals {
		integrals[block] = floats.Dot(e.Baseline[block*e.Steps:][:e.Steps], exposure)
	}
	if e.Kind.Parts().AllPairs {
		v.integrateAllPairs(integrals)
	} else {
		v.integrateListedPairs(integrals, counts)
	}
	v.intensity.SubtractChoices(v.sums)
	return v.sums
}

type evidence struct {
	*Estimate
	network   *events.Network
	intensity Intensity
	sums      []float64

	// Intensities wait here, K at a time, for one call of Log.
	intensities []float64
	credits     []credit
}

type credit struct {
	node   int32
	weight float64
}

// ends calls visit for each end of a pair and each community l that the other
// end may be in. With that end in community k, the block is first + k·stride.
func (v *evidence) ends(pair int32, visit func(node int32, weight float64, first, stride int)) {
	i, j := v.network.Senders[pair], v.network.Receivers[pair]
	for l := range v.K {
		if weight := v.Membership[int(j)*v.K+l]; weight > 0 {
			visit(i, weight, l, v.K)
		}
		if weight := v.Membership[int(i)*v.K+l]; weight > 0 {
			visit(j, weight, l*v.K, 1)
		}
	}
}

func (v *evidence) addEvents(part events.Window) {
	v.intensities, v.credits = v.intensities[:0], v.credits[:0]
	for e, pair := range part.Pairs {
		v.ends(pair, func(node int32, weight float64, first, stride int) {
			v.credits = append(v.credits, credit{node, weight})
			for k := range v.K {
				v.intensities = append(v.intensities, v.intensity.At(e, first+k*stride)+smallest)
			}
		})
	}
	kernel.Log(v.intensities)
	for at, c := range v.credits {
		sums := v.sums[int(c.node)*v.K:][:v.K]
		for k, value := range v.intensities[at*v.K:][:v.K] {
			sums[k] += c.weight * value
		}
	}
}

func (v *evidence) integrateListedPairs(integrals, counts []float64) {
	for pair, count := range counts {
		compensator := 0.0
		if v.Kind.Excites() {
			level, _ := v.intensity.Histories[0].At(int32(pair))
			compensator = count - level
		}
		v.ends(int32(pair), func(node int32, weight float64, first, stride int) {
			for k := range v.K {
				block := first + k*stride
				v.sums[int(node)*v.K+k] -= weight * (integrals[block] + v.Gain(block)*compensator)
			}
		})
	}
}

func (v *evidence) integrateAllPairs(integrals []float64) {
	K := v.K
	out, in := make([]float64, K), make([]float64, K)
	for at, weight := range v.Membership {
		out[at%K] += weight * v.Out[at/K]
		in[at%K] += weight * v.In[at/K]
	}
	for at := range v.sums {
		i, k := at/K, at%K
		for l, own := range v.Membership[i*K:][:K] {
			v.sums[at] -= v.Out[i] * (in[l] - own*v.In[i]) * integrals[k*K+l]
			if !v.network.Undirected {
				v.sums[at] -= v.In[i] * (out[l] - own*v.Out[i]) * integrals[l*K+k]
			}
		}
	}
}
