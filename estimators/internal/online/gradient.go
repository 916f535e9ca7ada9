package online

import (
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// gradient is that of Σ τ_ik·τ_jl·ℓ over the window at hand. With λ = a + b·x,
// and sums over a pair's events:
//
//	∂ℓ/∂a = Σ 1/λ − ∫dt    ∂ℓ/∂b = Σ x/λ − ∫x dt    ∂ℓ/∂β = b·(Σ x′/λ − ∫x′ dt)
type gradient struct {
	baseline, excitation []float64
	decay                float64

	levels, ages []float64 // by block: what was pending at the window's start
	// A step after the first reads the window again, at the decay reached.
	history kernel.History
	reread  excitation

	certain certainJob
}

// updateParameters takes the rules' gradient steps on the window at hand.
func (s *state) updateParameters(stepSize float64) {
	g, r := &s.gradient, &s.rules
	for range r.gradientSteps {
		s.differentiate()
		for at, value := range s.Baseline {
			s.Baseline[at] = r.baseline.step(value, stepSize*g.baseline[at])
		}
		for block, value := range s.Excitation {
			s.Excitation[block] = r.excitation.step(value, stepSize*g.excitation[block])
		}
		if r.decayPerNode {
			g.decay /= float64(s.Nodes)
		}
		if s.pending != nil {
			s.Decay = r.decay.step(s.Decay, stepSize*g.decay)
		}
	}
	if r.zeroBelow > 0 {
		s.zeroSmallBaselines()
	}
}

// zeroSmallBaselines applies [rules.zeroBelow], with the shares of the events that are in memory.
func (s *state) zeroSmallBaselines() {
	counts := make([]float64, s.Steps)
	if s.truncated != nil {
		for _, event := range s.truncated.past {
			counts[event.step]++
		}
	} else {
		for _, p := range s.window.parts {
			counts[p.step] += float64(p.hi - p.lo)
		}
	}
	floats.Scale(s.rules.zeroBelow/floats.Sum(counts), counts)
	for at, a := range s.Baseline {
		if a <= counts[at%s.Steps] {
			s.Baseline[at] = smallest
		}
	}
}

// differentiate works out the gradient at the present parameters.
func (s *state) differentiate() {
	g := &s.gradient
	if len(s.sizes) == 0 {
		s.sizes = s.overPairs(s.sizes, s.neighborSums, 2)
	}
	g.baseline = scratch.Resize(g.baseline, len(s.Baseline))
	clear(g.baseline)
	if s.pending == nil {
		s.differentiateCounts()
	} else {
		s.differentiateIntensities()
	}
	for block, size := range s.sizes {
		for step, span := range s.exposure {
			g.baseline[block*s.Steps+step] -= max(size, 0) * span
		}
	}
	if s.Undirected {
		mirror(g.baseline, s.K, addUp)
		mirror(g.excitation, s.K, addUp)
	}
}

// mirror gives blocks (k, l) and (l, k), for k < l, what join makes of their values.
func mirror(values []float64, K int, join func(upper, lower float64) float64) {
	width := len(values) / (K * K)
	for k := range K {
		for l := k + 1; l < K; l++ {
			upper, lower := values[(k*K+l)*width:][:width], values[(l*K+k)*width:][:width]
			for at := range upper {
				upper[at] = join(upper[at], lower[at])
				lower[at] = upper[at]
			}
		}
	}
}

func addUp(upper, lower float64) float64 { return upper + lower }
func keepUpper(upper, _ float64) float64 { return upper }

// differentiateCounts adds the derivative of Σ log a.
func (s *state) differentiateCounts() {
	counts, K, steps := s.gradient.baseline, s.K, s.Steps
	switch {
	case s.isDense():
		s.countEventsDense(counts)
	case s.isBusy():
		s.countEventsBusy(counts)
	default:
		for _, p := range s.window.parts {
			for _, r := range s.responsibilities(p) {
				counts[(int(r.k)*K+int(r.l))*steps+p.step] += r.weight
			}
		}
	}
	for at, rate := range s.Baseline {
		counts[at] /= rate + s.rules.baselineOffset
	}
}

// differentiateIntensities adds the derivatives of Σ log(a + b·x) − b·∫x. A
// pair's ∫x is its level at the window's start, plus its events, less its level
// at the end; and the derivative of a level in β is minus its age.
func (s *state) differentiateIntensities() {
	g, w, pending := &s.gradient, &s.window, s.pending
	x, decay := &w.excitation, s.Decay
	if decay != x.decay {
		x = &g.reread
		g.history.Copy(pending.history.before())
		x.read(&g.history, w.Window, s.Pairs(), decay)
	}
	if !w.carried {
		g.levels, g.ages = s.overPairs(g.levels, pending.levels, 2), s.overPairs(g.ages, pending.ages, 1)
		floats.AddScaled(g.ages, pending.since, g.levels)
		floats.Scale(pending.scale, g.levels)
		floats.Scale(pending.scale, g.ages)
	}
	g.excitation, g.decay = scratch.Resize(g.excitation, len(s.Excitation)), 0
	span := w.End - w.Start
	fade := kernel.Fade(decay, span)
	for block, b := range s.Excitation {
		level, age := g.levels[block], g.ages[block]
		g.excitation[block] = -level * (1 - fade)
		g.decay -= b * ((age+level*span)*fade - age)
	}
	if s.isDense() {
		s.differentiateEventsDense()
		return
	}
	carry := s.carry()
	for _, p := range w.parts {
		var weighted []responsibility
		if p.hi-p.lo > 2*len(s.Excitation) { // enough events to pay for a table of the blocks
			weighted = s.withUncertain(0, s.addCertain(x, p, carry))
		} else {
			weighted = s.responsibilities(p)
		}
		if s.differentiateEvents(x, p.step, weighted); carry {
			pending.add(w, weighted)
		}
	}
}

func (s *state) differentiateEvents(x *excitation, step int, weighted []responsibility) {
	g, K, steps, decay, end := &s.gradient, s.K, s.Steps, x.decay, s.window.End
	levels := x.Level
	ages, remaining, times := x.Age[:len(levels)], x.remaining[:len(levels)], s.window.Times[:len(levels)]
	baseline, excitation := s.Baseline[step:], s.Excitation
	byBaseline, byExcitation, byDecay := g.baseline[step:][:len(baseline)], g.excitation[:len(excitation)], 0.0
	for _, r := range weighted {
		e, block := r.event, int(r.k)*K+int(r.l)
		b, excited, left := excitation[block], decay*levels[e], r.weight*remaining[e]
		inverse := r.weight / (baseline[block*steps] + b*excited)
		byBaseline[block*steps] += inverse
		byExcitation[block] += inverse*excited - (r.weight - left)
		byDecay += b * (inverse*(levels[e]-decay*ages[e]) - left*(end-times[e]))
	}
	g.decay += byDecay
}
