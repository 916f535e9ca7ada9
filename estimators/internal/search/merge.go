package search

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// merge joins community l to community k, at a loss to the bound.
type merge struct {
	k, l int
	loss float64
}

// merger joins communities one pair at a time, each time at the least loss,
// from the blocks' sums alone (the agglomeration of Peixoto 2014).
type merger struct {
	fit        *Fit
	block      *block
	sums       [][]float64 // by block
	likelihood []float64   // by block
	sizes      []float64
	alive      []int
	losses     []float64 // at k·K + l, for k < l: all but the part of the two communities' own blocks
}

func newMerger(f *Fit) *merger {
	return &merger{fit: f, block: newBlock(f.table, f.density), sums: f.byBlock, likelihood: f.likelihood, sizes: f.sizes, alive: identity(f.K)}
}

// pool returns the loss in log-likelihood if some blocks had the same values.
func (m *merger) pool(blocks ...int) float64 {
	apart := 0.0
	clear(m.block.sums)
	for _, block := range blocks {
		for feature, sum := range m.sums[block] {
			m.block.sums[feature] += sum
		}
		apart += m.likelihood[block]
	}
	return m.fit.table.weight() * (apart - m.block.fit())
}

// against returns the part of a merge's loss that is in the blocks with another community.
func (m *merger) against(k, l, other int) float64 {
	f := m.fit
	K, net := f.K, f.table.Network
	switch {
	case net.Undirected:
		return 2 * m.pool(k*K+other, l*K+other)
	case !net.Bipartite:
		return m.pool(k*K+other, l*K+other) + m.pool(other*K+k, other*K+l)
	case f.side[other] == f.side[k]:
		return 0
	case f.side[k] == 0:
		return m.pool(k*K+other, l*K+other)
	}
	return m.pool(other*K+k, other*K+l)
}

func (m *merger) againstAll(k, l int) (loss float64) {
	for _, other := range m.alive {
		if other != k && other != l {
			loss += m.against(k, l, other)
		}
	}
	return loss
}

// own returns the part of a merge's loss that is in the proportions and the two communities' own blocks.
func (m *merger) own(k, l int) float64 {
	K, term := m.fit.K, func(size float64) float64 { return size * m.fit.logProportion(k, size) }
	return m.pool(k*K+k, k*K+l, l*K+k, l*K+l) + term(m.sizes[k]) + term(m.sizes[l]) - term(m.sizes[k]+m.sizes[l])
}

// eachPair visits the living communities k < l that are on one side.
func (m *merger) eachPair(visit func(k, l int, loss *float64)) {
	for at, l := range m.alive {
		for _, k := range m.alive[:at] {
			if m.fit.side[k] == m.fit.side[l] {
				visit(k, l, &m.losses[k*m.fit.K+l])
			}
		}
	}
}

// merges yields the cheapest merges in turn, up to the given number on each
// side. Those that barred reports are not made; it may be nil.
func (f *Fit) merges(counts [2]int, barred func(k, l int) bool) iter.Seq[merge] {
	return func(yield func(merge) bool) {
		m := newMerger(f)
		m.losses = f.entropyLosses()
		m.eachPair(func(k, l int, loss *float64) { *loss += m.own(k, l) + m.againstAll(k, l) })
		for {
			best := merge{loss: math.Inf(1)}
			m.eachPair(func(k, l int, loss *float64) {
				if *loss < best.loss && counts[f.side[k]] > 0 && (barred == nil || !barred(k, l)) {
					best = merge{k, l, *loss}
				}
			})
			if counts[f.side[best.k]]--; best.l == 0 || !yield(best) || max(counts[0], counts[1]) <= 0 {
				return
			}
			m.join(best.k, best.l)
		}
	}
}

// join merges l into k. Each other merge's loss changes only in its blocks with those two.
func (m *merger) join(k, l int) {
	K := m.fit.K
	if len(m.alive) == K {
		m.sums, m.likelihood, m.sizes = matrix(K*K, len(m.block.sums)), slices.Clone(m.likelihood), slices.Clone(m.sizes)
		for block, sums := range m.fit.byBlock {
			copy(m.sums[block], sums)
		}
	}
	m.alive = slices.DeleteFunc(m.alive, func(c int) bool { return c == l })
	m.eachPair(func(a, b int, loss *float64) {
		if a != k && b != k {
			*loss -= m.against(a, b, k) + m.against(a, b, l)
		}
	})
	for other := range K {
		floats.Add(m.sums[k*K+other], m.sums[l*K+other])
	}
	for _, other := range m.alive {
		floats.Add(m.sums[other*K+k], m.sums[other*K+l])
		for _, block := range [2]int{k*K + other, other*K + k} {
			copy(m.block.sums, m.sums[block])
			m.likelihood[block] = m.block.fit()
		}
	}
	m.sizes[k] += m.sizes[l]
	m.eachPair(func(a, b int, loss *float64) {
		if a != k && b != k {
			*loss += m.against(a, b, k)
		} else {
			*loss = m.own(a, b) + m.againstAll(a, b)
		}
	})
}

// cheapestMerge returns the merge that lowers the bound least. Its loss is infinite if there is none.
func (f *Fit) cheapestMerge() merge {
	best := merge{loss: math.Inf(1)}
	m := newMerger(f)
	m.losses = f.entropyLosses()
	m.eachPair(func(k, l int, loss *float64) {
		// The blocks with other communities only add to the loss.
		if own := *loss + m.own(k, l); own < best.loss {
			if total := own + m.againstAll(k, l); total < best.loss {
				best = merge{k, l, total}
			}
		}
	})
	return best
}

// entropyLosses returns, for each k < l, the entropy that their union takes away.
func (f *Fit) entropyLosses() []float64 {
	losses, terms := make([]float64, f.K*f.K), make([]float64, f.K)
	const slight = 1e-3
	for i, label := range f.label {
		if label >= 0 {
			continue
		}
		row := f.row(i)
		for l, second := range row {
			if second < slight {
				continue
			}
			terms[l] = second * math.Log(second)
			for k, first := range row[:l] {
				if first >= slight {
					losses[k*f.K+l] += (first+second)*math.Log(first+second) - terms[k] - terms[l]
				}
			}
		}
	}
	return losses
}

// merged returns the fit after some merges.
func (f *Fit) merged(path []merge) *Fit {
	if len(path) == 0 {
		return f
	}
	into := identity(f.K)
	for _, step := range slices.Backward(path) {
		into[step.l] = into[step.k]
	}
	kept := slices.Compact(slices.Sorted(slices.Values(into)))
	for k, target := range into {
		into[k] = slices.Index(kept, target)
	}
	return f.relabelled(len(kept), into)
}

// relabelled returns a fit of K communities in which each k has become numbers[k].
func (f *Fit) relabelled(K int, numbers []int) *Fit {
	membership := make([]float64, f.table.nodes*K)
	for i := range f.table.nodes {
		for k, weight := range f.row(i) {
			membership[i*K+numbers[k]] = min(membership[i*K+numbers[k]]+weight, 1)
		}
	}
	g := allocate(f.table, K, membership, f.density)
	g.hard = f.hard
	for k, number := range numbers {
		g.side[number] = f.side[k]
	}
	for slot, sums := range f.sums {
		for at, sum := range sums {
			g.sums[slot][numbers[at/f.K]*K+numbers[at%f.K]] += sum
		}
	}
	g.mStep()
	return g
}
