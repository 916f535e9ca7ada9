package labels

import (
	"maps"
	"math"
	"slices"
)

// ARI returns the adjusted Rand index of two labellings of the same nodes
// (Hubert and Arabie 1985). Labels are numbers from 0. It is 1 for the same
// partition, and 0 on average for unrelated ones.
func ARI(a, b []int) float64 { return newContingency(a, b).ari() }

// AMI is like [ARI], but returns the adjusted mutual information, normalised
// by the arithmetic mean of the entropies (Vinh, Epps and Bailey 2010).
func AMI(a, b []int) float64 { return newContingency(a, b).ami() }

// contingency is the table of two labellings, in memory linear in the nodes and labels.
type contingency struct {
	nodes         int
	rows, columns []int // the margins
	cells         []int // the counts above 0
}

func newContingency(a, b []int) *contingency {
	t := &contingency{nodes: len(a)}
	if len(a) == 0 {
		return t
	}
	t.rows, t.columns = make([]int, slices.Max(a)+1), make([]int, slices.Max(b)+1)
	byRow := make([][]int, len(t.rows))
	for i, row := range a {
		t.rows[row]++
		t.columns[b[i]]++
		byRow[row] = append(byRow[row], b[i])
	}
	counts := make([]int, len(t.columns))
	for _, columns := range byRow {
		for _, column := range columns {
			counts[column]++
		}
		for _, column := range columns {
			if counts[column] > 0 {
				t.cells, counts[column] = append(t.cells, counts[column]), 0
			}
		}
	}
	return t
}

// ari is (index − expected) / (maximum − expected), where the index counts the
// pairs of nodes that are together in both labellings.
func (t *contingency) ari() float64 {
	pairs := func(counts ...int) (total float64) {
		for _, n := range counts {
			total += float64(n) * float64(n-1) / 2
		}
		return total
	}
	both, inRows, inColumns := pairs(t.cells...), pairs(t.rows...), pairs(t.columns...)
	if 2*both == inRows+inColumns {
		return 1
	}
	expected := inRows * inColumns / pairs(t.nodes)
	return (both - expected) / ((inRows+inColumns)/2 - expected)
}

// ami is (I − E[I]) / ((H(rows) + H(columns))/2 − E[I]). With S = Σ n·log n
// over the cells or a margin, N·I = S(cells) − S(rows) − S(columns) + N·log N, so
// it is (S(cells) − E[S(cells)]) / ((S(rows) + S(columns))/2 − E[S(cells)]).
func (t *contingency) ami() float64 {
	if t.ari() == 1 {
		return 1
	}
	expected, rows, columns := 0.0, countSizes(t.rows), countSizes(t.columns)
	columnSizes := slices.Sorted(maps.Keys(columns))
	for _, a := range slices.Sorted(maps.Keys(rows)) {
		for _, b := range columnSizes {
			expected += rows[a] * columns[b] * expectedNLogN(a, b, t.nodes)
		}
	}
	return (sumNLogN(t.cells...) - expected) / ((sumNLogN(t.rows...)+sumNLogN(t.columns...))/2 - expected)
}

// countSizes says how often each size occurs in a margin.
func countSizes(margin []int) map[int]float64 {
	counts := map[int]float64{}
	for _, size := range margin {
		counts[size]++
	}
	return counts
}

func sumNLogN(counts ...int) (total float64) {
	for _, n := range counts {
		if n > 1 {
			total += float64(n) * math.Log(float64(n))
		}
	}
	return total
}

// expectedNLogN returns E[n·log n] for a cell with margins a and b, whose count
// n is hypergeometric. It sums outwards from the mode until the terms vanish.
func expectedNLogN(a, b, nodes int) float64 {
	const negligible = 1e-20
	// ratio is P(n + 1) / P(n).
	ratio := func(n int) float64 {
		return float64(a-n) * float64(b-n) / (float64(n+1) * float64(nodes-a-b+n+1))
	}
	least, most := max(0, a+b-nodes), min(a, b)
	mode := min(max(int(float64(a+1)*float64(b+1)/float64(nodes+2)), least), most)
	sum, mass := sumNLogN(mode), 1.0
	for n, p := mode+1, 1.0; n <= most && p > negligible; n++ {
		p *= ratio(n - 1)
		sum, mass = sum+p*sumNLogN(n), mass+p
	}
	for n, p := mode-1, 1.0; n >= least && p > negligible; n-- {
		p /= ratio(n)
		sum, mass = sum+p*sumNLogN(n), mass+p
	}
	return sum / mass
}
