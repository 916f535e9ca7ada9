//go:build !amd64

package vector

func addRows(dst, weights, matrix []float64)                 { addRowsPlain(dst, weights, matrix) }
func addOuter(values, weights, matrix []float64)             { addOuterPlain(values, weights, matrix) }
func addTerms(dst []float64, terms []Term, matrix []float64) { addTermsPlain(dst, terms, matrix) }
