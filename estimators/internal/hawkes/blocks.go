package hawkes

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// blockWeight is a block that a pair may be in, with its probability.
type blockWeight struct {
	block  int32
	weight float64
}

// blockWeights returns, in dst's memory, the blocks of a pair. An undirected pair
// is only ever in a block (k, l) with k ≤ l; mirror fills in the others.
func blockWeights(dst []blockWeight, net *events.Network, e *model.Estimate, pair int32) []blockWeight {
	dst = dst[:0]
	K := e.K
	receiver := e.Membership[int(net.Receivers[pair])*K:][:K]
	for k, sends := range e.Membership[int(net.Senders[pair])*K:][:K] {
		if sends == 0 {
			continue
		}
		for l, receives := range receiver {
			switch {
			case receives == 0:
			case net.Undirected && l < k:
				dst = append(dst, blockWeight{int32(l*K + k), sends * receives})
			default:
				dst = append(dst, blockWeight{int32(k*K + l), sends * receives})
			}
		}
	}
	return dst
}

// certainty finds the block of a pair whose ends are both certain, faster than [blockWeights].
type certainty struct {
	net    *events.Network
	K      int32
	labels []int8 // by node: its community, or −1; nil if there are too few pairs to pay for them
}

// newCertainty prepares for a number of calls of block.
func newCertainty(net *events.Network, e *model.Estimate, pairs int) certainty {
	c := certainty{net: net, K: int32(e.K)}
	if pairs < 2*net.Nodes {
		return c
	}
	c.labels = make([]int8, net.Nodes)
	for node := range c.labels {
		row := e.Membership[node*e.K:][:e.K]
		label := slices.Index(row, 1)
		for k, weight := range row {
			if weight != 0 && k != label {
				label = -1
			}
		}
		c.labels[node] = int8(label)
	}
	return c
}

// block returns a pair's block, or a negative number if that is left to [blockWeights].
func (c *certainty) block(pair int32) int32 {
	if c.labels == nil {
		return -1
	}
	k, l := int32(c.labels[c.net.Senders[pair]]), int32(c.labels[c.net.Receivers[pair]])
	if c.net.Undirected {
		k, l = min(k, l), max(k, l)
	}
	return (k*c.K + l) | (k|l)>>31
}

// mirror copies each block (k, l) with k < l to (l, k), if the network is undirected.
func mirror(net *events.Network, p *model.Params) {
	if !net.Undirected {
		return
	}
	for l := range p.K {
		for k := range l {
			copy(p.Block(l, k), p.Block(k, l))
			p.Excitation[l*p.K+k] = p.Excitation[k*p.K+l]
		}
	}
}

// bins is the number of bins of the excitation.
const bins = 16

// binning sorts values of the excitation x into bins, about evenly in
// log(x + offset): an intensity a + b·x hardly changes within one.
type binning struct {
	Scale float64 // 1/offset
	Slope uint64  // bins for each unit of a float's leading bits, times 2³²
	// Sums and Counts give the mean x in each bin.
	Sums, Counts [bins]float64
}

func newBinning(meanRate, highest float64) binning {
	b := binning{Scale: 4 / meanRate}
	b.Slope = bins << 32 / octaves(max(highest, meanRate)*b.Scale)
	return b
}

// octaves is a piecewise linear log₂(1 + ratio), times 2²⁰.
func octaves(ratio float64) uint64 { return (math.Float64bits(1+ratio) - math.Float64bits(1)) >> 32 }

// note returns the bin of x.
func (b *binning) note(x float64) int {
	bin := min(octaves(x*b.Scale)*b.Slope>>32, bins-1)
	b.Sums[bin] += x
	b.Counts[bin]++
	return int(bin)
}

// noteAll puts in dst the bin of each excitation decay·level.
func (b *binning) noteAll(dst []uint8, levels []float64, decay float64) {
	for e, level := range levels[:len(dst)] {
		dst[e] = uint8(b.note(decay * level))
	}
}

func (b *binning) levels() []float64 {
	levels := make([]float64, bins)
	for bin, count := range b.Counts {
		levels[bin] = max(b.Sums[bin], 0) / max(count, 1)
	}
	return levels
}
