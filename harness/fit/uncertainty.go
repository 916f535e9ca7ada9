package fit

import (
	"math"
	"slices"

	"github.com/netpp/netpp/harness/internal/fitted"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// nearOne is where an excitation counts as having reached its limit of 1.
const nearOne = 0.99

// interior reports whether a value is clear of 0: it accounts for half an event
// or more, and a Newton step would not take it below 0.
func (c *curve) interior(value float64) bool {
	return value*c.pull >= 0.5 && c.info > 0 && value+(c.pull-c.cost)/c.info > 0
}

// standardErrors inverts the observed information. A parameter on a boundary
// is held fixed, and it gets 0 in the result, as does one that is not identified.
//
// Baselines are eliminated first and excitations next, which leaves a small
// matrix for the shared parameters. Their variance is then passed back down.
func standardErrors(f *intensity) *fitted.Errors {
	in := newInformation(f)
	freeBaseline, freeGain := make([]bool, len(in.baseline)), make([]bool, f.K*f.K)
	for block := range in.excitation {
		freeGain[block] = in.excitation[block].interior(f.Excitation[block]) && f.Excitation[block] < nearOne
	}
	freeShared := in.freeShared()
	for at := range in.baseline {
		a := &in.baseline[at]
		if freeBaseline[at] = a.interior(f.Baseline[at]); !freeBaseline[at] {
			continue
		}
		in.eliminate(a)
		if block := at / f.Steps; freeGain[block] {
			b := &in.excitation[block]
			b.info -= a.withGain * a.withGain / a.info
			floats.AddScaled(b.withShared, -a.withGain/a.info, a.withShared)
		}
	}
	flat := make([]bool, f.K*f.K) // blocks whose baseline and excitation cannot be told apart
	for block := range in.excitation {
		b := &in.excitation[block]
		if flat[block] = freeGain[block] && b.info*f.Excitation[block]*f.Excitation[block] < 1e-10; flat[block] {
			freeGain[block] = false
		} else if freeGain[block] {
			in.eliminate(b)
		}
	}
	errs := &fitted.Errors{
		Proportions: make([]float64, f.K), Baseline: make([]float64, len(in.baseline)),
		Excitation: make([]float64, len(in.excitation)), Shared: make([]float64, len(in.shared)),
	}
	for k, share := range f.Proportions {
		if nodes := float64(f.log.Network.Nodes); nodes*min(share, 1-share) >= 0.5 {
			errs.Proportions[k] = math.Sqrt(share * (1 - share) / nodes)
		}
	}
	variance, ok := in.sharedVariance(freeShared)
	if !ok {
		return errs
	}
	for _, s := range freeShared {
		unit := make([]float64, len(in.shared))
		unit[s] = 1
		errs.Shared[s] = math.Sqrt(variance(unit))
	}
	for block, b := range in.excitation {
		if freeGain[block] {
			errs.Excitation[block] = math.Sqrt(1/b.info + variance(b.withShared)/(b.info*b.info))
		}
	}
	for at, a := range in.baseline {
		block, spread := at/f.Steps, a.info
		if !freeBaseline[at] || flat[block] {
			continue
		}
		if freeGain[block] {
			b := &in.excitation[block]
			spread += a.withGain * a.withGain / b.info
			floats.AddScaled(a.withShared, -a.withGain/b.info, b.withShared)
		}
		errs.Baseline[at] = math.Sqrt(spread+variance(a.withShared)) / a.info
	}
	return errs
}

// freeShared lists the shared parameters that are not on a boundary.
func (in *information) freeShared() (free []int) {
	if in.Kind.Excites() {
		for block := range in.excitation {
			if in.excitation[block].interior(in.Excitation[block]) {
				return []int{0}
			}
		}
		return nil // without excitation the decay means nothing
	}
	if in.Branching(0, 0) >= nearOne {
		return nil
	}
	for s := range in.shared {
		rung := in.rungs[s%len(in.rungs)]
		if in.shared[s].interior([]float64{rung.Self, rung.Reply}[s/len(in.rungs)]) {
			free = append(free, s)
		}
	}
	return free
}

// eliminate takes from the shared parameters the information that is spent on c.
func (in *information) eliminate(c *curve) {
	for s, mixed := range c.withShared {
		floats.AddScaled(in.shared[s].withShared, -mixed/c.info, c.withShared)
	}
}

// sharedVariance returns the variance of a linear combination of the shared
// parameters, or false if the estimate is not at a maximum in the free ones.
func (in *information) sharedVariance(free []int) (func(weights []float64) float64, bool) {
	if len(free) == 0 {
		return func([]float64) float64 { return 0 }, true
	}
	pick := func(all []float64) []float64 {
		picked := slices.Grow([]float64(nil), len(free))
		for _, s := range free {
			picked = append(picked, all[s])
		}
		return picked
	}
	var entries []float64
	for _, s := range free {
		entries = append(entries, pick(in.shared[s].withShared)...)
	}
	var factors mat.Cholesky
	var covariance mat.SymDense
	if !factors.Factorize(mat.NewSymDense(len(free), entries)) || factors.InverseTo(&covariance) != nil {
		return nil, false
	}
	return func(weights []float64) float64 {
		v := mat.NewVecDense(len(free), pick(weights))
		return max(0, mat.Inner(v, &covariance, v))
	}, true
}
