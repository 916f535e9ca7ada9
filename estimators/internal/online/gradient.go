package online

import (
	"github.com/netpp/netpp/model/kernel"
)

// Limits on the parameters. Halving or doubling for long enough would
// otherwise reach 0 or infinity, from where no step leads back.
const (
	smallest      = 1e-100
	largest       = 1e100
	maxExcitation = 0.99
)

// gradient is that of Σ τ_ik·τ_jl·ℓ over the window at hand.
type gradient struct {
	baseline, excitation []float64
	decay                float64

	levels, ages []float64 // by block: the sums of pending
	// A step after the first reads the window again, at the decay reached.
	history kernel.History
	reread  excitation
}

// ascend takes gradient steps of the given rate on the window at hand.
func (s *state) ascend(rate float64, steps int) {
	g := &s.gradient
	for range steps {
		s.differentiate()
		for at, value := range s.Baseline {
			s.Baseline[at] = stepped(value, rate*g.baseline[at], largest)
		}
		for block, value := range s.Excitation {
			s.Excitation[block] = stepped(value, rate*g.excitation[block], maxExcitation)
		}
		if s.pending != nil {
			s.Decay = stepped(s.Decay, rate*g.decay, largest)
		}
	}
}

// stepped adds a change that at most halves or doubles the value.
func stepped(value, change, limit float64) float64 {
	return min(max(value+change, value/2, smallest), 2*value, limit)
}

// differentiate works out the gradient at the present parameters.
func (s *state) differentiate() {
	g := &s.gradient
	if len(s.sizes) == 0 {
		s.sizes = s.overPairs(s.sizes, s.near, 2)
	}
	g.baseline = resize(g.baseline, len(s.Baseline))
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
	for _, p := range s.window.parts {
		for _, share := range s.split(p) {
			counts[(int(share.k)*K+int(share.l))*steps+p.step] += share.weight
		}
	}
	for at, rate := range s.Baseline {
		counts[at] /= rate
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
		g.history.Copy(&pending.past)
		x.read(&g.history, w.Window, s.Pairs(), decay)
	}
	g.levels, g.ages = s.overPairs(g.levels, pending.levels, 2), s.overPairs(g.ages, pending.ages, 1)
	g.excitation, g.decay = resize(g.excitation, len(s.Excitation)), 0
	span := w.End - w.Start
	fade := kernel.Fade(decay, span)
	for block, b := range s.Excitation {
		level, age := pending.scale*g.levels[block], pending.scale*(g.ages[block]+pending.since*g.levels[block])
		g.excitation[block] = -level * (1 - fade)
		g.decay -= b * ((age+level*span)*fade - age)
	}
	slope, K, steps := 0.0, s.K, s.Steps
	for _, p := range w.parts {
		for _, share := range s.split(p) {
			e, block := share.event, int(share.k)*K+int(share.l)
			at, b, level, remaining := block*steps+p.step, s.Excitation[block], x.Level[e], x.remaining[e]
			inverse := share.weight / (s.Baseline[at] + b*decay*level)
			g.baseline[at] += inverse
			g.excitation[block] += inverse*decay*level - share.weight*(1-remaining)
			slope += b * (inverse*(level-decay*x.Age[e]) - share.weight*remaining*(w.End-w.Times[e]))
		}
	}
	g.decay += slope
}
