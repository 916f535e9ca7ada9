package model

import (
	"iter"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
)

// uncertain marks a pair that is spread over several blocks.
const uncertain = -1

// grouping holds the sums over pairs that one membership implies. They are
// worked out again only when the membership changes.
type grouping struct {
	network    *events.Network
	K          int
	membership []float64
	block      []int16     // by pair, or uncertain
	size       []float64   // by block: Σ τ_ik·τ_jl·scale over the pairs that can have events
	pending    [][]float64 // by rung and block: Σ τ_ik·τ_jl·level
	counts     []float64   // by block, scratch
	met        []float64   // by block: Σ τ_ik·τ_jl over the first pairs to have met
	counted    int         // how many those are
	partners   *partners
}

func (g *grouping) set(membership []float64, p *Params, histories []*kernel.History) {
	changed := g.K != p.K || len(g.pending) != len(histories) || !slices.Equal(g.membership, membership)
	if changed {
		g.K, g.membership = p.K, append(g.membership[:0], membership...)
		g.regroup(histories)
	}
	if p.Kind.Parts().AllPairs || p.Density > 0 {
		g.sizeAllPairs(p)
	}
	if p.Kind.Parts().NodeExcitation {
		g.partners = newPartners(g.network, p, g.membership)
	}
}

func (g *grouping) regroup(histories []*kernel.History) {
	net, K := g.network, g.K
	labels := make([]int, net.Nodes)
	for i := range labels {
		labels[i] = slices.Index(g.membership[i*K:][:K], 1)
	}
	g.block = slices.Grow(g.block[:0], net.Pairs())[:net.Pairs()]
	g.size, g.counts, g.met, g.counted = make([]float64, K*K), make([]float64, K*K), make([]float64, K*K), 0
	for p, i := range net.Senders {
		g.block[p] = uncertain
		if k, l := labels[i], labels[net.Receivers[p]]; k >= 0 && l >= 0 {
			g.block[p] = int16(k*K + l)
		}
		g.add(g.size, int32(p), 1)
	}
	g.pending = make([][]float64, len(histories))
	for r, history := range histories {
		g.pending[r] = make([]float64, K*K)
		for p := range int32(net.Pairs()) {
			if level, _ := history.At(p); level > 0 {
				g.add(g.pending[r], p, level)
			}
		}
	}
}

// sizeAllPairs sums over every pair of distinct nodes, through sums over communities.
func (g *grouping) sizeAllPairs(p *Params) {
	K, effects := g.K, p.effects(g.network)
	out, in := make([]float64, K), make([]float64, K)
	clear(g.size)
	for i := range g.network.Nodes {
		row := g.membership[i*K:][:K]
		for k, weight := range row {
			if weight == 0 {
				continue
			}
			// Node i pairs with the nodes before it, in both directions.
			for l := range K {
				g.size[k*K+l] += weight * effects[sending][i] * in[l]
				if !g.network.Undirected {
					g.size[l*K+k] += weight * effects[receiving][i] * out[l]
				}
			}
		}
		for k, weight := range row {
			out[k] += weight * effects[sending][i]
			in[k] += weight * effects[receiving][i]
		}
	}
}

// add spreads a value over a pair's blocks.
func (g *grouping) add(byBlock []float64, pair int32, value float64) {
	if block := g.block[pair]; block != uncertain {
		byBlock[block] += value
		return
	}
	g.addUncertain(byBlock, pair, value)
}

func (g *grouping) addUncertain(byBlock []float64, pair int32, value float64) {
	for block, weight := range g.blocks(pair) {
		byBlock[block] += weight * value
	}
}

// blocks yields each block that a pair may be in, with τ_ik·τ_jl.
func (g *grouping) blocks(pair int32) iter.Seq2[int, float64] {
	return blocks(g.membership, g.K, int(g.network.Senders[pair]), int(g.network.Receivers[pair]))
}
