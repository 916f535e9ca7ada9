package cluster

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Operator is a symmetric matrix of Size rows. Apply overwrites dst with its product with x.
type Operator struct {
	Size  int
	Apply func(dst, x []float64)
}

// Leading returns the count largest eigenvalues, largest first, and their unit
// vectors: entry i of vector c is at i·count + c. It takes Lanczos steps until
// each residual is below tolerance times the largest eigenvalue, or steps of
// them. Pairs beyond the operator's size are zero.
func Leading(op Operator, count, steps int, tolerance float64, rng *rand.Rand) (values, vectors []float64) {
	values, vectors = make([]float64, count), make([]float64, op.Size*count)
	steps = min(max(steps, count), op.Size)
	var basis [][]float64
	var diagonal, beside []float64
	next, scale := randomUnit(op.Size, nil, rng), 0.0
	for m := 1; m <= steps; m++ {
		basis = append(basis, next)
		next = make([]float64, op.Size)
		op.Apply(next, basis[m-1])
		scale = max(scale, floats.Norm(next, 2))
		diagonal = append(diagonal, floats.Dot(next, basis[m-1]))
		length := orthogonalize(next, basis)
		exhausted := length <= 1e-10*scale
		if m == steps || m > count && m%3 == 0 && !exhausted {
			ritzValues, ritzVectors := solveTridiagonal(diagonal, beside)
			worst := 0.0
			for c := range min(count, m) {
				worst = max(worst, math.Abs(length*ritzVectors.At(m-1, m-1-c)))
			}
			if m == steps || worst < tolerance*math.Abs(ritzValues[m-1]) {
				for c := range min(count, m) {
					values[c] = ritzValues[m-1-c]
					for j, direction := range basis {
						weight := ritzVectors.At(j, m-1-c)
						for i, v := range direction {
							vectors[i*count+c] += weight * v
						}
					}
				}
				break
			}
		}
		if exhausted {
			// A repeated eigenvalue shows its other vectors only to a new start.
			next, length = randomUnit(op.Size, basis, rng), 0
		}
		beside = append(beside, length)
	}
	return values, vectors
}

func randomUnit(size int, basis [][]float64, rng *rand.Rand) []float64 {
	x := make([]float64, size)
	for i := range x {
		x[i] = rng.Float64() - 0.5
	}
	orthogonalize(x, basis)
	return x
}

// orthogonalize makes x a unit vector at right angles to the basis, and
// returns the length of what was left of it.
func orthogonalize(x []float64, basis [][]float64) float64 {
	// The latest directions carry nearly all of x, so they go first and again last.
	for _, directions := range [][][]float64{basis[max(0, len(basis)-2):], basis} {
		for _, direction := range directions {
			floats.AddScaled(x, -floats.Dot(x, direction), direction)
		}
	}
	length := math.Sqrt(floats.Dot(x, x))
	if length > 0 {
		floats.Scale(1/length, x)
	}
	return length
}

// solveTridiagonal returns eigenvalues in rising order, and their vectors as columns.
func solveTridiagonal(diagonal, beside []float64) ([]float64, *mat.Dense) {
	m := len(diagonal)
	matrix := mat.NewSymDense(m, nil)
	for j, v := range diagonal {
		matrix.SetSym(j, j, v)
		if j > 0 {
			matrix.SetSym(j-1, j, beside[j-1])
		}
	}
	var eigen mat.EigenSym
	vectors := mat.NewDense(m, m, nil)
	if !eigen.Factorize(matrix, true) {
		return make([]float64, m), vectors
	}
	eigen.VectorsTo(vectors)
	return eigen.Values(nil), vectors
}
