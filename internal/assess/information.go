package assess

import (
	"math"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// parameter holds the ELBO's derivatives in one parameter, with the memberships and node effects held fixed.
type parameter struct {
	// The score is that of Σ log λ, less that of the compensator ∫ λ dt.
	ofEvents, ofCompensator float64
	// Minus the second derivatives: in the parameter itself, and mixed with each
	// of the later parameters, which are eliminated after it.
	information float64
	mixed       []float64
	later       []*parameter
	free        bool
}

func newParameter(later []*parameter) *parameter {
	return &parameter{later: later, mixed: make([]float64, len(later))}
}

// prepend puts a new parameter before others.
func prepend(later []*parameter) []*parameter {
	return append([]*parameter{newParameter(later)}, later...)
}

// information is the observed information (Ogata 1978). It is sparse: an event
// involves one baseline, its block's excitation, and the parameters that all
// blocks share. Those are the decay where each block has an excitation, and
// otherwise the weights in the order of [model.Intensity.Excitations].
type information struct {
	*Fit
	// They are eliminated in this order. Only an estimate with a Density has the third and fourth.
	baseline, excitation, auxiliary, density, shared []*parameter
	intensity                                        model.Intensity

	// The event at hand adds log(Scale·a + Gain·drive) − Gain·offspring to the ELBO.
	// Offspring is the number of events that it is expected to trigger before the end.
	drive, offspring expansion
}

// expansion is a value with its derivatives in the shared parameters. Only the decay has a second one.
type expansion struct {
	value, second float64
	first         []float64
}

// impossible is the intensity or probability below which the estimate is taken to rule something out.
const impossible = 1e-140

// decayStep is the relative change of the decay over which the drive's first
// derivative, which is exact, is differenced to give the second.
const decayStep = 1e-5

func newInformation(f *Fit) *information {
	in, net, shared, hasDecay := &information{Fit: f}, f.log.Network, len(f.rungs), f.Kind.Parts().BlockExcitation
	shared *= len(f.Terms(net))
	if len(f.Ladder) > 0 && f.Branching(0, 0) >= nearOne {
		shared = 0 // their sum is on its boundary, so all the weights are held fixed
	}
	in.intensity.Assume(net, f.Estimate)
	for range shared {
		in.shared = prepend(in.shared)
	}
	common, exposure := in.shared, f.Exposure(nil, 0, f.log.End)
	if f.Density > 0 {
		common = prepend(common)
		in.density = common[:1]
	}
	for _, size := range f.blockSize {
		later := common
		if f.Density > 0 {
			later = prepend(later)
			in.auxiliary = append(in.auxiliary, later[0])
		}
		if hasDecay {
			later = prepend(later)
			in.excitation = append(in.excitation, later[0])
		}
		for _, time := range exposure {
			in.baseline = append(in.baseline, newParameter(later))
			in.baseline[len(in.baseline)-1].ofCompensator = size * time
		}
	}
	if f.Density > 0 {
		in.addDensity(exposure)
	}
	in.drive.first, in.offspring.first = make([]float64, shared), make([]float64, shared)

	slower, faster := f.Params, f.Params
	slower.Decay, faster.Decay = f.Decay*(1-decayStep), f.Decay*(1+decayStep)
	var below, above model.Intensity
	for step, part := range f.Parts(f.log.Window()) {
		if in.intensity.Advance(net, &f.Params, step, part); hasDecay {
			below.Advance(net, &slower, step, part)
			above.Advance(net, &faster, step, part)
		}
		for e, pair := range part.Pairs {
			left := f.log.End - part.Times[e]
			if shared > 0 {
				in.drive.first = in.intensity.Excitations(in.drive.first[:0], e)
			}
			if hasDecay {
				// The drive is x = Σ β·exp(−β·lag), and the offspring 1 − exp(−β·left).
				survival := math.Exp(-f.Decay * left)
				in.drive.value, in.drive.first[0] = in.drive.first[0], slope(&in.intensity, f.Decay, e)
				in.drive.second = (slope(&above, faster.Decay, e) - slope(&below, slower.Decay, e)) / (faster.Decay - slower.Decay)
				in.offspring.value, in.offspring.first[0], in.offspring.second = 1-survival, left*survival, -left*left*survival
			} else {
				for r, rung := range f.rungs {
					for s, share := r, -math.Expm1(-rung.Decay*left); s < shared; s += len(f.rungs) {
						in.offspring.first[s] = share
					}
				}
			}
			in.add(e, pair, step)
		}
	}
	return in
}

// slope returns dx/dβ = Σ (1 − β·lag)·exp(−β·lag) at an event.
func slope(x *model.Intensity, decay float64, event int) float64 {
	return x.Readings(0).Level[event] - decay*x.Readings(0).Age[event]
}

// add differentiates one event's term, in each block that its pair may be in.
func (in *information) add(event int, pair int32, step int) {
	i, j := in.ends(pair)
	scale, drive, offspring := in.Scale(i, j), &in.drive, &in.offspring
	var gains, firsts, seconds float64 // Σ τ·Gain, Σ τ·Gain/λ and Σ τ·Gain²/λ² over blocks
	for block, weight := range in.blocks(i, j) {
		gain, first, second := in.Gain(block), 0.0, 0.0
		if intensity := in.intensity.At(event, block); intensity >= impossible {
			first, second = weight/intensity, weight/(intensity*intensity)
		}
		gains, firsts, seconds = gains+weight*gain, firsts+first*gain, seconds+second*gain*gain
		a := in.baseline[block*in.Steps+step]
		a.ofEvents += first * scale
		a.information += second * scale * scale
		floats.AddScaled(a.mixed[len(a.mixed)-len(drive.first):], second*scale*gain, drive.first)
		if len(in.excitation) > 0 {
			b := in.excitation[block]
			a.mixed[0] += second * scale * drive.value
			b.ofEvents += first * drive.value
			b.ofCompensator += weight * offspring.value
			b.information += second * drive.value * drive.value
			b.mixed[len(b.mixed)-1] += (second*drive.value*gain-first)*drive.first[0] + weight*offspring.first[0]
		}
	}
	for s, slope := range drive.first {
		shared := in.shared[s]
		shared.ofCompensator += gains * offspring.first[s]
		shared.information += seconds*slope*slope + gains*offspring.second - firsts*drive.second
		if slope != 0 {
			shared.ofEvents += firsts * slope
			floats.AddScaled(shared.mixed, seconds*slope, drive.first[s+1:])
		}
	}
}
