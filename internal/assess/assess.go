// Package assess says how far to trust an estimate, given the events that it was fitted to.
//
// [New] lays the estimate over its events. [Fit.StandardErrors] then inverts
// the observed information, [Fit.Residuals] rescales time by the fitted
// intensity, and [Fit.Activity] compares observed and fitted counts.
package assess

import (
	"iter"
	"math"
	"math/rand/v2"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// negligible is the probability below which a pair's block is left out of a sum.
const negligible = 1e-12

// Fit is an estimate with its events. [model.Intensity] has the form of the intensity.
type Fit struct {
	*model.Estimate
	log   *events.Log
	rungs []model.Rung
	// order shuffles the nodes, whose numbers may follow the order of the events,
	// and rank is its inverse. An undirected pair runs from its end of lower rank.
	order, rank []int
	blockSize   []float64 // Σ τ_ik·τ_jl·Scale(i, j) over all pairs that can have events
}

// New takes an estimate that has rates.
func New(log *events.Log, e *model.Estimate) *Fit {
	nodes, K := log.Network.Nodes, e.K
	f := &Fit{
		Estimate: e, log: log, rungs: e.Rungs(), blockSize: make([]float64, K*K),
		order: rand.New(rand.NewPCG(1, 2)).Perm(nodes), rank: make([]int, nodes),
	}
	for rank, i := range f.order {
		f.rank[i] = rank
	}
	partners := f.partners()
	for i := range nodes {
		for k, weight := range f.membership(i) {
			for l, size := range partners[i*K:][:K] {
				f.blockSize[f.block(k, l)] += weight * size
			}
		}
	}
	return f
}

// partners returns, at i·K + l, Σ τ_jl·Scale(i, j) over the pairs from node i.
func (f *Fit) partners() []float64 {
	K, net := f.K, f.log.Network
	sums := make([]float64, net.Nodes*K)
	if !f.Kind.Parts().AllPairs {
		for pair := range int32(net.Pairs()) {
			i, j := f.ends(pair)
			floats.Add(sums[i*K:][:K], f.membership(j))
		}
		return sums
	}
	// Each node meets those of higher rank and, on a directed network, those of lower rank.
	lower, higher := make([]float64, K), make([]float64, K)
	meet := func(i int, others []float64) {
		floats.AddScaled(sums[i*K:][:K], f.Out[i], others)
		floats.AddScaled(others, f.In[i], f.membership(i))
	}
	for rank, i := range f.order {
		if meet(f.order[net.Nodes-1-rank], higher); !net.Undirected {
			meet(i, lower)
		}
	}
	return sums
}

func (f *Fit) membership(node int) []float64 { return f.Membership[node*f.K:][:f.K] }

// ends returns the nodes that a pair runs from and to.
func (f *Fit) ends(pair int32) (i, j int) {
	net := f.log.Network
	i, j = int(net.Senders[pair]), int(net.Receivers[pair])
	if net.Undirected && f.rank[j] < f.rank[i] {
		return j, i
	}
	return i, j
}

// block numbers (k, l). On an undirected network (l, k) is the same block.
func (f *Fit) block(k, l int) int {
	if f.log.Network.Undirected && l < k {
		k, l = l, k
	}
	return k*f.K + l
}

// blocks is [model.Estimate.Blocks] without the negligible ones, numbered by [Fit.block].
func (f *Fit) blocks(i, j int) iter.Seq2[int, float64] {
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

// Period holds the whole network's number of events from Start to End, and the integral of its intensity.
type Period struct {
	Start, End       float64
	Observed, Fitted float64
}

// Activity cuts the log into periods of equal length.
func (f *Fit) Activity(periods int) []Period {
	log, gains, rates := f.log, make([]float64, f.log.Network.Pairs()), make([]float64, f.Steps)
	for pair := range gains {
		for block, weight := range f.blocks(f.ends(int32(pair))) {
			gains[pair] += weight * f.Gain(block)
		}
	}
	for block, size := range f.blockSize {
		floats.AddScaled(rates, size, f.Baseline[block*f.Steps:][:f.Steps])
	}
	all, source, offspring, now := make([]Period, periods), log.Source(), make([]float64, len(f.rungs)), 0.0
	for m := range all {
		p := &all[m]
		p.Start, p.End = now, log.End*(float64(m+1)/float64(periods))
		pairs, times := source.Next(p.End, m == periods-1)
		p.Observed, p.Fitted = float64(len(times)), floats.Dot(rates, f.Exposure(nil, p.Start, p.End))
		for e, t := range times {
			p.Fitted, now = p.Fitted+f.integrateExcitation(offspring, t-now), t
			for r, rung := range f.rungs {
				offspring[r] += gains[pairs[e]] * (rung.Self + rung.Reply)
			}
		}
		p.Fitted, now = p.Fitted+f.integrateExcitation(offspring, p.End-now), p.End
	}
	return all
}

// integrateExcitation returns the integral of the excitation over a span without
// events. Offspring holds, by rung, the events that the past is still expected
// to trigger. A share 1 − exp(−β·span) of them falls in the span, and is taken off.
func (f *Fit) integrateExcitation(offspring []float64, span float64) (integral float64) {
	for r, rung := range f.rungs {
		if offspring[r] > 0 {
			part := -offspring[r] * math.Expm1(-rung.Decay*span)
			offspring[r], integral = offspring[r]-part, integral+part
		}
	}
	return integral
}
