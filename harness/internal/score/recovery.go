package score

import (
	"slices"

	"github.com/netpp/netpp/results"
)

// recovery compares the estimated communities with the true ones.
type recovery struct{}

func (recovery) Columns(c *Case, _ bool) []string {
	return columnsIf(c.Cell.Simulation != nil, "ari")
}

func (recovery) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		scores.ARI = new(adjustedRand(m.Labels, c.trueLabels(m.Time)))
		return nil
	})
}

// adjustedRand returns the adjusted Rand index of Hubert and Arabie. Two equal
// partitions score 1, even where chance would make them equal too.
func adjustedRand(a, b []int) float64 {
	rows, columns := make([]float64, slices.Max(a)+1), make([]float64, slices.Max(b)+1)
	table := make([]float64, len(rows)*len(columns))
	var both, inA, inB float64 // pairs of nodes that are together
	for i, k := range a {
		cell := &table[k*len(columns)+b[i]]
		both, inA, inB = both+*cell, inA+rows[k], inB+columns[b[i]]
		*cell++
		rows[k]++
		columns[b[i]]++
	}
	if 2*both == inA+inB {
		return 1
	}
	chance := inA * inB / (float64(len(a)) * float64(len(a)-1) / 2)
	return (both - chance) / ((inA+inB)/2 - chance)
}
