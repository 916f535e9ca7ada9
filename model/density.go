package model

import (
	"math"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// Unseen returns, by block, the probability that a pair can have events if it
// has had none up to the given time. With a [Params.Density] ρ, and Λ the
// integral of the baseline, that is ρ·exp(−Λ) / (ρ·exp(−Λ) + 1 − ρ). Without
// one it is 1 in a model of all pairs, and otherwise 0 for a pair that is not listed.
func (p *Params) Unseen(now float64) []float64 {
	chances, exposure := make([]float64, p.K*p.K), p.Exposure(nil, 0, now)
	for block := range chances {
		if p.Kind.Parts().AllPairs || p.Density == 1 {
			chances[block] = 1
			continue
		}
		silent := p.Density * math.Exp(-floats.Dot(p.Block(block/p.K, block%p.K), exposure))
		chances[block] = silent / (silent + 1 - p.Density)
	}
	return chances
}

// meetings records which pairs have had an event.
type meetings struct {
	met   []bool
	order []int32 // the pairs, by their first event
}

func (m *meetings) add(network *events.Network, pairs []int32) {
	if m.met == nil {
		m.met = make([]bool, network.Pairs())
	}
	for _, pair := range pairs {
		if !m.met[pair] {
			m.met[pair], m.order = true, append(m.order, pair)
		}
	}
}

// scoreBaseline returns a window's log-likelihood under a [Params.Density],
// without the terms of its events. With q the chance that [Params.Unseen] gives at
// the window's start and Λ the baseline's integral over it, a pair adds −Λ if it had met
// before, log q − Λ if it first meets now, and log(1 − q + q·exp(−Λ)) if it has still not met.
func (g *grouping) scoreBaseline(p *Params, w events.Window, met []int32, before int) float64 {
	g.countMet(met[:before])
	earlier := append([]float64(nil), g.met...)
	g.countMet(met)
	exposure, past, total := p.Exposure(nil, w.Start, w.End), p.Exposure(nil, 0, w.Start), 0.0
	// logSilent is the log of the probability that a pair has no event, given Λ.
	logSilent := func(integral float64) float64 {
		if p.Density == 1 {
			return -integral
		}
		return math.Log1p(p.Density * math.Expm1(-integral))
	}
	for block, size := range g.size {
		baseline := p.Block(block/p.K, block%p.K)
		during, until := floats.Dot(baseline, exposure), floats.Dot(baseline, past)
		total += (g.met[block]-earlier[block])*(math.Log(p.Density)-until-logSilent(until)) - g.met[block]*during
		total += (size - g.met[block]) * (logSilent(until+during) - logSilent(until))
	}
	return total
}

// countMet brings the sums over the pairs that have met up to date.
func (g *grouping) countMet(met []int32) {
	for ; g.counted < len(met); g.counted++ {
		g.add(g.met, met[g.counted], 1)
	}
}
