package online

import (
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
)

// counts stands in for the events of a window that has many for each node, under a
// model without excitation. One pass over them then serves the evidence and, unless
// a membership moves, the gradient too.
type counts struct {
	// sums has a table for each step in the window. Its column 2l + end is the sum of the
	// far end's τ_l, over the events that have the row at that end.
	sums    []float64
	steps   []int
	current bool // whether sums has the present τ
}

// isBusy reports whether the window at hand has enough events to pay for [counts].
func (s *state) isBusy() bool {
	parts, runs := s.window.parts, 1
	for at := 1; at < len(parts); at++ {
		if parts[at].step != parts[at-1].step {
			runs++
		}
	}
	return len(s.window.ends) > runs*s.K*s.stride
}

// eachCounts calls visit with the table of [counts] for each run of events in one step.
func (s *state) eachCounts(visit func(step int, sums []float64)) {
	c, size := &s.counts, 2*s.K*s.stride
	if !c.current {
		c.sums, c.steps, c.current = c.sums[:0], c.steps[:0], true
		for _, p := range s.window.parts {
			if len(c.steps) == 0 || c.steps[len(c.steps)-1] != p.step {
				c.sums, c.steps = append(c.sums, make([]float64, size)...), append(c.steps, p.step)
			}
			s.countEvents(c.sums[len(c.sums)-size:], s.window.ends[p.lo:p.hi])
		}
	}
	for run, step := range c.steps {
		visit(step, c.sums[run*size:][:size])
	}
}

func (s *state) countEvents(sums []float64, events [][2]int32) {
	s.uncertain = scratch.Resize(s.uncertain, len(events))
	for _, e := range s.uncertain[:countCertain(sums, s.stride, s.uncertain, events, s.labels)] {
		i, j := int(events[e][sender]), int(events[e][receiver])
		for column := 0; column < len(s.membership); column += s.stride {
			sums[2*column+sender*s.stride+i] += s.membership[column+j]
			sums[2*column+receiver*s.stride+j] += s.membership[column+i]
		}
	}
}

// countCertain counts the events with both ends certain. It lists the others, and returns their number.
func countCertain(sums []float64, stride int, others []int32, events [][2]int32, labels []int8) (listed int) {
	for e := range events {
		i, j := int(events[e][sender]), int(events[e][receiver])
		if k, l := int(labels[i]), int(labels[j]); k|l >= 0 {
			sums[(2*l+sender)*stride+i]++
			sums[(2*k+receiver)*stride+j]++
		} else {
			others[listed] = int32(e)
			listed++
		}
	}
	return listed
}

// addLogRatesBusy is [state.addLogRates].
func (s *state) addLogRatesBusy() {
	s.eachCounts(func(step int, sums []float64) {
		s.table = s.byEnd(s.table[:0], func(block int) float64 { return s.Baseline[block*s.Steps+step] + s.rules.baselineOffset })
		kernel.Log(s.table)
		s.addWeighted(sums, s.table)
	})
}

// countEventsBusy adds the expected number of events of each block and step.
func (s *state) countEventsBusy(counts []float64) {
	s.eachCounts(func(step int, sums []float64) {
		s.weights = s.overPairs(s.weights, sums, 2)
		for block, count := range s.weights {
			counts[block*s.Steps+step] += count
		}
	})
}
