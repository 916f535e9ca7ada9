package model

import (
	"iter"
	"slices"

	"github.com/netpp/netpp/events"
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
}

func (g *grouping) set(membership []float64, p *Params, d *driver) {
	changed := g.K != p.K || len(g.pending) != len(d.histories) || !slices.Equal(g.membership, membership)
	if changed {
		g.K, g.membership = p.K, append(g.membership[:0], membership...)
		g.regroup(d)
	}
	if p.Kind == DCHawkes {
		g.sizeAllPairs(p)
	}
}

func (g *grouping) regroup(d *driver) {
	net, K := g.network, g.K
	labels := make([]int, net.Nodes)
	for i := range labels {
		labels[i] = slices.Index(g.membership[i*K:][:K], 1)
	}
	g.block = slices.Grow(g.block[:0], net.Pairs())[:net.Pairs()]
	g.size, g.counts = make([]float64, K*K), make([]float64, K*K)
	for p, i := range net.Senders {
		g.block[p] = uncertain
		if k, l := labels[i], labels[net.Receivers[p]]; k >= 0 && l >= 0 {
			g.block[p] = int16(k*K + l)
		}
		g.add(g.size, int32(p), 1)
	}
	g.pending = make([][]float64, len(d.histories))
	for r, history := range d.histories {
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
	K := g.K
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
				g.size[k*K+l] += weight * p.Out[i] * in[l]
				if !g.network.Undirected {
					g.size[l*K+k] += weight * p.In[i] * out[l]
				}
			}
		}
		for k, weight := range row {
			out[k] += weight * p.Out[i]
			in[k] += weight * p.In[i]
		}
	}
}

// add spreads a value over a pair's blocks.
func (g *grouping) add(byBlock []float64, pair int32, value float64) {
	if block := g.block[pair]; block != uncertain {
		byBlock[block] += value
		return
	}
	g.spread(byBlock, pair, value)
}

func (g *grouping) spread(byBlock []float64, pair int32, value float64) {
	for block, weight := range g.blocks(pair) {
		byBlock[block] += weight * value
	}
}

// blocks yields each block that a pair may be in, with τ_ik·τ_jl.
func (g *grouping) blocks(pair int32) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		K := g.K
		receiver := g.membership[int(g.network.Receivers[pair])*K:][:K]
		for k, sends := range g.membership[int(g.network.Senders[pair])*K:][:K] {
			if sends == 0 {
				continue
			}
			for l, receives := range receiver {
				if receives > 0 && !yield(k*K+l, sends*receives) {
					return
				}
			}
		}
	}
}
