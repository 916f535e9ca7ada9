package fit

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRoundLength(t *testing.T) {
	for x, want := range map[float64]float64{1: 1, 0.9685: 1, 0.31: 0.2, 0.33: 0.5, 11.75: 10, 83_000: 100_000, 0.0017: 0.002} {
		if got := roundLength(x); got != want {
			t.Errorf("roundLength(%g) = %g, want %g", x, got, want)
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		x := math.Exp(20 * rng.NormFloat64())
		if ratio := roundLength(x) / x; ratio < 0.63 || ratio > 1.59 {
			t.Fatalf("roundLength(%g) = %g", x, roundLength(x))
		}
	}
}
