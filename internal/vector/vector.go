// Package vector multiplies the small dense matrices of a block model, whose
// rows are too short for a call of BLAS each. The AVX kernel gives the same bits as its plain twin.
package vector

// AddRows adds Σ_l weights[l]·(row l of matrix) to dst, which is as long as a row.
func AddRows(dst, weights, matrix []float64) {
	addScaled(dst, 0, matrix[:len(weights)*len(dst)], len(dst), weights, len(dst))
}

// AddOuter adds weights[k]·values to each row k of matrix.
func AddOuter(matrix, weights, values []float64) {
	addScaled(matrix[:len(weights)*len(values)], len(values), values, 0, weights, len(values))
}

// addScaledPlain adds a multiple of one row to another for each weight that is not 0. The rows move on by their strides.
func addScaledPlain(dst []float64, dstStride int, src []float64, srcStride int, weights []float64, width int) {
	for at, weight := range weights {
		if weight == 0 {
			continue
		}
		row := dst[at*dstStride:][:width]
		for k, value := range src[at*srcStride:][:width] {
			row[k] += float64(weight * value)
		}
	}
}
