package assess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// nearOne is where an excitation counts as having reached its limit of 1.
const nearOne = 0.99

// Errors holds standard errors, laid out as the values in [model.Params] are. It has 0 where there is none.
type Errors struct {
	Proportions, Baseline, Excitation, Density []float64
	// Shared has the decay or, for a shared excitation, each rung's self weight and then each rung's reply weight.
	Shared []float64
}

// StandardErrors inverts the observed information. A parameter on a boundary
// is held fixed and has none, nor has one that is not identified.
//
// The information is factored as L·D·Lᵀ by eliminating the baselines, then each
// block's other parameters, then those that all blocks share. In that order no zero fills in, so
// the cost is linear in the number of blocks and steps.
func (f *Fit) StandardErrors() Errors {
	errs, receivers := Errors{Proportions: make([]float64, f.K)}, 0
	for _, receiving := range f.log.Network.Receiving {
		if receiving {
			receivers++
		}
	}
	for k, share := range Proportions(&f.Params) {
		nodes := float64(f.log.Network.Nodes - receivers)
		if f.SenderK > 0 && k >= f.SenderK {
			nodes = float64(receivers)
		}
		if nodes*min(share, 1-share) >= 0.5 {
			errs.Proportions[k] = math.Sqrt(share * (1 - share) / nodes)
		}
	}
	in := newInformation(f)
	in.markFree()
	eliminate(in.baseline)
	for block, b := range in.excitation {
		if b.free && b.information*f.Excitation[block]*f.Excitation[block] < 1e-10 {
			// The block's baseline and excitation cannot be told apart.
			for _, p := range append([]*parameter{b}, in.baseline[block*f.Steps:][:f.Steps]...) {
				p.free = false
			}
		}
	}
	if eliminate(slices.Concat(in.excitation, in.auxiliary, in.density, in.shared)) {
		errs.Density = standardErrors(in.density)
		errs.Baseline, errs.Excitation, errs.Shared = standardErrors(in.baseline), standardErrors(in.excitation), standardErrors(in.shared)
	}
	return errs
}

// interior reports whether a value is clear of 0: it accounts for half an event
// or more, and a Newton step would not take it below 0.
func (p *parameter) interior(value float64) bool {
	return value*p.ofEvents >= 0.5 && p.information > 0 && value+(p.ofEvents-p.ofCompensator)/p.information > 0
}

// markFree marks the parameters that are not on a boundary.
func (in *information) markFree() {
	for at, a := range in.baseline {
		a.free = a.interior(in.Baseline[at])
	}
	for block, b := range in.excitation {
		excited := b.interior(in.Excitation[block])
		b.free = excited && in.Excitation[block] < nearOne
		in.shared[0].free = in.shared[0].free || excited // without excitation the decay means nothing
	}
	for s := 0; s < len(in.shared) && len(in.Ladder) > 0; s++ {
		term := in.Terms(in.log.Network)[s/len(in.rungs)]
		in.shared[s].free = in.shared[s].interior(*term.Weight(&in.rungs[s%len(in.rungs)]))
	}
}

// eliminate takes the Schur complement of each free parameter in turn. It
// reports false if a pivot is not positive: the estimate is then not at a maximum.
func eliminate(parameters []*parameter) bool {
	for _, p := range parameters {
		if p.free && !(p.information > 0) {
			return false
		}
		for j := 0; p.free && j < len(p.later); j++ {
			ratio := p.mixed[j] / p.information
			p.later[j].information -= ratio * p.mixed[j]
			floats.AddScaled(p.later[j].mixed, -ratio, p.mixed[j+1:])
		}
	}
	return true
}

// standardErrors gives each free parameter the variance Σ_j c_j² / D_j, where c solves L·c = its unit vector.
func standardErrors(parameters []*parameter) []float64 {
	errors := make([]float64, len(parameters))
	for at, p := range parameters {
		if !p.free {
			continue
		}
		variance, c := 1/p.information, floats.ScaleTo(make([]float64, len(p.mixed)), -1/p.information, p.mixed)
		for j, later := range p.later {
			if later.free {
				variance += c[j] * c[j] / later.information
				floats.AddScaled(c[j+1:], -c[j]/later.information, later.mixed)
			}
		}
		errors[at] = math.Sqrt(variance)
	}
	return errors
}
