package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// blockValues returns how many values one block has.
func (t *Table) blockValues() (values float64) {
	for _, exposure := range t.Exposure {
		if exposure > 0 {
			values++
		}
	}
	if t.Levels != nil {
		values++
	}
	return values
}

// size counts the free proportions and the blocks of a fit.
type size struct{ proportions, blocks int }

var plantedSize = size{0, 2}

// sizeOf takes the communities on each side.
func (t *Table) sizeOf(counts [2]int) size {
	K := counts[0] + counts[1]
	switch net := t.Network; {
	case net.Bipartite:
		return size{max(K-2, 0), max(counts[0]*counts[1], 1)}
	case net.Undirected:
		return size{K - 1, K * (K + 1) / 2}
	}
	return size{K - 1, K * K}
}

func (f *Fit) size() size {
	if f.Propagated() && f.beliefs.form.Planted {
		return plantedSize
	}
	return f.table.sizeOf(f.sideCounts())
}

// penalty is ½·log n for each proportion and ½·log(pairs) for each block value.
func (t *Table) penalty(s size) float64 {
	nodes, pairs := float64(t.nodes), t.totals[listedFeature]
	if t.nodeEffects() {
		if pairs = nodes * (nodes - 1) * t.weight(); t.Network.Bipartite {
			pairs = float64(t.sideNodes[0]) * float64(t.sideNodes[1])
		}
	}
	values := float64(s.blocks) * t.blockValues()
	if t.Completed {
		values++
	}
	return (float64(s.proportions)*math.Log(max(nodes, 2)) + values*math.Log(max(pairs, 2))) / 2
}

// Penalty returns what the fit's criterion charges for its values.
func (f *Fit) Penalty() float64 { return f.table.penalty(f.size()) }

// ICL returns the integrated classification likelihood (Biernacki, Celeux and Govaert 2000): the
// expected log-likelihood of events and labels together, less a penalty for the values fitted.
func (f *Fit) ICL() float64 { return f.Evidence() - floats.Sum(f.entropy) }

// Evidence is the criterion with the labels summed out, as in BIC. Unlike ICL, it does not hold doubt against a fit.
func (f *Fit) Evidence() float64 { return f.Bound - f.Penalty() }

// overfit is well above what a fit's values beyond those of one block gain from noise.
func (f *Fit) overfit() float64 { return f.table.overfit(f.size()) }

func (t *Table) overfit(s size) float64 {
	return settings.valueGain * (float64(s.proportions) + float64(s.blocks-1)*t.blockValues())
}

// adjusted compares fits with the same K.
func (f *Fit) adjusted() float64 { return f.Bound - f.overfit() }

func (t *Table) pooledBound() float64 { return t.weight() * t.pooled.likelihood[0] }

// gain returns the evidence that a fit has for its communities, in nats.
func (f *Fit) gain() float64 {
	if f.Propagated() {
		return f.beliefs.gain()
	}
	return f.Bound - f.table.pooledBound()
}

// Significant reports that the communities explain more than a fit to noise would.
func (f *Fit) Significant() bool { return f.gain() > f.overfit()+settings.leastGain }

// strong reports that nodes have so much evidence that their own echo hardly matters.
func (f *Fit) strong() bool { return f.gain() > settings.strongGain*float64(f.table.nodes) }

// Settled reports that the fit is beyond doubt: nearly every node is certain,
// and any two communities differ by more than a cut through noise would gain.
func (f *Fit) Settled() bool {
	return f.Whole() || f.meanEntropy() <= settings.certainEntropy && f.distinct()
}

func (f *Fit) distinct() bool {
	if f.Propagated() {
		return false
	}
	m, fewer := f.cheapestMerge(), f.sideCounts()
	fewer[f.side[m.k]]--
	return m.loss > settings.noiseGain*(f.sizes[m.k]+f.sizes[m.l])+f.Penalty()-f.table.penalty(f.table.sizeOf(fewer))
}

// Final reports that no search could better the fit by much: it is settled, or
// most nodes are sure and the pairs within each block vary no more than by chance.
func (f *Fit) Final() bool {
	return f.Settled() || !f.Propagated() && f.meanEntropy() <= settings.sharpEntropy && f.unexplained() < f.cheapestMerge().loss
}

// unexplained returns about the most that a cut of one community could add to the bound: half
// of what Pearson's X² of its pairs' counts has beyond its mean, with three
// standard errors. It is infinite unless the counts are Poisson and all listed.
func (f *Fit) unexplained() (most float64) {
	t, K := f.table, f.K
	if t.allPairs() || t.Levels != nil {
		return math.Inf(1)
	}
	labels, net := f.labelBytes(), t.Network
	blockOf := func(pair int32) int { return int(labels[net.Senders[pair]])*K + int(labels[net.Receivers[pair]]) }
	excess, cells, sizes := make([]float64, K), make([]float64, K), make([]float64, K*K)
	for pair := range int32(net.Pairs()) {
		sizes[blockOf(pair)]++
	}
	for _, layer := range t.Counts {
		// In a block of mean μ, X² less its mean is Σ c·(c − 1)/μ − Σ c.
		sums, products := make([]float64, K*K), make([]float64, K*K)
		for at, pair := range layer.Pairs {
			block, count := blockOf(pair), float64(layer.Values[at])
			sums[block], products[block] = sums[block]+count, products[block]+count*(count-1)
		}
		for block, sum := range sums {
			for _, k := range slices.Compact([]int{block / K, block % K}) {
				if sum > 0 {
					excess[k], cells[k] = excess[k]+products[block]*sizes[block]/sum-sum, cells[k]+sizes[block]
				}
			}
		}
	}
	for k := range K {
		most = max(most, (excess[k]+3*math.Sqrt(2*cells[k]))/2)
	}
	return most
}

// labelBytes returns each node's likeliest community, in so little memory that it stays in the cache.
func (f *Fit) labelBytes() []int8 {
	labels := slices.Clone(f.label)
	for i, k := range labels {
		if k < 0 {
			labels[i] = int8(floats.MaxIdx(f.row(i)))
		}
	}
	return labels
}
