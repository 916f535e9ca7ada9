package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	// chunk is how many rows go through a vector pass together, so that they stay in cache.
	chunk = 256
	// uncertain is the label of a node that is in several communities, or in none.
	uncertain = -1
)

// state is the estimate with the sums that it implies.
type state struct {
	*graph
	model.Params
	rules rules

	evidence   []float64 // S, in K columns
	membership []float64 // τ, in K columns
	labels     []int8    // by row: the community in which τ is 1, or uncertain
	// neighborSums has in column 2l + end the sum of the far end's τ_l, over the pairs
	// that have the row at that end.
	neighborSums []float64
	sizes        []float64         // by block: Σ τ_ik·τ_jl over the pairs; empty once τ has moved
	pending      *pending          // nil without excitation
	truncated    *truncatedHistory // nil unless the rules cut the history

	window    window
	gradient  gradient
	dense     dense
	counts    counts
	terms     []evidenceTerm
	products  []logProduct // by set of communities, then by row
	job       productJob
	weighted  []responsibility
	uncertain []int32 // the events that have an uncertain end

	exposure, table, weights, buffer []float64
}

// newState starts from an estimate, with S = 0. A node whose membership is all 0
// gives its neighbours no evidence.
func newState(g *graph, start *model.Estimate, r rules) *state {
	K := start.K
	s := &state{
		graph: g, Params: start.Params, rules: r,
		evidence: make([]float64, K*g.stride), membership: make([]float64, K*g.stride),
		labels: slices.Repeat([]int8{uncertain}, g.Nodes), neighborSums: make([]float64, 2*K*g.stride),
	}
	column := make([]float64, g.Nodes)
	for k := range K {
		for node, row := range g.row {
			column[row] = start.Membership[node*K+k]
		}
		s.move(k, 0, column, true)
	}
	if s.Kind.Excites() {
		s.pending = newPending(g, K)
	}
	if r.truncation != (truncation{}) {
		s.truncated = newTruncatedHistory(r.truncation, g.Pairs())
	}
	return s
}

// byNode returns a table of K columns as one row after another, in the
// network's order and in dst's memory.
func (s *state) byNode(dst, table []float64) []float64 {
	dst = scratch.Resize(dst, s.Nodes*s.K)
	for k := range s.K {
		column := s.column(table, k)
		for node, row := range s.row {
			dst[node*s.K+k] = column[row]
		}
	}
	return dst
}

// report sets e to the estimate, as a stable model: an excitation of 1 or more is
// given as maxExcitation, and a baseline of 0 as the rate that events have under it.
func (s *state) report(e *model.Estimate) {
	baseline, excitation := scratch.Resize(e.Baseline, len(s.Baseline)), scratch.Resize(e.Excitation, len(s.Excitation))
	copy(baseline, s.Baseline)
	copy(excitation, s.Excitation)
	e.Params, e.Membership = s.Params, s.byNode(e.Membership, s.membership)
	e.Baseline, e.Excitation = baseline, excitation
	for at, a := range baseline {
		if a <= smallest {
			baseline[at] += s.rules.baselineOffset
		}
	}
	for block, b := range excitation {
		if b >= 1 {
			excitation[block] = maxExcitation
		}
	}
}

// learn takes window m through the paper's general algorithm. With ℓ_ij(k, l) the
// window's log-likelihood of pair (i, j) in block (k, l), and θ = (a, b, β):
//
//	S_ik += Σ_j Σ_l τ_jl·ℓ_ij(k, l) + Σ_j Σ_l τ_jl·ℓ_ji(l, k)
//	τ_i = softmax(log π + S_i), and then π = the mean of τ
//	θ += η·∇ Σ τ_ik·τ_jl·ℓ_ij(k, l)
func (s *state) learn(w events.Window, m int) {
	s.open(w)
	s.addEvidence()
	if !s.rules.gradientFirst {
		s.updateMemberships()
	}
	if len(w.Times) > 0 {
		s.updateParameters(float64(s.K*s.K) / s.rules.stepDivisor(float64(m), float64(len(w.Times))))
	}
	if s.rules.gradientFirst {
		s.updateMemberships()
	}
	s.close()
}

