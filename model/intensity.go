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
// where d runs over the [Params.Rungs]. It is the reference against which the
// estimators' own inner loops are tested. The zero value starts at time 0.
type Intensity struct {
	// Histories holds each pair's decaying sums, by rung. It is all that a checkpoint needs.
	Histories []*kernel.History

	network   *events.Network
	params    *Params
	pairs     []int32
	step      int
	readings  []kernel.Readings // by rung
	drive     []float64         // by event: the sum over rungs
	opposites []int32           // by pair, if there are replies
	index     opposite.Index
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
}

func (x *Intensity) prepare(network *events.Network, p *Params) {
	x.network, x.params = network, p
	for len(x.Histories) < len(p.Rungs()) {
		x.Histories = append(x.Histories, new(kernel.History))
	}
	x.readings = append(x.readings, make([]kernel.Readings, len(x.Histories)-len(x.readings))...)
	if p.Replies(network) {
		x.opposites = x.index.Update(network)
	}
}

// Replay starts again and moves through the given windows, so that the whole
// past has decayed as the parameters say.
func (x *Intensity) Replay(network *events.Network, p *Params, past ...events.Window) {
	x.Histories, x.readings = nil, nil
	for _, w := range past {
		for step, part := range p.Parts(w) {
			x.Advance(network, p, step, part)
		}
	}
}

// At returns λ just before an event of the last part, if its pair is in the given block.
func (x *Intensity) At(event, block int) float64 {
	p, pair := x.params, x.pairs[event]
	scale := p.Scale(int(x.network.Senders[pair]), int(x.network.Receivers[pair]))
	return scale*p.Baseline[block*p.Steps+x.step] + p.Gain(block)*x.drive[event]
}

// Excitations appends the excitations x just before an event of the last part:
// its pair's at each rung and then, with [Params.Replies], the opposite pair's.
// Each is the derivative of λ/Gain in one weight.
func (x *Intensity) Excitations(dst []float64, event int) []float64 {
	rungs := x.params.Rungs()
	for r, rung := range rungs {
		dst = append(dst, rung.Decay*x.readings[r].Level[event])
	}
	for r := 0; r < len(rungs) && x.opposites != nil; r++ {
		dst = append(dst, rungs[r].Decay*x.readings[r].Reply[event])
	}
	return dst
}

// Readings returns one rung's decaying sums just before each event of the last part.
func (x *Intensity) Readings(rung int) *kernel.Readings { return &x.readings[rung] }

// carryOver gives each new rung the history of the old rung with the nearest decay.
func (x *Intensity) carryOver(from, to []Rung) {
	histories := make([]*kernel.History, len(to))
	for r, rung := range to {
		distances := make([]float64, len(from))
		for o, old := range from {
			distances[o] = math.Abs(math.Log(old.Decay / rung.Decay))
		}
		if histories[r] = new(kernel.History); len(from) > 0 {
			histories[r].Copy(x.Histories[floats.MinIdx(distances)])
		}
	}
	x.Histories, x.readings = histories, nil
}
