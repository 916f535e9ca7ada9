package assess

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// With a Density ρ, each pair of nodes is in the set A with probability ρ. A
// pair that has had events adds log ρ to the likelihood. One that has had none adds
//
//	log D,    D = 1 − ρ + ρ·exp(−μ)
//
// where μ is the integral of its baseline. It is in A with probability q = ρ·exp(−μ) / D.

// unseenPairs is a block's pairs without events.
type unseenPairs struct {
	count  float64
	silent float64 // exp(−μ)
	chance float64 // D
	inA    float64 // q
}

// addUnseen adds to each block the pairs that are expected to be in A, though they have had no event.
func (f *Fit) addUnseen() {
	exposure := f.Exposure(nil, 0, f.log.End)
	for block, all := range f.sumByBlock(f.allPartners()) {
		u := unseenPairs{count: max(0, all-f.blockSize[block]), silent: math.Exp(-floats.Dot(f.Block(block/f.K, block%f.K), exposure))}
		u.chance = max(1-f.Density+f.Density*u.silent, impossible)
		u.inA = f.Density * u.silent / u.chance
		f.unseen, f.blockSize[block] = append(f.unseen, u), f.blockSize[block]+u.count*u.inA
	}
}

// firstWait returns the compensator of a pair that has had no event while its
// baseline integrated to μ. With a Density that is −log D, as the pair may not be in A.
func (f *Fit) firstWait(mu float64) float64 {
	if f.Density == 0 || f.Density == 1 {
		return mu
	}
	return -math.Log1p(f.Density * math.Expm1(-mu))
}

// addDensity adds the derivatives of log ρ and log D.
//
// Not knowing which unseen pairs are in A takes q·(1 − q)·T·Tᵀ, for each of them,
// from the information of a block's baselines, whose exposures are T (Louis 1982).
// That is the Schur complement of an auxiliary parameter with information 1,
// so the block gets such a parameter, and the matrix stays sparse.
func (in *information) addDensity(exposure []float64) {
	rho, seen := in.density[0], float64(in.log.Network.Pairs())
	rho.ofEvents, rho.information = seen/in.Density, seen/(in.Density*in.Density)
	for block, u := range in.unseen {
		slope := (1 - u.silent) / u.chance
		rho.ofCompensator += u.count * slope
		rho.information += u.count * slope * slope
		in.auxiliary[block].information, in.auxiliary[block].free = 1, true
		for h, time := range exposure {
			a := in.baseline[block*in.Steps+h]
			mixed := a.mixed[len(a.mixed)-len(in.shared)-2:]
			mixed[0], mixed[1] = math.Sqrt(u.count*u.inA*max(0, 1-u.inA))*time, u.count*u.silent/(u.chance*u.chance)*time
		}
	}
	rho.free = in.Density < 1 && rho.interior(in.Density) && in.Density+(rho.ofEvents-rho.ofCompensator)/rho.information < 1
}
