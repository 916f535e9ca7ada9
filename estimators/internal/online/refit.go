package online

import (
	"cmp"
	"slices"

	"github.com/netpp/netpp/estimators/internal/hawkes"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

const (
	// leastExcitation stands in for 0, which no step could double.
	leastExcitation = 1e-3
	// firstExcitation starts the search for a block that has no excitation yet.
	firstExcitation = 0.25
	// The search ends after maxNewtonSteps, or with a step that gains less than gainPerEvent.
	maxNewtonSteps = 40
	gainPerEvent   = 1e-5
)

// refit replaces the parameters by their maximum likelihood estimates on the
// pairs whose ends both have a label. Without excitation, a = events / exposure.
// With it, the search starts from the parameters' b and β, and a·(1 − b).
func (u *warmup) refit(p *model.Params, labels []int) {
	log, blocks := u.labelledPairs(labels)
	H, exposure := p.Steps, p.Exposure(nil, 0, u.end)
	sizes, counts := make([]float64, p.K*p.K), make([]float64, len(p.Baseline))
	for _, block := range blocks {
		sizes[block]++
	}
	for step, part := range p.Parts(log.Window()) {
		for _, pair := range part.Pairs {
			counts[int(blocks[pair])*H+step]++
		}
	}
	pooled := rate(floats.Sum(counts), floats.Sum(sizes)*u.end)
	if len(blocks) == 0 {
		pooled = rate(float64(u.events), float64(u.Pairs())*u.end)
	}
	for at, count := range counts {
		switch block, step := at/H, at%H; {
		case sizes[block] == 0:
			p.Baseline[at] = pooled
		case exposure[step] == 0:
			p.Baseline[at] = rate(floats.Sum(counts[block*H:][:H]), sizes[block]*u.end)
		default:
			p.Baseline[at] = rate(count, sizes[block]*exposure[step])
		}
	}
	for block, b := range p.Excitation {
		p.Excitation[block] = cmp.Or(b, firstExcitation)
		floats.Scale(1-p.Excitation[block], p.Baseline[block*H:][:H])
	}
	if p.Kind.Excites() && len(log.Times) > 0 {
		start, e := slices.Clone(p.Baseline), &model.Estimate{Params: *p, Membership: make([]float64, u.Nodes*p.K)}
		for node, label := range labels {
			if label != uncertain {
				e.Membership[node*p.K+label] = 1
			}
		}
		hawkes.Maximize(log, e, leastExcitation, maxExcitation, gainPerEvent*float64(len(log.Times)), maxNewtonSteps)
		*p = e.Params
		for at, a := range p.Baseline {
			p.Baseline[at] = max(a, min(start[at], rate(0, sizes[at/H]*exposure[at%H])))
		}
	}
	if u.Undirected {
		mirror(p.Baseline, p.K, keepUpper)
		mirror(p.Excitation, p.K, keepUpper)
	}
}

// labelledPairs returns the warm-up's events on the pairs whose ends both have
// a label, and those pairs' blocks. On an undirected network, k ≤ l.
func (u *warmup) labelledPairs(labels []int) (log *events.Log, blocks []int16) {
	network := &events.Network{Nodes: u.Nodes, Undirected: u.Undirected}
	number := slices.Repeat([]int32{-1}, u.Pairs())
	for pair, i := range u.Senders {
		j := u.Receivers[pair]
		k, l := labels[i], labels[j]
		if k == uncertain || l == uncertain {
			continue
		}
		if u.Undirected && k > l {
			k, l = l, k
		}
		number[pair], blocks = int32(len(blocks)), append(blocks, int16(k*u.spec.K+l))
		network.Senders, network.Receivers = append(network.Senders, i), append(network.Receivers, j)
	}
	w := u.only(number)
	return &events.Log{Network: network, Pairs: w.Pairs, Times: w.Times, End: u.end}, blocks
}
