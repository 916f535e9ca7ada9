package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheKernelsMatchTheirPlainTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(count int) (values []float64) {
		for range count {
			values = append(values, float64(rng.IntN(3))*rng.NormFloat64())
		}
		return values
	}
	for K := range 70 {
		weights, row, matrix := draw(K), draw(K), draw(K*K)
		var terms []Term
		for _, weight := range weights {
			terms = append(terms, Term{rng.Int32N(int32(K)), float32(weight)})
		}
		got, want := slices.Concat(row, matrix), slices.Concat(row, matrix)
		AddRows(got[:K], weights, matrix)
		AddTerms(got[:K], terms, matrix)
		AddOuter(got[K:], weights, row)
		addRowsPlain(want[:K], weights, matrix)
		addTermsPlain(want[:K], terms, matrix)
		addOuterPlain(row, weights, want[K:])
		if !slices.Equal(got, want) {
			t.Errorf("K = %d: got %v, want %v", K, got, want)
		}
	}
}