// forget drops S and a truncated history, so that the same window can be read again.
func (s *state) forget() {
	if clear(s.evidence); s.truncated != nil {
		s.truncated.past = s.truncated.past[:0]
	}
}

// accumulate adds a window's evidence to S, and changes neither τ nor the parameters.
func (s *state) accumulate(w events.Window) {
	s.open(w)
	s.addEvidence()
	s.close()
}

// updateMemberships sets τ to softmax(log π + S), and π to the mean of τ. The mean
// is taken before τ is rounded, so a community that is all but empty can return.
func (s *state) updateMemberships() {
	prior := scratch.Resize(s.weights, s.K)
	for k, proportion := range s.Proportions {
		prior[k] = max(math.Log(proportion), -math.MaxFloat64/2)
	}
	clear(s.Proportions)
	for first := 0; first < s.Nodes; first += chunk {
		rows := min(chunk, s.stride-first)
		s.buffer = scratch.Resize(s.buffer, s.K*rows)
		center(s.buffer, s.evidence[first:], s.stride, prior)
		kernel.Exp(s.buffer)
		normalize(s.buffer, s.K)
		if s.rules.leastMembership > 0 {
			floorMemberships(s.buffer, s.K, s.rules.leastMembership)
		}
		for k := range s.K {
			column := s.buffer[k*rows:][:min(rows, s.Nodes-first)]
			s.Proportions[k] += floats.Sum(column)
			s.move(k, first, column, k < s.K-1)
		}
		if s.carries() {
			s.pending.move(first, s.buffer, s.K)
		}
	}
	for k := range s.Proportions {
		s.Proportions[k] /= float64(s.Nodes)
	}
	if len(s.sizes) == 0 {
		s.completeNeighborSums()
	}
}

// floorMemberships raises each value of K columns to least, and makes each row sum to 1 again.
func floorMemberships(columns []float64, K int, least float64) {
	for at, value := range columns {
		columns[at] = max(value, least)
	}
	normalizePlain(columns, K)
}

// completeNeighborSums gives the last community each node's degree less the other
// communities' sums, which is cheaper than propagating its changes too.
func (s *state) completeNeighborSums() {
	last := s.bothEnds(s.neighborSums, s.K-1)
	copy(last, s.degrees)
	if s.weights = scratch.Resize(s.weights, s.K-1); s.K > 1 {
		for l := range s.weights {
			s.weights[l] = -1
		}
		combine(last, s.neighborSums, 2*s.stride, s.weights)
	}
}

// move sets τ_k of the rows from first on, and may propagate the changes to their
// neighbours' sums. It replaces each value by the change that it made.
func (s *state) move(k, first int, values []float64, propagate bool) {
	membership, labels := s.column(s.membership, k)[first:][:len(values)], s.labels[first:][:len(values)]
	neighborSums, slots, start := s.bothEnds(s.neighborSums, k), s.slots, s.start[first:][:len(values)+1]
	moved, grain := false, s.rules.grain
	for r, value := range values {
		value = value + grain - grain
		old := membership[r]
		change := value - old
		if values[r] = change; change == 0 {
			continue
		}
		if value == 1 {
			labels[r] = int8(k)
		} else if old == 1 && int(labels[r]) == k {
			labels[r] = uncertain
		}
		membership[r], moved = value, true
		if propagate {
			for _, slot := range slots[start[r]:start[r+1]] {
				neighborSums[slot] += change
			}
		}
	}
	if moved {
		s.sizes, s.dense.current, s.counts.current = s.sizes[:0], false, false
	}
}

// overPairs returns, in dst's memory and by block, Σ_i τ_ik times row i of
// column l·step of a table.
func (s *state) overPairs(dst, table []float64, step int) []float64 {
	dst = scratch.Resize(dst, s.K*s.K)
	for block := range dst {
		dst[block] = floats.Dot(s.column(s.membership, block/s.K), s.column(table, block%s.K*step))
	}
	return dst
}
