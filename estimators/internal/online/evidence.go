package online

import (
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// addEvidence adds Σ_j Σ_l τ_jl·ℓ_ij(k, l) to S_ik, and likewise for receivers,
// where ℓ = Σ log λ(t) over the window's events − ∫λ dt.
func (s *state) addEvidence() {
	s.subtractCompensator(s.neighborSums, func(block int) float64 { return floats.Dot(s.Baseline[block*s.Steps:][:s.Steps], s.exposure) })
	if s.pending != nil {
		integral := s.pending.scale * (1 - kernel.Fade(s.Decay, s.window.End-s.window.Start))
		s.subtractCompensator(s.pending.levels, func(block int) float64 { return s.Excitation[block] * integral })
	}
	switch {
	case s.isDense() && s.pending == nil:
		s.addLogRatesDense()
	case s.isDense():
		s.addLogIntensitiesDense()
	case s.pending == nil && s.isBusy():
		s.addLogRatesBusy()
	case s.pending == nil:
		s.addLogRates()
	default:
		s.addLogIntensities()
	}
}

// creditedEnds returns how many ends of a pair get its evidence.
func (s *state) creditedEnds() int {
	if s.rules.senderOnly {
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

// subtractCompensator takes from S each block's ∫λ for one unit, times the
// units in that block: the sums over each node's pairs.
func (s *state) subtractCompensator(sums []float64, perUnit func(block int) float64) {
	s.weights = s.byEnd(s.weights[:0], func(block int) float64 { return -perUnit(block) })
	s.addWeighted(sums, s.weights)
}

// addWeighted adds to S a table of sums, in column 2l + end, times the weights
// that [state.byEnd] lists. It sets those of an end that gets no evidence to 0.
func (s *state) addWeighted(sums, weights []float64) {
	for at := range weights {
		if at%2 >= s.creditedEnds() {
			weights[at] = 0
		}
	}
	for first := 0; first < s.Nodes; first += chunk {
		last := min(first+chunk, s.stride)
		for k := range s.K {
			combine(s.column(s.evidence, k)[first:last], sums[first:], s.stride, weights[k*2*s.K:][:2*s.K])
		}
	}
}

// evidenceTerm is an event as one end sees it, with the far end in community l.
type evidenceTerm struct {
	event, row int32
	column     int     // 2l + end
	weight     float64 // the far end's τ_l
}

// evidenceTerms returns one end's terms that are not 0, for the events of a part.
func (s *state) evidenceTerms(p part, end int) []evidenceTerm {
	s.terms, s.uncertain = scratch.Resize(s.terms, p.hi-p.lo), scratch.Resize(s.uncertain, p.hi-p.lo)
	count := certainTerms(s.terms, s.uncertain, s.window.ends[:p.hi], s.labels, end)
	return s.withUncertainTerms(count, s.uncertain[:p.hi-p.lo-count], end)
}

// withUncertainTerms keeps count terms, and adds those of some events whose far end is uncertain.
func (s *state) withUncertainTerms(count int, events []int32, end int) []evidenceTerm {
	ends, terms := s.window.ends, s.terms[:count]
	for _, e := range events {
		row, far := ends[e][end], int(ends[e][1-end])
		for l := range s.K {
			if weight := s.membership[l*s.stride+far]; weight > 0 {
				terms = append(terms, evidenceTerm{e, row, 2*l + end, weight})
			}
		}
	}
	s.terms = terms
	return terms
}

// certainTerms goes through the last len(terms) events. It writes a term for
// each whose far end is certain, lists the others, and counts the former.
func certainTerms(terms []evidenceTerm, others []int32, ends [][2]int32, labels []int8, end int) (count int) {
	listed := 0
	for e := len(ends) - len(terms); e < len(ends); e++ {
		if l := int(labels[ends[e][^end&1]]); l != uncertain {
			terms[count] = evidenceTerm{int32(e), ends[e][end&1], 2*l + end, 1}
			count++
		} else {
			others[listed] = int32(e)
			listed++
		}
	}
	return count
}

// addLogRates adds log a for each event.
func (s *state) addLogRates() {
	for _, p := range s.window.parts {
		s.table = s.byEnd(s.table[:0], func(block int) float64 { return s.Baseline[block*s.Steps+p.step] + s.rules.baselineOffset })
		kernel.Log(s.table)
		for end := range s.creditedEnds() {
			terms := s.evidenceTerms(p, end)
			for k := range s.K {
				evidence, logs := s.column(s.evidence, k), s.table[k*2*s.K:][:2*s.K]
				for _, c := range terms {
					evidence[c.row] += c.weight * logs[c.column]
				}
			}
		}
	}
}

// addLogIntensities adds log(a + b·x) − b·(1 − exp(−β·(End − t))) for each event:
// its log-intensity, less the compensator of its own excitation. A [logProduct]
// is faster where there are several events for each node.
func (s *state) addLogIntensities() {
	busy := len(s.window.ends) > 2*s.Nodes
	for _, p := range s.window.parts {
		s.table = s.byEnd(s.table[:0], func(block int) float64 { return s.Baseline[block*s.Steps+p.step] })
		s.table = s.byEnd(s.table, func(block int) float64 { return s.Excitation[block] })
		for end := range s.creditedEnds() {
			if busy {
				s.addTerms(s.withUncertainTerms(0, s.multiplyCertain(p, end), end))
			} else {
				s.addTerms(s.evidenceTerms(p, end))
			}
		}
	}
	if busy {
		s.flushProducts()
	}
}

// addTerms adds those values with one logarithm for each term and community.
func (s *state) addTerms(terms []evidenceTerm) {
	s.buffer = scratch.Resize(s.buffer, len(terms))
	logs, decay, levels, remaining := s.buffer, s.window.decay, s.window.Level, s.window.remaining
	for k := range s.K {
		baseline, excitation := s.table[k*2*s.K:][:2*s.K], s.table[(s.K+k)*2*s.K:][:2*s.K]
		for at, c := range terms {
			logs[at] = baseline[c.column] + excitation[c.column]*decay*levels[c.event]
		}
		kernel.Log(logs)
		evidence := s.column(s.evidence, k)
		for at, c := range terms {
			evidence[c.row] += c.weight * (logs[at] - excitation[c.column]*(1-remaining[c.event]))
		}
	}
}
