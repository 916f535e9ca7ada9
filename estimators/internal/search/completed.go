package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The paper's models are given the set A of pairs that can have events. The
// completed model puts each pair in A with probability ρ. With Λ = ∫a dt, a
// pair then goes unseen with probability 1 − ρ + ρ·exp(−Λ), and one that is
// seen has ρ times its usual likelihood. So the model covers every pair, and
// its rates are not biased upwards by the silent pairs of A that are missed.

// highestDensity keeps an unseen pair possible at any rate.
const highestDensity = 1 - 1e-9

// LogUnseen returns log(1 − ρ + ρ·exp(−Λ)).
func LogUnseen(density, expected float64) float64 { return math.Log1p(density * math.Expm1(-expected)) }

// Silent returns the probability that an unseen pair is in A.
func Silent(density, expected float64) float64 {
	silent := density * math.Exp(-expected)
	return silent / (1 - density + silent)
}

func (t *Table) complete() {
	t.Out, t.In = Effects(t.Network)
	for pair, count := range t.byPair() {
		if count > 0 {
			t.layers[listedFeature].Add(int32(pair), 1)
		}
	}
}

// firstDensity returns the ρ of one block whose counts are a Poisson without its zeros.
func (t *Table) firstDensity() float64 {
	if !t.Completed {
		return 0
	}
	seen := max(t.totals[listedFeature], 1)
	mean, lo := floats.Sum(t.totals[countFeature:])/seen, 0.0
	hi := max(mean, 1)
	for range 40 {
		if middle := (lo + hi) / 2; middle > -mean*math.Expm1(-middle) {
			hi = middle
		} else {
			lo = middle
		}
	}
	return min(seen/(-math.Expm1(-hi)*max(t.totals[allPairsFeature], 1)), highestDensity)
}

// silentPairs returns the expected pairs of A without an event, at the Λ that
// is likeliest if the baseline brought the given events. Few busy pairs and
// many idle ones can both be local maxima, so EM runs from either end.
func (b *block) silentPairs(count float64) (silent float64) {
	seen := b.sums[listedFeature]
	unseen := max(b.sums[allPairsFeature]-seen, 0)
	if count <= 0 {
		return unseen * b.density
	}
	highest := math.Inf(-1)
	for _, tried := range [2]float64{0, unseen * b.density} {
		for range 30 {
			before := tried
			if tried = unseen * Silent(b.density, count/(seen+tried)); math.Abs(tried-before) < 1e-6*(seen+tried) {
				break
			}
		}
		expected := count / (seen + tried)
		if value := count*math.Log(expected) - seen*expected + unseen*LogUnseen(b.density, expected); value > highest {
			highest, silent = value, tried
		}
	}
	return silent
}

func (v *values) fitDensity(t *Table, sums [][]float64) {
	expected, unseen, seen := make([]float64, len(sums)), make([]float64, len(sums)), 0.0
	for group, sum := range sums {
		expected[group] = floats.Dot(v.baseline[group*len(t.Exposure):][:len(t.Exposure)], t.Exposure)
		unseen[group], seen = max(sum[allPairsFeature]-sum[listedFeature], 0), seen+sum[listedFeature]
	}
	v.density = Density(seen, unseen, expected)
}

// Density returns the ρ that maximizes seen·log ρ + Σ unseen·log(1 − ρ + ρ·exp(−Λ)),
// given each block's unseen pairs and its Λ. That is concave, so it bisects.
func Density(seen float64, unseen, expected []float64) float64 {
	visible, all := make([]float64, len(expected)), seen+floats.Sum(unseen)
	for block, mean := range expected {
		visible[block] = -math.Expm1(-mean)
	}
	lo, hi := min(max(seen, 1)/max(all, 1), highestDensity), highestDensity
	for hi > lo*(1+1e-8) {
		middle := math.Sqrt(lo * hi)
		slope := seen / middle
		for group, chance := range visible {
			slope -= unseen[group] * chance / (1 - middle*chance)
		}
		if slope > 0 {
			lo = middle
		} else {
			hi = middle
		}
	}
	return hi
}
