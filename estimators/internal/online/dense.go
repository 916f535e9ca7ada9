package online

import (
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// dense is the scratch memory for a window in which no τ is 0, as under a floor.
// Every event is then in every block, and whole columns are faster than the
// lists of [evidenceTerm] and [responsibility]. It serves senders' evidence only.
type dense struct {
	// counts has in column step·K + l the sum of the receivers' τ_l over the events that a row sent.
	counts  []float64
	current bool // whether counts has the present τ

	// By event of a part.
	senders, receivers []float64 // their τ, in K columns
	x, sum, logs       []float64
}

// isDense reports whether the window at hand takes the paths of this file.
// Without excitation they cost K² for each node and step, so they need more events than that.
func (s *state) isDense() bool {
	return s.rules.leastMembership > 0 && (s.pending != nil || len(s.window.ends) > s.Nodes*s.Steps)
}

// denseCounts returns the K columns of [dense.counts] for a step.
func (s *state) denseCounts(step int) []float64 {
	d := &s.dense
	if !d.current {
		d.counts, d.current = scratch.Resize(d.counts, s.Steps*s.K*s.stride), true
		clear(d.counts)
		for _, p := range s.window.parts {
			for l := range s.K {
				counts, membership := s.column(d.counts, p.step*s.K+l), s.column(s.membership, l)
				for _, ends := range s.window.ends[p.lo:p.hi] {
					counts[ends[sender]] += membership[ends[receiver]]
				}
			}
		}
	}
	return d.counts[step*s.K*s.stride:]
}

// addLogRatesDense is [state.addLogRates].
func (s *state) addLogRatesDense() {
	s.weights = scratch.Resize(s.weights, s.K)
	for step := range s.Steps {
		for k := range s.K {
			for l := range s.weights {
				s.weights[l] = s.Block(k, l)[step] + s.rules.baselineOffset
			}
			kernel.Log(s.weights)
			combine(s.column(s.evidence, k), s.denseCounts(step), s.stride, s.weights)
		}
	}
}

// countEventsDense sets the expected number of events of each block and step.
func (s *state) countEventsDense(counts []float64) {
	for step := range s.Steps {
		s.weights = s.overPairs(s.weights, s.denseCounts(step), 1)
		for block, count := range s.weights {
			counts[block*s.Steps+step] = count
		}
	}
}

// gather returns, in dst's memory and in K columns, τ of one end of a part's events.
func (s *state) gather(dst []float64, p part, end int) []float64 {
	events := s.window.ends[p.lo:p.hi]
	dst = scratch.Resize(dst, s.K*len(events))
	for k := range s.K {
		column, membership := dst[k*len(events):][:len(events)], s.column(s.membership, k)
		for e := range events {
			column[e] = membership[events[e][end&1]]
		}
	}
	return dst
}

// addLogIntensitiesDense is [state.addLogIntensities].
func (s *state) addLogIntensitiesDense() {
	d, w := &s.dense, &s.window
	for _, p := range w.parts {
		count := p.hi - p.lo
		d.receivers = s.gather(d.receivers, p, receiver)
		d.x, d.sum, d.logs = scratch.Resize(d.x, count), scratch.Resize(d.sum, count), scratch.Resize(d.logs, count)
		x, sum, logs, remaining := d.x[:count], d.sum[:count], d.logs[:count], w.remaining[p.lo:][:count]
		floats.ScaleTo(x, w.decay, w.Level[p.lo:p.hi])
		for k := range s.K {
			clear(sum)
			for l := range s.K {
				a, b := s.Block(k, l)[p.step]+s.rules.baselineOffset, s.Excitation[k*s.K+l]
				for e := range logs {
					logs[e] = a + b*x[e]
				}
				kernel.Log(logs)
				for e, weight := range d.receivers[l*count:][:count] {
					sum[e] += weight * (logs[e] - b*(1-remaining[e]))
				}
			}
			evidence := s.column(s.evidence, k)
			for e, ends := range w.ends[p.lo:][:count] {
				evidence[ends[sender]] += sum[e]
			}
		}
	}
}

// differentiateEventsDense is [state.differentiateEvents] for all parts.
func (s *state) differentiateEventsDense() {
	d, w, g := &s.dense, &s.window, &s.gradient
	for _, p := range w.parts {
		count, decay, end := p.hi-p.lo, w.decay, w.End
		d.senders, d.receivers = s.gather(d.senders, p, sender), s.gather(d.receivers, p, receiver)
		levels, ages, remaining, times := w.Level[p.lo:][:count], w.Age[p.lo:][:count], w.remaining[p.lo:][:count], w.Times[p.lo:][:count]
		for block, b := range s.Excitation {
			a := s.Baseline[block*s.Steps+p.step] + s.rules.baselineOffset
			senders, receivers := d.senders[block/s.K*count:][:count], d.receivers[block%s.K*count:][:count]
			var byBaseline, byExcitation, byDecay float64
			for e, level := range levels {
				weight, x := senders[e]*receivers[e], decay*level
				inverse, left := weight/(a+b*x), weight*remaining[e]
				byBaseline += inverse
				byExcitation += inverse*x - (weight - left)
				byDecay += inverse*(level-decay*ages[e]) - left*(end-times[e])
			}
			g.baseline[block*s.Steps+p.step] += byBaseline
			g.excitation[block] += byExcitation
			g.decay += b * byDecay
		}
	}
}
