package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Forecast returns each pair's expected number of events from the end of the
// last window scored up to time until, given the events so far.
func (l *Likelihood) Forecast(e *Estimate, until float64) []float64 {
	p, net, rungs := &e.Params, l.network, e.Rungs()
	l.prepare(p)
	histories, opposites := l.intensity.Histories, l.intensity.opposites
	// A pair and its opposite excite each other, but their sum and their
	// difference each follow a process of their own.
	sums, differences := make([]response, e.K*e.K), make([]response, e.K*e.K)
	for block := range sums {
		if block > 0 && !p.Kind.Excites() {
			sums[block], differences[block] = sums[0], differences[0]
			continue
		}
		sums[block] = respond(p.Spec, rungs, p.Gain(block), 1, l.now, until)
		differences[block] = respond(p.Spec, rungs, p.Gain(block), -1, l.now, until)
	}
	counts := make([]float64, net.Pairs())
	own, opposite := make([]float64, len(rungs)), make([]float64, len(rungs))
	for pair := range int32(net.Pairs()) {
		for r := range rungs {
			own[r], _ = histories[r].At(pair)
			if opposite[r] = 0; opposites != nil && opposites[pair] >= 0 {
				opposite[r], _ = histories[r].At(opposites[pair])
			}
		}
		i, j := int(net.Senders[pair]), int(net.Receivers[pair])
		for block, weight := range e.Blocks(i, j) {
			there, back := p.Block(block/e.K, block%e.K), p.Block(block%e.K, block/e.K)
			sum, difference := sums[block], differences[block]
			fromOwn := sum.count(p.Scale(i, j), there, own) + difference.count(p.Scale(i, j), there, own)
			fromOpposite := sum.count(p.Scale(j, i), back, opposite) - difference.count(p.Scale(j, i), back, opposite)
			counts[pair] += weight * (fromOwn + fromOpposite) / 2
		}
	}
	return counts
}

// response holds the expected count for each unit of baseline in a step, and
// for each unit of level on a rung at the start.
type response struct{ perStep, perRung []float64 }

func (r response) count(scale float64, baseline, levels []float64) float64 {
	return scale*floats.Dot(r.perStep, baseline) + floats.Dot(r.perRung, levels)
}

// respond solves the mean equations of a process with weights
// w = gain·(Self + sign·Reply) on [from, to):
//
//	λ = μ + Σ w_d·β_d·level_d,    level_d′ = λ − β_d·level_d,    count′ = λ
//
// They are linear in (level, μ, count), so each step is a matrix exponential.
func respond(spec Spec, rungs []Rung, gain, sign, from, to float64) response {
	D := len(rungs)
	if D == 0 {
		return response{perStep: spec.Exposure(nil, from, to)}
	}
	baseline, count := D, D+1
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
	flows := map[float64]*mat.Dense{}
	effect, next := mat.NewVecDense(D+2, nil), mat.NewVecDense(D+2, nil)
	effect.SetVec(count, 1)
	r := response{perStep: make([]float64, spec.Steps)}
	back := func(step int, span float64) {
		if flows[span] == nil {
			flow := mat.NewDense(D+2, D+2, nil)
			flow.Scale(span, system)
			flows[span] = new(mat.Dense)
			flows[span].Exp(flow)
		}
		next.MulVec(flows[span].T(), effect)
		effect, next = next, effect
		r.perStep[step] += effect.AtVec(baseline)
		effect.SetVec(baseline, 0)
	}
	if length := spec.StepLength; spec.Steps == 1 {
		back(0, to-from)
	} else {
		for tick := math.Floor(to / length); tick >= math.Floor(from/length); tick-- {
			span := length - max(0, from-tick*length) - max(0, (tick+1)*length-to)
			back(spec.Step((tick+0.5)*length), max(span, 0))
		}
	}
	r.perRung = effect.RawVector().Data[:D]
	return r
}
