package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheKernelMatchesItsPlainTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(count int) (values []float64) {
		for range count {
			values = append(values, float64(rng.IntN(3))*rng.NormFloat64())
		}
		return values
	}
	for K := range 14 {
		weights, row, matrix := draw(K), draw(K), draw(K*K)
		got, want := slices.Concat(row, matrix), slices.Concat(row, matrix)
		AddRows(got[:K], weights, matrix)
		AddOuter(got[K:], weights, row)
		addScaledPlain(want[:K], 0, matrix, K, weights, K)
		addScaledPlain(want[K:], K, row, 0, weights, K)
		if !slices.Equal(got, want) {
			t.Errorf("K = %d: got %v, want %v", K, got, want)
		}
	}
}
