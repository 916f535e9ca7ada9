// Package vector multiplies the small dense matrices of a block model, whose
// rows are too short for a call of BLAS each. The AVX kernels give the same bits as their plain twins.
package vector

// AddRows adds Σ_l weights[l]·(row l of matrix) to dst, which is as long as a row.
func AddRows(dst, weights, matrix []float64) {
	addRows(dst, weights, matrix[:len(weights)*len(dst)])
}

// AddOuter adds weights[k]·values to each row k of matrix.
func AddOuter(matrix, weights, values []float64) {
	addOuter(values, weights, matrix[:len(weights)*len(values)])
}

// Term is a multiple of one row of a matrix.
type Term struct {
	Row    int32
	Weight float32
}

// AddTerms adds some terms to dst, which is as long as a row. Their rows must be in the matrix:
// that is not checked. The terms that follow within the slice's capacity have their rows fetched early.
func AddTerms(dst []float64, terms []Term, matrix []float64) { addTerms(dst, terms, matrix) }

func addScaled(dst []float64, weight float64, src []float64) {
	for k, value := range src[:len(dst)] {
		dst[k] += float64(weight * value) // the conversion forbids a fused operation
	}
}

func addRowsPlain(dst, weights, matrix []float64) {
	for l, weight := range weights {
		if weight != 0 {
			addScaled(dst, weight, matrix[l*len(dst):])
		}
	}
}

func addOuterPlain(values, weights, matrix []float64) {
	for k, weight := range weights {
		if weight != 0 {
			addScaled(matrix[k*len(values):][:len(values)], weight, values)
		}
	}
}

func addTermsPlain(dst []float64, terms []Term, matrix []float64) {
	for _, term := range terms {
		addScaled(dst, float64(term.Weight), matrix[int(term.Row)*len(dst):])
	}
}
