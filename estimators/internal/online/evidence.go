package online

import (
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// addEvidence adds the evidence of the window at hand to the scores.
func (s *state) addEvidence() {
	s.charge(s.near, func(block int) float64 { return floats.Dot(s.Baseline[block*s.Steps:][:s.Steps], s.exposure) })
	if s.pending != nil {
		spent := s.pending.scale * (1 - kernel.Fade(s.Decay, s.window.End-s.window.Start))
		s.charge(s.pending.levels, func(block int) float64 { return s.Excitation[block] * spent })
	}
	if s.pending == nil {
		s.creditCounts()
	} else {
		s.creditIntensities()
	}
}

// credited returns how many ends of a pair get its evidence.
func (s *state) credited() int {
	if s.senderOnly {
		return 1
	}
	return 2
}

// byEnd appends a table of the blocks' values. At k·2K + 2l + end is the block
// of a pair that has community k at that end and community l at the other.
func (s *state) byEnd(table []float64, value func(block int) float64) []float64 {
	for k := range s.K {
		for l := range s.K {
			table = append(table, value(k*s.K+l), value(l*s.K+k))
		}
	}
	return table
}

// charge takes from the scores each block's cost times the sums over pairs that fall to it.
func (s *state) charge(sums []float64, cost func(block int) float64) {
	s.weights = s.byEnd(s.weights[:0], cost)
	for at, weight := range s.weights {
		if s.weights[at] = -weight; at%2 >= s.credited() {
			s.weights[at] = 0
		}
	}
	for first := 0; first < s.Nodes; first += chunk {
		last := min(first+chunk, s.stride)
		for k := range s.K {
			combine(s.column(s.score, k)[first:last], sums[first:], s.stride, s.weights[k*2*s.K:][:2*s.K])
		}
	}
}

// credit is an event as one end sees it, with the far end in community l.
type credit struct {
	event, row int32
	column     int     // 2l + end
	weight     float64 // the far end's τ_l
}

// credit returns one end's credits that are not 0, for the events of a part.
// Those whose far end is certain can be left out.
func (s *state) credit(p part, end int, withCertain bool) []credit {
	ends := s.window.ends
	s.credits, s.uncertain = resize(s.credits, p.hi-p.lo), resize(s.uncertain, p.hi-p.lo)
	count := creditCertain(s.credits, s.uncertain, ends[:p.hi], s.labels, end)
	credits := s.credits[:0]
	if withCertain {
		credits = s.credits[:count]
	}
	for _, e := range s.uncertain[:p.hi-p.lo-count] {
		row, far := ends[e][end], int(ends[e][1-end])
		for l := range s.K {
			if weight := s.membership[l*s.stride+far]; weight > 0 {
				credits = append(credits, credit{e, row, 2*l + end, weight})
			}
		}
	}
	s.credits = credits
	return credits
}

// creditCertain goes through the last len(credits) events. It writes a credit
// for each whose far end is certain, lists the others, and counts the former.
func creditCertain(credits []credit, others []int32, ends [][2]int32, labels []int8, end int) (count int) {
	listed := 0
	for e := len(ends) - len(credits); e < len(ends); e++ {
		if l := int(labels[ends[e][^end&1]]); l != uncertain {
			credits[count] = credit{int32(e), ends[e][end&1], 2*l + end, 1}
			count++
		} else {
			others[listed] = int32(e)
			listed++
		}
	}
	return count
}

// creditCounts gives each event the evidence log a.
func (s *state) creditCounts() {
	for _, p := range s.window.parts {
		s.table = s.byEnd(s.table[:0], func(block int) float64 { return s.Baseline[block*s.Steps+p.step] })
		kernel.Log(s.table)
		for end := range s.credited() {
			credits := s.credit(p, end, true)
			for k := range s.K {
				score, logs := s.column(s.score, k), s.table[k*2*s.K:][:2*s.K]
				for _, c := range credits {
					score[c.row] += c.weight * logs[c.column]
				}
			}
		}
	}
}

// creditIntensities gives each event the evidence log(a + b·x), less b times
// the part of its own excitation that is spent within the window. Tallies pay
// when there are several events for each node.
func (s *state) creditIntensities() {
	busy := len(s.window.ends) > 2*s.Nodes
	for _, p := range s.window.parts {
		s.table = s.byEnd(s.table[:0], func(block int) float64 { return s.Baseline[block*s.Steps+p.step] })
		s.table = s.byEnd(s.table, func(block int) float64 { return s.Excitation[block] })
		for end := range s.credited() {
			if !busy || !s.tallyCertain(p, end) {
				s.addIntensities(s.credit(p, end, !busy))
			}
		}
	}
	if busy {
		s.flushTallies()
	}
}

// addIntensities takes the logarithm of each credit's intensities.
func (s *state) addIntensities(credits []credit) {
	s.buffer = resize(s.buffer, len(credits))
	logs, decay, levels, remaining := s.buffer, s.window.decay, s.window.Level, s.window.remaining
	for k := range s.K {
		baseline, excitation := s.table[k*2*s.K:][:2*s.K], s.table[(s.K+k)*2*s.K:][:2*s.K]
		for at, c := range credits {
			logs[at] = baseline[c.column] + excitation[c.column]*decay*levels[c.event]
		}
		kernel.Log(logs)
		score := s.column(s.score, k)
		for at, c := range credits {
			score[c.row] += c.weight * (logs[at] - excitation[c.column]*(1-remaining[c.event]))
		}
	}
}
