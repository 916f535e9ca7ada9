package dc

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Sums over all pairs of distinct nodes go through sums over communities, and so cost n and not n².

// overPairs returns Σ τ_ik·τ_jl·out[i]·in[j] over the ordered pairs, by block.
func overPairs(e *model.Estimate, out, in []float64) []float64 {
	K, sums, receivers := e.K, make([]float64, e.K*e.K), mass(e, in)
	for i, value := range out {
		row := e.Membership[i*K:][:K]
		for k, weight := range row {
			for l := 0; l < K && weight > 0; l++ {
				sums[k*K+l] += weight * value * (receivers[l] - row[l]*in[i])
			}
		}
	}
	for block, sum := range sums {
		sums[block] = max(sum, 0)
	}
	return sums
}

// overPartners returns Σ τ_ik·τ_jl·rate·values[j] over the partners j of each node i, which has the given role.
func overPartners(e *model.Estimate, role int, rates, values []float64) []float64 {
	K, sums, partners := e.K, make([]float64, len(values)), mass(e, values)
	strides := [2]int{K, 1}
	for i, value := range values {
		row, sum := e.Membership[i*K:][:K], 0.0
		for k, weight := range row {
			for l := 0; l < K && weight > 0; l++ {
				sum += weight * rates[k*strides[role]+l*strides[1-role]] * (partners[l] - row[l]*value)
			}
		}
		sums[i] = max(sum, 0)
	}
	return sums
}

// addByBlock adds τ_ik·τ_jl times values that are held by pair. An undirected pair counts in both directions.
func addByBlock(sums []float64, net *events.Network, e *model.Estimate, byPair ...[]float64) {
	K := e.K
	bySender := make([]float64, len(e.Membership))
	for _, values := range byPair {
		for pair, value := range values {
			if value > 0 {
				own := bySender[int(net.Senders[pair])*K:][:K]
				for l, weight := range e.Membership[int(net.Receivers[pair])*K:][:K] {
					own[l] += value * weight
				}
			}
		}
	}
	directed := make([]float64, K*K)
	for at, weight := range e.Membership {
		if k := at % K; weight > 0 {
			floats.AddScaled(directed[k*K:][:K], weight, bySender[at-k:][:K])
		}
	}
	for block, sum := range directed {
		if sums[block] += sum; net.Undirected {
			sums[block%K*K+block/K] += sum
		}
	}
}
