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
	for _, p := range s.window.parts {
		credits := s.credit(p)
		s.table = s.byEnd(s.table[:0], func(block int) float64 { return s.Baseline[block*s.Steps+p.step] })
		if s.pending == nil {
			s.addCounts(credits)
		} else {
			s.table = s.byEnd(s.table, func(block int) float64 { return s.Excitation[block] })
			s.addIntensities(credits)
		}
	}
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
		if s.weights[at] = -weight; s.senderOnly && at%2 == receiver {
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

// credit returns the credits of a part's events that are not 0.
func (s *state) credit(p part) []credit {
	credits, labels := s.credits[:0], s.labels
	for end := range 2 {
		if end == receiver && s.senderOnly {
			break
		}
		for e := p.lo; e < p.hi; e++ {
			row, far := s.window.ends[e][end], int(s.window.ends[e][1-end])
			if l := labels[far]; l != uncertain {
				credits = append(credits, credit{int32(e), row, 2*int(l) + end, 1})
				continue
			}
			for l := range s.K {
				if weight := s.membership[l*s.stride+far]; weight > 0 {
					credits = append(credits, credit{int32(e), row, 2*l + end, weight})
				}
			}
		}
	}
	s.credits = credits
	return credits
}

// addCounts credits each event with log a.
func (s *state) addCounts(credits []credit) {
	kernel.Log(s.table)
	for k := range s.K {
		score, logs := s.column(s.score, k), s.table[k*2*s.K:][:2*s.K]
		for _, c := range credits {
			score[c.row] += c.weight * logs[c.column]
		}
	}
}

// addIntensities credits each event with log(a + b·x), less b times the part of
// its own excitation that is spent within the window.
func (s *state) addIntensities(credits []credit) {
	s.buffer = resize(s.buffer, len(credits))
	logs, w := s.buffer, &s.window
	for k := range s.K {
		baseline, excitation := s.table[k*2*s.K:][:2*s.K], s.table[(s.K+k)*2*s.K:][:2*s.K]
		for at, c := range credits {
			logs[at] = baseline[c.column] + excitation[c.column]*w.decay*w.Level[c.event]
		}
		kernel.Log(logs)
		score := s.column(s.score, k)
		for at, c := range credits {
			score[c.row] += c.weight * (logs[at] - excitation[c.column]*(1-w.remaining[c.event]))
		}
	}
}
