package search

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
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
	density    float64   // ρ, if the table's pairs are completed
	sums       []float64 // by feature
	size       float64   // the pairs that can have events, times their node effects
	weights    []float64 // by feature: a pair's log-likelihood is their product with its features
	baseline   []float64
	excitation float64
}

func newBlock(t *Table, density float64) *block {
	features := len(t.layers)
	return &block{table: t, density: density, sums: make([]float64, features), weights: make([]float64, features), baseline: make([]float64, len(t.Exposure))}
}

// fit maximizes the block's log-likelihood, and returns it.
func (b *block) fit() float64 {
	t := b.table
	for feature, sum := range b.sums {
		b.sums[feature] = max(sum, 0)
	}
	size := t.sizeFeature()
	if b.sums[size] < emptyBlock {
		clear(b.sums[size:])
	}
	b.size = b.sums[size]
	if t.Completed {
		b.size += b.silentPairs(floats.Sum(b.sums[countFeature:]))
	}
	b.fitRates()
	if t.Completed && b.excitation > 0 {
		// A pair's first event needs the baseline, so only that decides whether it is seen.
		before := b.size
		if b.size = b.sums[size] + b.silentPairs(b.size*b.expected()); b.size > before*(1+1e-6) {
			b.fitRates()
		}
	}
	b.weigh()
	total := floats.Dot(b.sums, b.weights)
	if t.Prior > 0 {
		for h, a := range b.baseline {
			total += t.Prior * (b.weights[countFeature+h] - t.logMean - a/t.mean + 1)
		}
	}
	return total
}

func (b *block) fitRates() {
	if b.fitWithoutExcitation(); b.table.Levels != nil {
		b.fitExcitation()
	}
}

// expected returns Λ = ∫a dt.
func (b *block) expected() float64 { return floats.Dot(b.baseline, b.table.Exposure) }

// weigh sets the weights from the values: ℓ = Σ count·log(a + b·x) − Λ − b·∫x dt.
func (b *block) weigh() {
	t, logs := b.table, b.weights[countFeature:]
	if t.Levels == nil {
		copy(logs, b.baseline)
	}
	for h, a := range b.baseline {
		for bin, x := range t.Levels {
			logs[h*len(t.Levels)+bin] = a + b.excitation*x
		}
	}
	kernel.Log(logs)
	b.weights[t.sizeFeature()], b.weights[compensatorFeature] = -b.expected(), -b.excitation
	if t.Completed {
		b.weights[allPairsFeature] = LogUnseen(b.density, b.expected())
		b.weights[listedFeature] += math.Log(b.density) - b.weights[allPairsFeature]
	}
}

func (b *block) counts(step int) []float64 {
	bins := max(1, len(b.table.Levels))
	return b.sums[countFeature+step*bins:][:bins]
}

// fitWithoutExcitation gives a step not yet seen the block's mean rate, and an
// empty block the table's.
func (b *block) fitWithoutExcitation() {
	t, size := b.table, b.size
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
		exposure *= b.size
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

// values are the fitted values of some groups of blocks.
type values struct {
	weights              [][]float64 // by group and feature
	baseline, excitation []float64
	likelihood           []float64
	exposed              []float64 // the size of each
	density              float64
}

func newValues(t *Table, groups int, density float64) values {
	return values{weights: matrix(groups, len(t.layers)), baseline: make([]float64, groups*len(t.Exposure)),
		excitation: make([]float64, groups), likelihood: make([]float64, groups), exposed: make([]float64, groups), density: density}
}

func matrix(rows, columns int) [][]float64 {
	return slices.Collect(slices.Chunk(parallel.Apart[float64](rows*columns), columns))
}

// fit is the M step, from the expected features by group.
func (v *values) fit(t *Table, sums [][]float64) {
	b, last := newBlock(t, v.density), math.Inf(-1)
	for round := 1; ; round++ {
		for group := range sums {
			copy(b.sums, sums[group])
			v.likelihood[group] = b.fit()
			v.keep(group, b)
		}
		total := floats.Sum(v.likelihood)
		if !t.Completed || total-last < settings.densityGain || round == settings.densityRounds {
			return
		}
		v.fitDensity(t, sums)
		last, b.density = total, v.density
	}
}

func (v *values) keep(group int, b *block) {
	v.excitation[group], v.exposed[group] = b.excitation, b.size
	copy(v.baseline[group*len(b.baseline):], b.baseline)
	copy(v.weights[group], b.weights)
}
