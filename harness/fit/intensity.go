package fit

import (
	"iter"
	"math/rand/v2"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results/report"
	"gonum.org/v1/gonum/floats"
)

// negligible is the probability below which a pair's block is left out of a sum.
const negligible = 1e-12

// intensity is an estimate laid over its events. Every model has the form
//
//	λ_ij(t) = scale(i, j)·a[block][h(t)] + gain(block)·Σ_d (self_d·x_ij^d(t) + reply_d·x_ji^d(t))
//
// Each pair belongs to one node, its owner: the sender, or on an undirected
// network the end that comes first in a shuffle of the nodes. Their numbers
// would not do, as those follow the order of the events.
type intensity struct {
	*model.Estimate
	log   *events.Log
	rungs []model.Rung
	order []int     // the shuffled nodes
	rank  []int     // each node's place in order
	reach []float64 // at i·K + l: Σ τ_jl·scale(i, j) over the pairs that i owns
	size  []float64 // by block: Σ τ_ik·τ_jl·scale(i, j) over all pairs
}

func newIntensity(log *events.Log, e *model.Estimate) *intensity {
	nodes, K := log.Network.Nodes, e.K
	f := &intensity{
		Estimate: e, log: log, rungs: e.Ladder,
		order: rand.New(rand.NewPCG(1, 2)).Perm(nodes), rank: make([]int, nodes),
		reach: make([]float64, nodes*K), size: make([]float64, K*K),
	}
	if e.Kind.Excites() {
		f.rungs = []model.Rung{{Decay: e.Decay, Self: 1}}
	}
	for place, i := range f.order {
		f.rank[i] = place
	}
	if e.Kind == model.DCHawkes {
		f.reachAllPairs()
	} else {
		for pair := range int32(log.Network.Pairs()) {
			i, j := f.ends(pair)
			floats.Add(f.reach[i*K:][:K], f.membership(j))
		}
	}
	for i := range nodes {
		for k, weight := range f.membership(i) {
			for l, reach := range f.reach[i*K:][:K] {
				f.size[f.block(k, l)] += weight * reach
			}
		}
	}
	return f
}

// reachAllPairs pairs each node with those after it in the shuffle and, on a
// directed network, with those before it too.
func (f *intensity) reachAllPairs() {
	before, after, last := make([]float64, f.K), make([]float64, f.K), len(f.order)-1
	take := func(i int, others []float64) {
		floats.AddScaled(f.reach[i*f.K:][:f.K], f.Out[i], others)
		floats.AddScaled(others, f.In[i], f.membership(i))
	}
	for place, i := range f.order {
		take(f.order[last-place], after)
		if !f.log.Network.Undirected {
			take(i, before)
		}
	}
}

func (f *intensity) membership(node int) []float64 { return f.Membership[node*f.K:][:f.K] }

// ends returns a pair's owner and its other node.
func (f *intensity) ends(pair int32) (i, j int) {
	net := f.log.Network
	i, j = int(net.Senders[pair]), int(net.Receivers[pair])
	if net.Undirected && f.rank[j] < f.rank[i] {
		return j, i
	}
	return i, j
}

// block numbers (k, l). On an undirected network (l, k) is the same block.
func (f *intensity) block(k, l int) int {
	if f.log.Network.Undirected && l < k {
		k, l = l, k
	}
	return k*f.K + l
}

// blocks yields each block that a pair may be in, with τ_ik·τ_jl.
func (f *intensity) blocks(pair int32) iter.Seq2[int, float64] { return f.blocksOf(f.ends(pair)) }

func (f *intensity) blocksOf(i, j int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k, sends := range f.membership(i) {
			if sends < negligible {
				continue
			}
			for l, receives := range f.membership(j) {
				if weight := sends * receives; weight >= negligible && !yield(f.block(k, l), weight) {
					return
				}
			}
		}
	}
}

func (f *intensity) scale(i, j int) float64 {
	if f.Kind != model.DCHawkes {
		return 1
	}
	return f.Out[i] * f.In[j]
}

func (f *intensity) gain(block int) float64 {
	if f.Kind.Excites() {
		return f.Excitation[block]
	}
	return 1
}

// meanGains returns each pair's gain, averaged over its blocks.
func (f *intensity) meanGains() []float64 {
	gains := make([]float64, f.log.Network.Pairs())
	for pair := range gains {
		for block, weight := range f.blocks(int32(pair)) {
			gains[pair] += weight * f.gain(block)
		}
	}
	return gains
}

// replies reports whether an event excites the opposite pair.
func (f *intensity) replies() bool { return f.Kind == model.DCHawkes && !f.log.Network.Undirected }

// activity cuts the log into periods, and returns for each the events seen and
// the integral of the whole network's intensity.
func (f *intensity) activity(periods int) []report.Period {
	log, gains := f.log, f.meanGains()
	rates := make([]float64, f.Steps)
	for block, size := range f.size {
		floats.AddScaled(rates, size, f.Baseline[block*f.Steps:][:f.Steps])
	}
	source, pending := log.Source(), make([]float64, len(f.rungs))
	all := make([]report.Period, periods)
	now := 0.0
	for m := range all {
		p := &all[m]
		p.Start, p.End = now, log.End*(float64(m+1)/float64(periods))
		pairs, times := source.Next(p.End, m == periods-1)
		p.Observed, p.Fitted = float64(len(times)), floats.Dot(rates, f.Exposure(nil, p.Start, p.End))
		for e, t := range times {
			p.Fitted += f.release(pending, t-now)
			now = t
			for r, rung := range f.rungs {
				pending[r] += gains[pairs[e]] * (rung.Self + rung.Reply)
			}
		}
		p.Fitted += f.release(pending, p.End-now)
		now = p.End
	}
	return all
}
