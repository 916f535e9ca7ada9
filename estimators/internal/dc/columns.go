package dc

import (
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/model"
)

// leastWeight keeps a weight from reaching 0, from where it could never come back.
const leastWeight = 1e-9

// columns numbers a ladder's weights: by term, and then by rung.
type columns struct {
	ladder []model.Rung
	terms  []model.Term
}

func (b *blocks) columns() columns { return columns{b.Current.Ladder, b.Current.Terms(b.network)} }

func (c columns) weight(column int) *float64 {
	return c.terms[column/len(c.ladder)].Weight(&c.ladder[column%len(c.ladder)])
}

func (c columns) weights() []float64 {
	weights := make([]float64, len(c.terms)*len(c.ladder))
	for column := range weights {
		weights[column] = *c.weight(column)
	}
	return weights
}

// gains returns what one unit of level in each column adds to its source's drive.
func (c columns) gains() []float64 {
	gains := c.weights()
	for column := range gains {
		gains[column] *= c.ladder[column%len(c.ladder)].Decay
	}
	return gains
}

// integral returns that of the excitation over all pairs, given each rung's ∫x dt.
func (c columns) integral(compensators []float64) (total float64) {
	for d, rung := range c.ladder {
		total += rung.Total() * compensators[d]
	}
	return total
}

// fit sets the weights from the events that each column is expected to have caused
// and each rung's ∫x dt. A multiplier holds their sum below 1.
func (c columns) fit(expectedOffspring, compensators []float64) {
	set := func(multiplier float64) (total float64) {
		for column, count := range expectedOffspring {
			weight := c.weight(column)
			*weight = max(count/max(compensators[column%len(c.ladder)]+multiplier, 1e-9), leastWeight)
			total += *weight
		}
		return total
	}
	if set(0) <= search.MaxExcitation {
		return
	}
	lo, hi := 0.0, 1.0
	for set(hi) > search.MaxExcitation {
		lo, hi = hi, 2*hi
	}
	for range 40 {
		if middle := (lo + hi) / 2; set(middle) > search.MaxExcitation {
			lo = middle
		} else {
			hi = middle
		}
	}
	set(hi)
}
