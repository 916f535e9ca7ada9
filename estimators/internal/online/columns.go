package online

import "math"

// lanes divides the length of every column. The routines of this file have
// AVX2 twins that give the same bits.
const lanes = 16

// combinePlain adds Σ_c weights[c]·columns[c·stride + i] to each sum[i].
func combinePlain(sum, columns []float64, stride int, weights []float64) {
	for c, weight := range weights {
		for i, value := range columns[c*stride:][:len(sum)] {
			sum[i] = math.FMA(weight, value, sum[i])
		}
	}
}

// centerPlain fills dst, which has one column for each prior, with
// scores[k·stride + i] + prior[k] less the largest of these over k.
func centerPlain(dst, scores []float64, stride int, prior []float64) {
	rows := len(dst) / len(prior)
	for i := range rows {
		top := scores[i] + prior[0]
		for k, p := range prior {
			top = max(top, scores[k*stride+i]+p)
		}
		for k, p := range prior {
			dst[k*rows+i] = scores[k*stride+i] + p - top
		}
	}
}

// normalizePlain makes each row of K columns sum to 1.
func normalizePlain(columns []float64, K int) {
	rows := len(columns) / K
	for i := range rows {
		total := 0.0
		for k := range K {
			total += columns[k*rows+i]
		}
		for k := range K {
			columns[k*rows+i] *= 1 / total
		}
	}
}
