package cluster

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestLeadingFindsThePathGraphsSpectrum(t *testing.T) {
	const n, count = 30, 3
	path := Operator{Size: n, Apply: func(dst, x []float64) {
		clear(dst)
		for i := range n - 1 {
			dst[i] += x[i+1]
			dst[i+1] += x[i]
		}
	}}
	values, vectors := Leading(path, count, n, 1e-12, rand.New(rand.NewPCG(1, 2)))
	for c, got := range values {
		angle := float64(c+1) * math.Pi / (n + 1)
		overlap := 0.0
		for i := range n {
			overlap += vectors[i*count+c] * math.Sin(float64(i+1)*angle) * math.Sqrt(2.0/(n+1))
		}
		if math.Abs(got-2*math.Cos(angle)) > 1e-10 || math.Abs(overlap) < 1-1e-9 {
			t.Errorf("pair %d: value %v, want %v; overlap %v", c, got, 2*math.Cos(angle), overlap)
		}
	}
}

func TestLeadingFindsARepeatedEigenvalue(t *testing.T) {
	diagonal := []float64{1, 5, 1, 5, 1, 1, 1, 1}
	op := Operator{Size: len(diagonal), Apply: func(dst, x []float64) {
		for i, v := range diagonal {
			dst[i] = v * x[i]
		}
	}}
	values, _ := Leading(op, 2, 20, 1e-9, rand.New(rand.NewPCG(1, 2)))
	if math.Abs(values[0]-5) > 1e-9 || math.Abs(values[1]-5) > 1e-9 {
		t.Errorf("got %v, want 5 twice", values)
	}
}

func TestKMeansSeparatesGroupsAndToleratesTooFewPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	labels, centres := KMeans([]float64{0, 10, 0.2, 20, 10.2, 20.2}, 1, 3, 3, rng)
	for i, want := range []float64{0.1, 10.1, 0.1, 20.1, 10.1, 20.1} {
		if math.Abs(centres[labels[i]]-want) > 1e-12 {
			t.Errorf("point %d has centre %v, want %v", i, centres[labels[i]], want)
		}
	}
	if labels, _ = KMeans([]float64{1, 1}, 1, 3, 1, rng); labels[0] != labels[1] {
		t.Errorf("equal points got labels %v", labels)
	}
}
