package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// plain is the method written down as it is stated: every pair and block in
// every window, and every past event for each intensity.
type plain struct {
	*model.Estimate
	Settings
	network  *events.Network
	evidence []float64
	past     [][]plainEvent // by pair
}

type plainEvent struct {
	time float64
	left float64 // the share of its excitation that is left at the start of the window
}

func newPlain(network *events.Network, start *model.Estimate, settings Settings) *plain {
	return &plain{Estimate: start.Clone(), Settings: settings, network: network,
		evidence: make([]float64, len(start.Membership)), past: make([][]plainEvent, network.Pairs())}
}

// arrive records a window's events.
func (p *plain) arrive(w events.Window) {
	for e, pair := range w.Pairs {
		p.past[pair] = append(p.past[pair], plainEvent{w.Times[e], 1})
	}
}

// left returns the share of an event's excitation that is left at time t of a window.
func (p *plain) left(s plainEvent, w events.Window, t float64) float64 {
	return s.left * math.Exp(-p.Decay*(t-max(s.time, w.Start)))
}

// leave carries the excitation to the end of a window.
func (p *plain) leave(w events.Window) {
	for _, past := range p.past {
		for at, s := range past {
			past[at].left = p.left(s, w, w.End)
		}
	}
}

// likelihood returns ℓ of one pair, block and window, and its derivatives.
func (p *plain) likelihood(w events.Window, pair, block int) (value float64, da []float64, db, dDecay float64) {
	a, b := p.Baseline[block*p.Steps:][:p.Steps], 0.0
	if p.Kind.Excites() {
		b = p.Excitation[block]
	}
	da = make([]float64, p.Steps)
	for step, span := range p.Exposure(nil, w.Start, w.End) {
		value -= a[step] * span
		da[step] -= span
	}
	for _, event := range p.past[pair] {
		from := max(event.time, w.Start)
		before, after := p.left(event, w, from), p.left(event, w, w.End)
		value -= b * (before - after)
		db -= before - after
		dDecay -= b * ((w.End-event.time)*after - (from-event.time)*before)
		if event.time < w.Start {
			continue
		}
		t, x, dx := event.time, 0.0, 0.0
		for _, s := range p.past[pair] {
			if s.time < t {
				x += p.Decay * p.left(s, w, t)
				dx += (1 - p.Decay*(t-s.time)) * p.left(s, w, t)
			}
		}
		intensity := a[p.Step(t)] + b*x
		value += math.Log(intensity)
		da[p.Step(t)] += 1 / intensity
		db += x / intensity
		dDecay += b * dx / intensity
	}
	return value, da, db, dDecay
}

// each visits every pair and block with the positions of τ_ik and τ_jl.
func (p *plain) each(visit func(pair, k, l, ik, jl int)) {
	for pair, i := range p.network.Senders {
		for k := range p.K {
			for l := range p.K {
				visit(pair, k, l, int(i)*p.K+k, int(p.network.Receivers[pair])*p.K+l)
			}
		}
	}
}

func (p *plain) addEvidence(w events.Window) {
	p.each(func(pair, k, l, ik, jl int) {
		value, _, _, _ := p.likelihood(w, pair, k*p.K+l)
		p.evidence[ik] += p.Membership[jl] * value
		if !p.SenderOnly {
			p.evidence[jl] += p.Membership[ik] * value
		}
	})
}

func (p *plain) accumulate(w events.Window) {
	p.arrive(w)
	p.addEvidence(w)
	p.leave(w)
}

func (p *plain) learn(w events.Window, m int) {
	p.arrive(w)
	p.addEvidence(w)

	shares := make([]float64, p.K)
	for i := range p.network.Nodes {
		row, total := p.Membership[i*p.K:][:p.K], 0.0
		for k := range row {
			row[k] = math.Log(p.Proportions[k]) + p.evidence[i*p.K+k]
		}
		top := slices.Max(row)
		for k := range row {
			row[k] = math.Exp(row[k] - top)
			total += row[k]
		}
		for k := range row {
			row[k] /= total
			shares[k] += row[k] / float64(p.network.Nodes)
		}
	}

	inForce := p.Decay
	for step := 0; step < p.GradientSteps && len(w.Times) > 0; step++ {
		p.updateParameters(w, float64(p.K*p.K)/(math.Pow(float64(m), p.Alpha)*float64(len(w.Times))))
	}
	p.Proportions = shares

	reached := p.Decay
	p.Decay = inForce
	p.leave(w)
	p.Decay = reached
}

func (p *plain) updateParameters(w events.Window, rate float64) {
	gradientA, gradientB, gradientDecay := make([]float64, len(p.Baseline)), make([]float64, p.K*p.K), 0.0
	p.each(func(pair, k, l, ik, jl int) {
		weight, blocks := p.Membership[ik]*p.Membership[jl], []int{k*p.K + l}
		if p.network.Undirected && k != l {
			blocks = append(blocks, l*p.K+k)
		}
		_, da, db, dDecay := p.likelihood(w, pair, blocks[0])
		for _, block := range blocks {
			for step, slope := range da {
				gradientA[block*p.Steps+step] += weight * slope
			}
			gradientB[block] += weight * db
		}
		gradientDecay += weight * dDecay
	})
	move := func(value, slope float64) float64 { return min(max(value+rate*slope, value/2), 2*value) }
	for at, a := range p.Baseline {
		p.Baseline[at] = move(a, gradientA[at])
	}
	for block, b := range p.Excitation {
		p.Excitation[block] = min(move(b, gradientB[block]), maxExcitation)
	}
	p.Decay = move(p.Decay, gradientDecay)
}
