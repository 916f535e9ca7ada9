package search

import (
	"math"

	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	// RateFloor times the mean rate stands in for a baseline of 0, under
	// which one event would rule a block out for good.
	RateFloor = 1e-9
	// MaxExcitation keeps a fitted process stable.
	MaxExcitation = 0.999
	// emptyBlock is the size below which a block's sums are only rounding.
	emptyBlock = 1e-7
)

// block fits the values of one block to the sums of its pairs' features.
type block struct {
	table      *Table
	sums       []float64 // by feature
	weights    []float64 // by feature: a pair's log-likelihood is their product with its features
	baseline   []float64
	excitation float64
}

func newBlock(t *Table) *block {
	features := t.features()
	return &block{table: t, sums: make([]float64, features), weights: make([]float64, features), baseline: make([]float64, len(t.Exposure))}
}

// fit maximizes the block's log-likelihood, and returns it.
func (b *block) fit() float64 {
	t := b.table
	for feature, sum := range b.sums {
		b.sums[feature] = max(sum, 0)
	}
	if b.sums[sizeFeature] < emptyBlock {
		clear(b.sums)
	}
	b.fitWithoutExcitation()
	logs := b.weights[countFeature:]
	if t.Levels == nil {
		copy(logs, b.baseline)
	} else {
		b.fitExcitation()
		for h, a := range b.baseline {
			for bin, x := range t.Levels {
				logs[h*len(t.Levels)+bin] = a + b.excitation*x
			}
		}
	}
	kernel.Log(logs)
	b.weights[sizeFeature], b.weights[compensatorFeature] = -floats.Dot(b.baseline, t.Exposure), -b.excitation
	total := floats.Dot(b.sums, b.weights)
	if t.Prior > 0 {
		for _, a := range b.baseline {
			total += t.Prior * (math.Log(a/t.mean) - a/t.mean + 1)
		}
	}
	return total
}

func (b *block) counts(step int) []float64 {
	bins := max(1, len(b.table.Levels))
	return b.sums[countFeature+step*bins:][:bins]
}

// fitWithoutExcitation gives a step not yet seen the block's mean rate, and an
// empty block the table's.
func (b *block) fitWithoutExcitation() {
	t, size := b.table, b.sums[sizeFeature]
	unseen := t.mean
	if exposure := size * floats.Sum(t.Exposure); exposure > 0 {
		unseen = (floats.Sum(b.sums[countFeature:]) + t.Prior) / (exposure + t.Prior/t.mean)
	}
	for h, exposure := range t.Exposure {
		rate := unseen
		if size*exposure > 0 {
			rate = (floats.Sum(b.counts(h)) + t.Prior) / (size*exposure + t.Prior/t.mean)
		}
		b.baseline[h] = max(rate, RateFloor*t.mean)
	}
	b.excitation = 0
}

// fitExcitation finds the root of the slope of the concave profile likelihood
// in b, by Newton steps kept inside a bracket.
func (b *block) fitExcitation() {
	lo, hi := 0.0, MaxExcitation
	for range 40 {
		slope, curvature := b.profile()
		if slope > 0 {
			lo = b.excitation
		} else {
			hi = b.excitation
		}
		if hi-lo < 1e-9 || slope*slope < 1e-9*curvature {
			return
		}
		next := b.excitation + slope/curvature
		// Near 0 the slope falls like 1/b, and Newton steps only creep.
		if !(next > lo && next < hi) || b.excitation < 0.01 && slope > b.sums[compensatorFeature] {
			next = (lo + hi) / 2
		}
		b.excitation = next
	}
	b.profile()
}

// profile fits the baseline to the excitation in hand, and returns the slope
// and minus the second derivative of the log-likelihood along that path.
func (b *block) profile() (slope, curvature float64) {
	t := b.table
	slope = -b.sums[compensatorFeature]
	for h, exposure := range t.Exposure {
		exposure *= b.sums[sizeFeature]
		var first, aa, ab, bb, along float64
		for round := 0; ; round++ {
			first, aa, ab, bb, along = 0, 0, 0, 0, 0
			for bin, count := range b.counts(h) {
				if count > 0 {
					x := t.Levels[bin]
					inverse := 1 / (b.baseline[h] + b.excitation*x)
					weight := count * inverse
					first, along = first+weight, along+weight*x
					weight *= inverse
					aa, ab, bb = aa+weight, ab+weight*x, bb+weight*x*x
				}
			}
			if first == 0 || exposure == 0 || round == 30 {
				break
			}
			// Newton's method on 1/Σ(count/λ), which is concave and nearly straight.
			next := max(b.baseline[h]+(first/exposure-1)*first/aa, RateFloor*t.mean)
			if math.Abs(next-b.baseline[h]) < 1e-8*next {
				break
			}
			b.baseline[h] = next
		}
		slope, curvature = slope+along, curvature+bb
		if aa > 0 && b.baseline[h] > RateFloor*t.mean {
			curvature -= ab * ab / aa
		}
	}
	return slope, curvature
}
