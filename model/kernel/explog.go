// Package kernel holds the inner loops that likelihoods and estimators share:
// exp and log over slices, and the decaying sums of a Hawkes process.
//
// [Exp] and [Log] use AVX2 or AVX-512 where the processor has it. Their plain Go twins
// give the same bits, so the machines of a mixed cluster agree.
package kernel

import "math"

const (
	ln2High = 0x1.62e42feep-1 // few enough bits that k·ln2High is exact
	ln2Low  = math.Ln2 - ln2High
	// Adding rounder rounds to an integer and leaves it in the low bits.
	rounder      = 0x1.8p52
	expLowest    = -708.0
	expHighest   = 709.0
	sqrtHalfBits = 0x3fe6a09e667f3bcd
	oneBits      = 0x3ff0000000000000
	mantissaMask = 1<<52 - 1
)

// Taylor coefficients, highest power first: of exp(r), and of atanh(s)/s in s².
var (
	expSeries = [...]float64{1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
		1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1}
	logSeries = [...]float64{1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1}
)

// Exp replaces each x by eˣ, to a relative error below 1e-15. It gives 0 for
// x below −708 and treats x above 709 as 709. No x may be NaN.
func Exp(x []float64) {
	for i := expVector(x); i < len(x); i++ {
		x[i] = exp(x[i])
	}
}

// Log replaces each x by its natural logarithm, to a relative error below
// 1e-15. Each x must be finite and at least 2⁻¹⁰²².
func Log(x []float64) {
	for i := logVector(x); i < len(x); i++ {
		x[i] = log(x[i])
	}
}

// exp writes x as k·ln 2 + r with |r| ≤ ½·ln 2 and returns 2ᵏ·eʳ.
func exp(x float64) float64 {
	if x < expLowest {
		return 0
	}
	x = min(x, expHighest)
	rounded := math.FMA(x, math.Log2E, rounder)
	k := rounded - rounder
	r := math.FMA(k, -ln2Low, math.FMA(k, -ln2High, x))
	sum := expSeries[0]
	for _, c := range expSeries[1:] {
		sum = math.FMA(sum, r, c)
	}
	return math.Float64frombits(math.Float64bits(sum) + math.Float64bits(rounded)<<52)
}

// log writes x as 2ᵏ·m with √½ ≤ m < √2 and returns k·ln 2 + 2·atanh((m−1)/(m+1)).
func log(x float64) float64 {
	bits := math.Float64bits(x) + (oneBits - sqrtHalfBits)
	k := float64(int(bits>>52) - 1023)
	m := math.Float64frombits(bits&mantissaMask + sqrtHalfBits)
	s := (m - 1) / (m + 1)
	square := s * s
	sum := logSeries[0]
	for _, c := range logSeries[1:] {
		sum = math.FMA(sum, square, c)
	}
	return math.FMA(k, math.Ln2, (s+s)*sum)
}
