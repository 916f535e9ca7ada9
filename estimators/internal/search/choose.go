package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// MostChosen is the largest number of communities that Choose tries.
	MostChosen = 20
	// patience is how many numbers beyond the best are tried.
	patience = 2
)

// penalty is ½·(K − 1)·log n for the proportions and ½·log(pairs) for each block value.
func (t *Table) penalty(K int) float64 {
	nodes, pairs := float64(t.nodes), float64(t.Network.Pairs())
	if t.complete() {
		pairs = nodes * (nodes - 1) * t.weight()
	}
	blocks, values := K*K, 0
	if t.Network.Undirected {
		blocks = K * (K + 1) / 2
	}
	for _, exposure := range t.Exposure {
		if exposure > 0 {
			values++
		}
	}
	if t.Levels != nil {
		values++
	}
	return (float64(K-1)*math.Log(max(nodes, 2)) + float64(blocks*values)*math.Log(max(pairs, 2))) / 2
}

// ICL returns the integrated classification likelihood: the expected
// log-likelihood of events and labels together, less a penalty for the values fitted.
func (f *Fit) ICL() float64 { return f.Bound - floats.Sum(f.entropy) - f.table.penalty(f.K) }

// Choose grows a fit from one community, by the best split each time, and
// returns the one of highest ICL. The curve holds the ICL of K = 1, 2, …
// The incumbent, which may be nil, competes at its own K.
func (s *Search) Choose(incumbent *Fit) (best *Fit, curve []float64) {
	fit := s.Best(1, nil)
	best, curve = fit, []float64{fit.ICL()}
	reach := 0
	if incumbent != nil {
		reach = incumbent.K
	}
	for fit.K < min(max(best.K+patience, reach), MostChosen) {
		splits := s.splits(fit)
		if len(splits) == 0 {
			break
		}
		fit = splits[0].fit
		s.try(fit)
		if fit.K == reach && !s.beats(fit, incumbent) {
			fit = incumbent
		}
		// On a large table only the winner gets the full search.
		if s.table.Size() < 4*smallTable {
			fit = s.Best(fit.K, fit)
		}
		if curve = append(curve, fit.ICL()); fit.ICL() > best.ICL() {
			best = fit
		}
	}
	if s.table.Size() >= 4*smallTable {
		if improved := s.Best(best.K, best); improved.ICL() > best.ICL() {
			best, curve[best.K-1] = improved, improved.ICL()
		}
	}
	return best, curve
}

// WantsMore reports whether some split of the fit raises its ICL.
func (s *Search) WantsMore(f *Fit) bool {
	if f.K >= MostChosen {
		return false
	}
	splits := s.splits(f)
	return len(splits) > 0 && splits[0].fit.ICL() > f.ICL()
}
