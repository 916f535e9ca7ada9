package model

import (
	"iter"
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/opposite"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// smallest stands in for a probability or an intensity of 0 under a logarithm.
const smallest = 1e-300

// Scale returns the factor on the baseline of the pair from i to j.
func (p *Params) Scale(i, j int) float64 {
	if len(p.Out) == 0 {
		return 1
	}
	return p.Out[i] * p.In[j]
}

// Gain returns the factor on the excitation in a block.
func (p *Params) Gain(block int) float64 {
	if len(p.Excitation) == 0 {
		return 1
	}
	return p.Excitation[block]
}

// Rungs returns the excitation at each decay, before the gain.
func (p *Params) Rungs() []Rung {
	if p.Kind.Excites() {
		return []Rung{{Decay: p.Decay, Self: 1}}
	}
	return p.Ladder
}

// Replies reports whether an event excites the opposite pair too.
func (p *Params) Replies(network *events.Network) bool {
	return p.Kind.Parts().SharedExcitation && !network.Undirected && !network.Bipartite
}

// Blocks yields each block that the pair from i to j may be in, with τ_ik·τ_jl.
func (e *Estimate) Blocks(i, j int) iter.Seq2[int, float64] { return blocks(e.Membership, e.K, i, j) }

func blocks(membership []float64, K, i, j int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k, sends := range membership[i*K:][:K] {
			if sends == 0 {
				continue
			}
			for l, receives := range membership[j*K:][:K] {
				if receives > 0 && !yield(k*K+l, sends*receives) {
					return
				}
			}
		}
	}
}

// Intensity follows a stream, on a network that may grow, and evaluates any
// model's intensity at its events:
//
//	λ_ij(t) = Scale(i, j)·a[block][h(t)] + Gain(block)·Σ_d (self_d·x_ij^d(t) + reply_d·x_ji^d(t))
//
// where d runs over the [Params.Rungs], plus the node terms of each [Rung]. It is the reference against which the
// estimators' own inner loops are tested. The zero value starts at time 0.
type Intensity struct {
	// Histories holds each pair's decaying sums, by rung, and NodeHistories
	// those of the nodes and the network. They are all that a checkpoint needs.
	Histories, NodeHistories []*kernel.History

	network   *events.Network
	params    *Params
	pairs     []int32
	step      int
	readings  []kernel.Readings // by rung
	drive     []float64         // by event: the sum over rungs
	opposites []int32           // by pair, if there are replies
	index     opposite.Index
	terms     []Term
	nodes     nodeExcitation
}

// Advance moves through one of the [Spec.Parts] of a window. If a decay has
// changed since the last call, earlier stretches keep the decay that was in
// force then; see [Intensity.Replay].
func (x *Intensity) Advance(network *events.Network, p *Params, step int, part events.Window) {
	rungs := p.Rungs()
	x.prepare(network, p)
	x.pairs, x.step = part.Pairs, step
	x.drive = slices.Grow(x.drive[:0], len(part.Times))[:len(part.Times)]
	clear(x.drive)
	for r, rung := range rungs {
		readings := &x.readings[r]
		readings.Opposite = x.opposites
		x.Histories[r].Advance(part, network.Pairs(), rung.Decay, readings)
		floats.AddScaled(x.drive, rung.Self*rung.Decay, readings.Level)
		if readings.Opposite != nil {
			floats.AddScaled(x.drive, rung.Reply*rung.Decay, readings.Reply)
		}
	}
	if x.nodes.present {
		x.advanceNodes(part)
	}
}

func (x *Intensity) prepare(network *events.Network, p *Params) {
	x.network, x.params, x.terms, x.opposites = network, p, nil, nil
	for len(x.Histories) < len(p.Rungs()) {
		x.Histories = append(x.Histories, new(kernel.History))
	}
	x.readings = append(x.readings, make([]kernel.Readings, len(x.Histories)-len(x.readings))...)
	if p.Replies(network) {
		x.opposites = x.index.Update(network)
	}
	if x.nodes.present = p.Kind.Parts().NodeExcitation; x.nodes.present {
		x.prepareNodes()
	}
}

// Replay starts again and moves through the given windows, so that the whole
// past has decayed as the parameters say.
func (x *Intensity) Replay(network *events.Network, p *Params, past ...events.Window) {
	x.Histories, x.NodeHistories, x.readings, x.nodes = nil, nil, nil, nodeExcitation{}
	for _, w := range past {
		for step, part := range p.Parts(w) {
			x.Advance(network, p, step, part)
		}
	}
}

// At returns λ just before an event of the last part, if its pair is in the given block.
func (x *Intensity) At(event, block int) float64 { return x.at(event, block, x.nodes.partners) }

func (x *Intensity) at(event, block int, partners *partners) float64 {
	p, pair := x.params, x.pairs[event]
	i, j := int(x.network.Senders[pair]), int(x.network.Receivers[pair])
	total := p.Scale(i, j)*p.Baseline[block*p.Steps+x.step] + p.Gain(block)*x.drive[event]
	if x.nodes.present {
		for source, chance := range partners.chances(i, j, block) {
			total += chance * x.nodes.drives[event][source]
		}
	}
	return total
}

// Excitations appends the excitations x just before an event of the last part:
// for each of the [Spec.Terms], one for each rung. Each is the derivative of λ/Gain in
// one weight. A node term's is averaged over the blocks that the pair may be in.
func (x *Intensity) Excitations(dst []float64, event int) []float64 {
	if x.terms == nil {
		x.terms = x.params.Terms(x.network)
	}
	rungs := x.params.Rungs()
	var chances [sources]float64
	if pair := x.pairs[event]; x.nodes.present {
		chances = x.nodes.partners.meanChances(int(x.network.Senders[pair]), int(x.network.Receivers[pair]))
	}
	for _, term := range x.terms {
		if term > Reply {
			dst = x.nodes.appendExcitations(dst, term, rungs, event, chances)
			continue
		}
		for r, rung := range rungs {
			levels := x.readings[r].Level
			if term == Reply {
				levels = x.readings[r].Reply
			}
			dst = append(dst, rung.Decay*levels[event])
		}
	}
	return dst
}

// levels returns the [Levels] at the end of the last part.
func (x *Intensity) levels() [][]float64 {
	var levels [][]float64
	for r := range x.params.Rungs() {
		levels = append(levels, levelsOf(x.Histories[r], x.network.Pairs()))
	}
	return levels
}

// Readings returns one rung's decaying sums just before each event of the last part.
func (x *Intensity) Readings(rung int) *kernel.Readings { return &x.readings[rung] }

// carryOver gives each new rung the history of the old rung with the nearest decay.
func (x *Intensity) carryOver(from, to []Rung) {
	carry := func(old []*kernel.History) []*kernel.History {
		if len(from) == 0 || len(old) < len(from) {
			return nil
		}
		histories, distances := make([]*kernel.History, len(to)), make([]float64, len(from))
		for r, rung := range to {
			for o := range from {
				distances[o] = math.Abs(math.Log(from[o].Decay / rung.Decay))
			}
			histories[r] = new(kernel.History)
			histories[r].Copy(old[floats.MinIdx(distances)])
		}
		return histories
	}
	x.Histories, x.NodeHistories, x.readings = carry(x.Histories), carry(x.NodeHistories), nil
}
