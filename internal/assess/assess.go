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
	"slices"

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
	// out and in are the node effects, with 1 where the model has none, and 0
	// on the side of a two-sided network that cannot send or cannot receive.
	out, in []float64
	// blockSize is Σ τ_ik·τ_jl·Scale(i, j) over the pairs that can have events.
	// With a Density it is the expected value of that, given the pairs seen.
	blockSize []float64
	unseen    []unseenPairs // by block, with a Density
}

// New takes an estimate that has rates. If it has a Density, every pair of the network must have an event.
func New(log *events.Log, e *model.Estimate) *Fit {
	net := log.Network
	f := &Fit{
		Estimate: e, log: log, rungs: e.Rungs(), order: rand.New(rand.NewPCG(1, 2)).Perm(net.Nodes), rank: make([]int, net.Nodes),
		out: slices.Repeat([]float64{1}, net.Nodes), in: slices.Repeat([]float64{1}, net.Nodes),
	}
	for rank, i := range f.order {
		f.rank[i] = rank
	}
	copy(f.out, e.Out)
	copy(f.in, e.In)
	for i, receiving := range net.Receiving {
		if receiving {
			f.out[i] = 0
		} else {
			f.in[i] = 0
		}
	}
	if e.Kind.Parts().AllPairs {
		f.blockSize = f.sumByBlock(f.allPartners())
	} else if f.blockSize = f.sumByBlock(f.listedPartners()); e.Density > 0 {
		f.addUnseen()
	}
	return f
}

// listedPartners returns, at i·K + l, Σ τ_jl over the network's pairs from node i.
func (f *Fit) listedPartners() []float64 {
	sums := make([]float64, len(f.Membership))
	for pair := range int32(f.log.Network.Pairs()) {
		i, j := f.ends(pair)
		floats.Add(sums[i*f.K:][:f.K], f.membership(j))
	}
	return sums
}

// allPartners returns, at i·K + l, Σ τ_jl·out_i·in_j over the nodes j of higher
// rank than i and, on a directed network, those of lower rank.
func (f *Fit) allPartners() []float64 {
	sums, lower, higher := make([]float64, len(f.Membership)), make([]float64, f.K), make([]float64, f.K)
	meet := func(i int, others []float64) {
		floats.AddScaled(sums[i*f.K:][:f.K], f.out[i], others)
		floats.AddScaled(others, f.in[i], f.membership(i))
	}
	for rank, i := range f.order {
		if meet(f.order[len(f.order)-1-rank], higher); !f.log.Network.Undirected {
			meet(i, lower)
		}
	}
	return sums
}

// sumByBlock weighs each node's partners by its own membership.
func (f *Fit) sumByBlock(partners []float64) []float64 {
	sizes := make([]float64, f.K*f.K)
	for i := range f.order {
		for k, weight := range f.membership(i) {
			for l, size := range partners[i*f.K:][:f.K] {
				sizes[f.block(k, l)] += weight * size
			}
		}
	}
	return sizes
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
				offspring[r] += gains[pairs[e]] * rung.Total()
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
