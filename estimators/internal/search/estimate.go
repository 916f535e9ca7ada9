package search

import (
	"cmp"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Flat returns the membership that puts each node in every community alike.
func Flat(nodes, K int) []float64 { return slices.Repeat([]float64{1 / float64(K)}, nodes*K) }

// Proportions returns the mean membership, or equal shares if there are no nodes.
func Proportions(membership []float64, K int) []float64 {
	if len(membership) == 0 {
		return Flat(1, K)
	}
	shares := make([]float64, K)
	for row := range slices.Chunk(membership, K) {
		for k, weight := range row {
			shares[k] += weight
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// Welcome extends an estimate to the nodes that have joined a network. Until
// the next fit they have their side's proportions as their membership, and effects of 1.
func Welcome(e *model.Estimate, net *events.Network) {
	for i := len(e.Membership) / e.K; i < net.Nodes; i++ {
		e.Membership = append(e.Membership, e.Proportions...)
		if row := e.Membership[i*e.K:]; e.SenderK > 0 {
			own, other := row[:e.SenderK], row[e.SenderK:]
			if sideOf(net, i) == 1 {
				own, other = other, own
			}
			clear(other)
			floats.AddConst(1e-300, own)
			floats.Scale(1/floats.Sum(own), own)
		}
	}
	if known := len(e.Out); known < net.Nodes && e.Kind.Parts().NodeEffects {
		out, in := Effects(net)
		e.Out, e.In = append(e.Out, out[known:]...), append(e.In, in[known:]...)
	}
}

// Spread returns an estimate that tells no nodes apart as one with several
// equal communities in place of each.
func Spread(e *model.Estimate, copies int) *model.Estimate {
	s := e.Clone()
	s.K, s.SenderK = e.K*copies, e.SenderK*copies
	divide := func(shares []float64) (divided []float64) {
		divided = make([]float64, len(shares)*copies)
		for at := range divided {
			divided[at] = shares[at/copies] / float64(copies)
		}
		return divided
	}
	s.Proportions, s.Membership, s.Baseline, s.Excitation = divide(e.Proportions), divide(e.Membership), nil, nil
	for block := range s.K * s.K {
		k, l := block/s.K/copies, block%s.K/copies
		if s.Baseline = append(s.Baseline, e.Block(k, l)...); e.Excitation != nil {
			s.Excitation = append(s.Excitation, e.Excitation[k*e.K+l])
		}
	}
	return s
}

// Order numbers a fit's communities with the senders' first, and then, if
// there is an earlier estimate, so that the most nodes keep their numbers.
func Order(f *Fit, earlier *model.Estimate) *Fit {
	numbers := identity(f.K)
	if earlier != nil {
		numbers = model.Match(f.labels(), earlier.Labels(), max(f.K, earlier.K))[:f.K]
	}
	order := identity(f.K)
	slices.SortFunc(order, func(k, l int) int { return cmp.Or(f.side[k]-f.side[l], numbers[k]-numbers[l]) })
	if slices.IsSorted(order) {
		return f
	}
	// With fewer communities than before, they close ranks.
	for rank, k := range order {
		numbers[k] = rank
	}
	if f.Propagated() {
		return f.beliefs.relabelled(numbers).fit()
	}
	return f.relabelled(f.K, numbers)
}

func identity(K int) []int {
	numbers := make([]int, K)
	for k := range numbers {
		numbers[k] = k
	}
	return numbers
}
