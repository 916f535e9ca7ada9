package assess

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// nearOne is where an excitation counts as having reached its limit of 1.
const nearOne = 0.99

// interior reports whether a value is clear of 0: it accounts for half an event
// or more, and a Newton step would not take it below 0.
func (d *derivatives) interior(value float64) bool {
	return value*d.ofEvents >= 0.5 && d.information > 0 && value+(d.ofEvents-d.ofCompensator)/d.information > 0
}

// Errors holds standard errors, laid out as the values in [model.Params] are. It has 0 where there is none.
type Errors struct {
	Proportions, Baseline, Excitation []float64
	// Shared has the decay or, for a shared excitation, each rung's self weight and then each rung's reply weight.
	Shared []float64
}

// StandardErrors inverts the observed information. A parameter on a boundary
// is held fixed and has none, nor has one that is not identified.
//
// The inverse is taken by blocks. Eliminating the baselines and then the
// excitations leaves a small Schur complement for the shared parameters, and
// back-substitution gives the variances of the others.
func (f *Fit) StandardErrors() Errors {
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
			b.information -= a.withGain * a.withGain / a.information
			floats.AddScaled(b.withShared, -a.withGain/a.information, a.withShared)
		}
	}
	unidentified := make([]bool, f.K*f.K) // blocks whose baseline and excitation cannot be told apart
	for block := range in.excitation {
		b := &in.excitation[block]
		if unidentified[block] = freeGain[block] && b.information*f.Excitation[block]*f.Excitation[block] < 1e-10; unidentified[block] {
			freeGain[block] = false
		} else if freeGain[block] {
			in.eliminate(b)
		}
	}
	errs := Errors{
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
			errs.Excitation[block] = math.Sqrt(1/b.information + variance(b.withShared)/(b.information*b.information))
		}
	}
	for at, a := range in.baseline {
		block, numerator := at/f.Steps, a.information
		if !freeBaseline[at] || unidentified[block] {
			continue
		}
		if freeGain[block] {
			b := &in.excitation[block]
			numerator += a.withGain * a.withGain / b.information
			floats.AddScaled(a.withShared, -a.withGain/b.information, b.withShared)
		}
		errs.Baseline[at] = math.Sqrt(numerator+variance(a.withShared)) / a.information
	}
	return errs
}

// freeShared lists the shared parameters that are not on a boundary.
func (in *information) freeShared() (free []int) {
	if in.Kind.Parts().BlockExcitation {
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

// eliminate takes the Schur complement of one parameter in the information of the shared ones.
func (in *information) eliminate(d *derivatives) {
	for s, mixed := range d.withShared {
		floats.AddScaled(in.shared[s].withShared, -mixed/d.information, d.withShared)
	}
}

// sharedVariance returns the variance of a linear combination of the shared
// parameters, or false if the estimate is not at a maximum in the free ones.
func (in *information) sharedVariance(free []int) (func(weights []float64) float64, bool) {
	if len(free) == 0 {
		return func([]float64) float64 { return 0 }, true
	}
	pick := func(all []float64) []float64 {
		picked := make([]float64, 0, len(free))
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
