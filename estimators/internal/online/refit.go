package online

import (
	"cmp"
	"slices"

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
	pairs, blocks := u.labelledPairs(labels)
	H, exposure := p.Steps, p.Exposure(nil, 0, u.end)
	sizes, counts := make([]float64, p.K*p.K), make([]float64, len(p.Baseline))
	for _, block := range blocks {
		sizes[block]++
	}
	for step, byPair := range u.counts() {
		for at := 0; byPair != nil && at < len(pairs); at++ {
			counts[int(blocks[at])*H+step] += float64(byPair[pairs[at]])
		}
	}
	total := floats.Sum(counts)
	pooled := rate(total, floats.Sum(sizes)*u.end)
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
	if p.Kind.Excites() && total > 0 {
		start, e := slices.Clone(p.Baseline), &model.Estimate{Params: *p, Membership: make([]float64, u.Nodes*p.K)}
		for node, label := range labels {
			if label != uncertain {
				e.Membership[node*p.K+label] = 1
			}
		}
		u.byPair().Maximize(pairs, e, leastExcitation, maxExcitation, gainPerEvent*total, maxNewtonSteps)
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

// labelledPairs returns the pairs whose ends both have a label, and their
// blocks. On an undirected network, k ≤ l.
func (u *warmup) labelledPairs(labels []int) (pairs []int32, blocks []int16) {
	for pair, i := range u.Senders {
		k, l := labels[i], labels[u.Receivers[pair]]
		if k == uncertain || l == uncertain {
			continue
		}
		if u.Undirected && k > l {
			k, l = l, k
		}
		pairs, blocks = append(pairs, int32(pair)), append(blocks, int16(k*u.spec.K+l))
	}
	return pairs, blocks
}
