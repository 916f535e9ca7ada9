package model

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// Likelihood follows one stream and scores its windows. Parameters and
// memberships may change from one window to the next, as an online
// estimator's do. A block's excitation then decays, in each window, at that
// window's decay. When the decays of a shared excitation change, the whole
// past is replayed at the new ones. The events are kept for that until there
// are half a million and they have doubled since the last change; after that,
// each new decay takes over the sums of the nearest old one.
type Likelihood struct {
	network   *events.Network
	intensity Intensity
	past      past
	meetings  meetings
	now       float64
	groupings []*grouping
	scores    []float64

	exposure, intensities, remaining []float64
}

// NewLikelihood starts at time 0 on a network that does not change.
func NewLikelihood(network *events.Network) *Likelihood {
	return &Likelihood{network: network}
}

func (l *Likelihood) prepare(p *Params) {
	if l.past.follow(&l.intensity, l.network, p) {
		l.groupings = nil
	}
	l.intensity.prepare(l.network, p)
}

// Score takes the stream's next window and returns, for each membership τ,
//
//	Σ_pairs Σ_kl τ_ik·τ_jl·(Σ_events log λ_kl(t) − ∫ λ_kl(t) dt)
//
// which is the log-likelihood where τ is [Certain]. Summed over windows and
// added to [Estimate.LabelTerm], it is the ELBO. Under a [Params.Density] the sum is
// over all pairs of nodes, whichever are listed. The result is valid until the next call.
func (l *Likelihood) Score(w events.Window, p *Params, memberships ...[]float64) []float64 {
	rungs := p.Rungs()
	l.prepare(p)
	l.past.add(w)
	metBefore := len(l.meetings.order)
	if l.past.kind != "" {
		l.meetings.add(l.network, w.Pairs)
	}
	distinct := len(memberships)
	for distinct > 1 && slices.Equal(memberships[distinct-1], memberships[distinct-2]) {
		distinct--
	}
	groupings := l.group(p, memberships[:distinct])
	l.exposure = p.Exposure(l.exposure, w.Start, w.End)
	l.scores = l.scores[:0]
	for _, g := range groupings {
		score := 0.0
		if p.Density > 0 {
			score = g.scoreBaseline(p, w, l.meetings.order, metBefore)
		} else {
			for block, size := range g.size {
				score -= size * floats.Dot(p.Baseline[block*p.Steps:][:p.Steps], l.exposure)
			}
		}
		// The integral of the excitation over the window is what was pending at its start,
		// plus what its events bring, less what is pending at its end.
		l.scores = append(l.scores, score-pending(g, p, rungs))
	}
	for step, part := range p.Parts(w) {
		l.scorePart(part, step, p, rungs, groupings)
	}
	for m, g := range groupings {
		l.scores[m] += pending(g, p, rungs)
	}
	for len(l.scores) < len(memberships) {
		l.scores = append(l.scores, l.scores[distinct-1])
	}
	l.now = w.End
	return l.scores
}

// group brings a grouping up to date for each membership.
func (l *Likelihood) group(p *Params, memberships [][]float64) []*grouping {
	for len(l.groupings) < len(memberships) {
		l.groupings = append(l.groupings, &grouping{network: l.network})
	}
	for m, g := range l.groupings {
		if m < len(memberships) {
			g.set(memberships[m], p, l.intensity.Histories)
		} else {
			g.K = 0 // it misses this window, so its next use starts afresh
		}
	}
	return l.groupings[:len(memberships)]
}

// pending returns the number of events that the past is still expected to bring directly.
func pending(g *grouping, p *Params, rungs []Rung) float64 {
	total := 0.0
	for r, rung := range rungs {
		for block, level := range g.pending[r] {
			total += p.Gain(block) * rung.Total() * level
		}
	}
	return total
}

func (l *Likelihood) scorePart(part events.Window, step int, p *Params, rungs []Rung, groupings []*grouping) {
	if !p.Kind.Parts().NodeEffects && len(rungs) == 0 {
		for m, g := range groupings {
			l.scores[m] += scoreCounts(part, step, p, g)
		}
		return
	}
	l.intensity.Advance(l.network, p, step, part)
	offspring := 0.0
	for r, rung := range rungs {
		offspring += rung.Total()
		l.remaining = kernel.Remaining(l.remaining, part, rung.Decay)
		for _, g := range groupings {
			levels := g.pending[r]
			floats.Scale(kernel.Fade(rung.Decay, part.End-part.Start), levels)
			for e, pair := range part.Pairs {
				g.add(levels, pair, l.remaining[e])
			}
		}
	}
	for m, g := range groupings {
		l.scores[m] += l.scoreEvents(part, step, p, g, offspring)
	}
}

// scoreCounts returns Σ log λ where λ is the same for all of a block's events.
func scoreCounts(part events.Window, step int, p *Params, g *grouping) float64 {
	clear(g.counts)
	for _, pair := range part.Pairs {
		g.add(g.counts, pair, 1)
	}
	total := 0.0
	for block, count := range g.counts {
		if count > 0 {
			total += count * math.Log(max(p.Baseline[block*p.Steps+step], smallest))
		}
	}
	return total
}

// scoreEvents returns Σ (log λ − the event's expected offspring).
func (l *Likelihood) scoreEvents(part events.Window, step int, p *Params, g *grouping, offspring float64) float64 {
	drive := l.intensity.drive
	intensities := slices.Grow(l.intensities[:0], len(drive))[:len(drive)]
	baseline, steps, excitation := p.Baseline[step:], p.Steps, p.Excitation
	blockwise := p.Kind.Excites()
	total, gains := 0.0, 0.0
	for e, pair := range part.Pairs {
		if block := int(g.block[pair]); block != uncertain && blockwise {
			intensities[e] = baseline[block*steps] + excitation[block]*drive[e] + smallest
			gains += excitation[block]
			continue
		}
		intensities[e] = 1
		for block, weight := range g.blocks(pair) {
			total += weight * math.Log(l.intensity.at(e, block, g.partners)+smallest)
			gains += weight * p.Gain(block)
		}
	}
	kernel.Log(intensities)
	l.intensities = intensities
	return total + floats.Sum(intensities) - gains*offspring
}

// ELBO returns the evidence lower bound of a whole log under an estimate.
func ELBO(log *events.Log, e *Estimate) float64 {
	l := &Likelihood{network: log.Network, past: past{forgotten: true}}
	return l.Score(log.Window(), &e.Params, e.Membership)[0] + e.LabelTerm()
}
