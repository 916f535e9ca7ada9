package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MostChosen is the largest number of communities that Choose tries.
const MostChosen = 20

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

// ICL returns the integrated classification likelihood (Biernacki, Celeux and Govaert 2000): the
// expected log-likelihood of events and labels together, less a penalty for the values fitted.
func (f *Fit) ICL() float64 { return f.Bound - floats.Sum(f.entropy) - f.table.penalty(f.K) }

// Judge refits a model to a fit's communities, rebuilds the table to suit, and
// returns the new membership and its ELBO. A model needs one if its table
// depends much on the communities: the table's own bound then flatters the
// number of communities that it was made under.
type Judge func(*Fit) (membership []float64, elbo float64)

// Choose grows a fit from one community, by the best split each time, and
// returns the one of highest ICL. The curve holds the ICL of K = 1, 2, …
// The incumbent competes at its own K. It and the judge may be nil.
func (s *Search) Choose(incumbent *Fit, judge Judge) (best *Fit, curve []float64) {
	settle := func(f *Fit) (*Fit, float64) {
		if judge == nil {
			return f, f.ICL()
		}
		membership, elbo := judge(f)
		s.views = newViews(s.table)
		f = s.again(f.K, membership)
		return f, f.ICL() + elbo - f.Bound
	}
	reach := 0
	if incumbent != nil {
		reach = incumbent.K
	}
	thorough := s.table.Size() < settings.thoroughTable
	fit, icl := settle(s.Best(1, nil))
	best, curve = fit, []float64{icl}
	for fit.K < min(max(best.K+settings.patience, reach), MostChosen) {
		splits := s.splits(fit, 0)
		if len(splits) == 0 {
			break
		}
		fit = splits[0].fit
		s.try(fit)
		if fit.K == reach {
			if incumbent = s.again(reach, incumbent.Membership); !s.beats(fit, incumbent) {
				fit = incumbent
			}
		}
		if thorough {
			fit = s.Best(fit.K, fit)
		}
		if fit, icl = settle(fit); icl > curve[best.K-1] {
			best = fit
		}
		curve = append(curve, icl)
	}
	if judge != nil {
		best, _ = settle(s.again(best.K, best.Membership))
	}
	if !thorough {
		if improved, icl := settle(s.Best(best.K, best)); icl > curve[best.K-1] {
			best, curve[best.K-1] = improved, icl
		}
	}
	return s.again(best.K, best.Membership), curve
}

// again fits a membership to the table as it is now.
func (s *Search) again(K int, membership []float64) *Fit {
	return NewFit(s.table, K, slices.Clone(membership))
}

// WantsMore reports whether some split of the fit raises its ICL.
func (s *Search) WantsMore(f *Fit) bool {
	if f.K >= MostChosen {
		return false
	}
	splits := s.splits(f, 0)
	return len(splits) > 0 && splits[0].fit.ICL() > f.ICL()
}
