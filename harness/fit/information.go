package fit

import (
	"math"

	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// curve is what the ELBO says about one parameter that enters the intensity
// linearly, with the memberships and node effects held fixed.
type curve struct {
	pull, cost float64 // the first derivative is pull − cost
	info       float64 // minus the second derivative
	// Minus the mixed derivatives with the block's excitation and with each shared parameter.
	withGain   float64
	withShared []float64
}

// information is the observed information, which is sparse: an event involves
// one baseline, its block's excitation, and the parameters that all blocks
// share. Those are the decay of a Hawkes model, or the self weights and then
// the reply weights of dc-hawkes.
type information struct {
	*intensity
	baseline, excitation, shared []curve

	histories []kernel.History
	readings  []kernel.Readings
	decays    []float64
	slopes    []float64 // of the drive in each shared parameter, at one event
}

// nudge is the relative change of the decay over which the excitation's first
// derivative, which is exact, is differenced to give the second.
const nudge = 1e-5

func newInformation(f *intensity) *information {
	in := &information{intensity: f}
	for _, rung := range f.rungs {
		in.decays = append(in.decays, rung.Decay)
	}
	count := len(f.rungs)
	if f.Kind.Excites() {
		in.decays = append(in.decays, f.Decay*(1-nudge), f.Decay*(1+nudge))
	}
	in.histories, in.readings = make([]kernel.History, len(in.decays)), make([]kernel.Readings, len(in.decays))
	if f.replies() {
		count *= 2
		opposite := f.log.Network.Opposites()
		for r := range in.readings {
			in.readings[r].Opposite = opposite
		}
	}
	curves := func(n int) []curve {
		all := make([]curve, n)
		for at := range all {
			all[at].withShared = make([]float64, count)
		}
		return all
	}
	in.baseline, in.excitation, in.shared = curves(len(f.Baseline)), curves(len(f.Excitation)), curves(count)
	in.slopes = make([]float64, count)

	for step, part := range f.Parts(f.log.Window()) {
		for r, decay := range in.decays {
			in.histories[r].Advance(part, f.log.Network.Pairs(), decay, &in.readings[r])
		}
		for e, pair := range part.Pairs {
			if f.Kind.Excites() {
				in.addHawkes(e, pair, step, f.log.End-part.Times[e])
			} else {
				in.addLadder(e, pair, step, f.log.End-part.Times[e])
			}
		}
	}
	exposure := f.Exposure(nil, 0, f.log.End)
	for at := range in.baseline {
		in.baseline[at].cost = f.size[at/f.Steps] * exposure[at%f.Steps]
	}
	for s := range in.shared {
		in.shared[s].info = in.shared[s].withShared[s]
	}
	return in
}

// addHawkes adds an event's term, log(a + b·x) − b·(1 − exp(−β·left)).
func (in *information) addHawkes(e int, pair int32, step int, left float64) {
	slopeAt := func(r int) float64 { return in.readings[r].Level[e] - in.decays[r]*in.readings[r].Age[e] }
	x, slope := in.Decay*in.readings[0].Level[e], slopeAt(0)
	bend := (slopeAt(2) - slopeAt(1)) / (in.decays[2] - in.decays[1])
	remaining := math.Exp(-in.Decay * left)
	for block, weight := range in.blocks(pair) {
		at, gain := block*in.Steps+step, in.Excitation[block]
		a, b := &in.baseline[at], &in.excitation[block]
		b.cost += weight * (1 - remaining)
		first, second := shares(weight, in.Baseline[at]+gain*x)
		a.pull += first
		a.info += second
		a.withGain += second * x
		a.withShared[0] += second * gain * slope
		b.pull += first * x
		b.info += second * x * x
		b.withShared[0] += second*x*gain*slope - first*slope + weight*left*remaining
		in.shared[0].withShared[0] += gain * (second*gain*slope*slope - first*bend - weight*left*left*remaining)
	}
}

// addLadder adds an event's term where the intensity is linear in every
// parameter: dc-hawkes, and the Poisson models, whose ladder is empty.
func (in *information) addLadder(e int, pair int32, step int, left float64) {
	drive, rungs := 0.0, len(in.rungs)
	for r, rung := range in.rungs {
		spent := -math.Expm1(-rung.Decay * left)
		in.slopes[r] = rung.Decay * in.readings[r].Level[e]
		in.shared[r].cost += spent
		drive += rung.Self * in.slopes[r]
		if in.replies() {
			in.slopes[rungs+r] = rung.Decay * in.readings[r].Reply[e]
			in.shared[rungs+r].cost += spent
			drive += rung.Reply * in.slopes[rungs+r]
		}
	}
	scale, firsts, seconds := in.scale(in.ends(pair)), 0.0, 0.0
	for block, weight := range in.blocks(pair) {
		at := block*in.Steps + step
		first, second := shares(weight, scale*in.Baseline[at]+drive)
		a := &in.baseline[at]
		a.pull += first * scale
		a.info += second * scale * scale
		floats.AddScaled(a.withShared, second*scale, in.slopes)
		firsts, seconds = firsts+first, seconds+second
	}
	for s, slope := range in.slopes {
		if slope > 0 {
			in.shared[s].pull += firsts * slope
			floats.AddScaled(in.shared[s].withShared, seconds*slope, in.slopes)
		}
	}
}

// shares returns weight/λ and weight/λ². An event that the estimate rules out adds nothing.
func shares(weight, intensity float64) (first, second float64) {
	if intensity < 1e-140 {
		return 0, 0
	}
	return weight / intensity, weight / (intensity * intensity)
}
