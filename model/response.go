package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A pair and its opposite excite each other, but their sum and their difference
// each follow a process of their own, with weights w = gain·(Self ± Reply). Its
// mean equations are linear in (level, μ, count):
//
//	λ = μ + Σ w_d·β_d·level_d,    level_d′ = λ − β_d·level_d,    count′ = λ
//
// A stretch of constant μ is thus one matrix exponential. Going backwards in
// time gives the effect on the count of every input at once.

// The directions of an input, as seen from the pair whose events are counted.
const (
	along = iota
	against
)

// period is the time over which events are counted, from and until, and the time up to which they are known.
type period struct{ known, from, until float64 }

// adjoint solves the mean equations backwards from the end of a period.
type adjoint struct {
	systems [2]*mat.Dense // of the sum and the difference
	effects [2]*mat.VecDense
	flows   map[float64]*[2]mat.Dense
}

func newAdjoint(rungs []Rung, gain float64) *adjoint {
	D, a := len(rungs), &adjoint{flows: map[float64]*[2]mat.Dense{}}
	baseline, count := D, D+1
	for at, sign := range []float64{1, -1} {
		system := mat.NewDense(D+2, D+2, nil)
		for row := range D + 2 {
			if row == baseline {
				continue
			}
			for d, rung := range rungs {
				system.Set(row, d, gain*(rung.Self+sign*rung.Reply)*rung.Decay)
			}
			system.Set(row, baseline, 1)
			if row < D {
				system.Set(row, row, system.At(row, row)-rungs[row].Decay)
			}
		}
		a.systems[at], a.effects[at] = system, mat.NewVecDense(D+2, nil)
		a.effects[at].SetVec(count, 1)
	}
	return a
}

// back moves back by a span, and returns by direction the count that a unit rate of immigrants in it brings.
func (a *adjoint) back(span float64) [2]float64 {
	baseline := a.effects[0].Len() - 2
	if a.flows[span] == nil {
		a.flows[span] = new([2]mat.Dense)
		for at, system := range a.systems {
			// μ enters as the immigrants of the whole span, so that the exponential does not depend on the unit of time.
			var scaled mat.Dense
			scaled.Scale(span, system)
			for row := range baseline + 2 {
				scaled.Set(row, baseline, system.At(row, baseline))
			}
			a.flows[span][at].Exp(&scaled)
		}
	}
	for at, effect := range a.effects {
		effect.SetVec(baseline, 0)
		effect.MulVec(a.flows[span][at].T(), mat.VecDenseCopyOf(effect))
	}
	counts := a.byDirection(baseline)
	return [2]float64{span * counts[along], span * counts[against]}
}

// stopCounting leaves out the events of the time that is still to be gone back through.
func (a *adjoint) stopCounting() {
	for _, effect := range a.effects {
		effect.SetVec(effect.Len()-1, 0)
	}
}

func (a *adjoint) byDirection(input int) [2]float64 {
	return byDirection(a.effects[0].AtVec(input), a.effects[1].AtVec(input))
}

func byDirection(sum, difference float64) [2]float64 {
	return [2]float64{max(sum+difference, 0) / 2, max(sum-difference, 0) / 2}
}

// response holds, by direction, the expected count for each unit of baseline
// in a step, and for each unit of level on a rung at the start.
type response struct{ perStep, perRung [2][]float64 }

func newResponse(steps, rungs int) response {
	return response{
		perStep: [2][]float64{make([]float64, steps), make([]float64, steps)},
		perRung: [2][]float64{make([]float64, rungs), make([]float64, rungs)},
	}
}

func respond(spec Spec, rungs []Rung, gain float64, t period) response {
	r := newResponse(spec.Steps, len(rungs))
	if len(rungs) == 0 {
		r.perStep[along] = spec.Exposure(nil, t.from, t.until)
		return r
	}
	a := newAdjoint(rungs, gain)
	back := func(step int, span float64) {
		for direction, count := range a.back(span) {
			r.perStep[direction][step] += count
		}
	}
	for _, stretch := range [][2]float64{{t.from, t.until}, {t.known, t.from}} {
		if from, to, length := stretch[0], stretch[1], spec.StepLength; spec.Steps == 1 {
			back(0, to-from)
		} else {
			for tick := math.Floor(to / length); tick >= math.Floor(from/length); tick-- {
				span := length - max(0, from-tick*length) - max(0, (tick+1)*length-to)
				back(spec.Step((tick+0.5)*length), max(span, 0))
			}
		}
		a.stopCounting()
	}
	for d := range rungs {
		for direction, count := range a.byDirection(d) {
			r.perRung[direction][d] = count
		}
	}
	return r
}

// clusterSizes returns by direction all the events that one immigrant leads to, itself included.
func clusterSizes(rungs []Rung, gain float64) [2]float64 {
	self, reply := 0.0, 0.0
	for _, rung := range rungs {
		self, reply = self+gain*rung.Self, reply+gain*rung.Reply
	}
	return byDirection(1/(1-self-reply), 1/(1-self+reply))
}

// respondInTheLongRun gives rates in place of counts.
func respondInTheLongRun(spec Spec, rungs []Rung, gain float64) response {
	r := newResponse(spec.Steps, len(rungs))
	for direction, size := range clusterSizes(rungs, gain) {
		floats.AddConst(size/float64(spec.Steps), r.perStep[direction])
	}
	return r
}
