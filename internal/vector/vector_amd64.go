package vector

import "golang.org/x/sys/cpu"

// A kernel holds from 2 to widest values of a row in registers. A longer row goes in parts.
const widest = 32

// part returns where the part of a row that starts at lo ends. It never leaves a single value over.
func part(lo, width int) int {
	if width-lo <= widest {
		return width
	}
	return min(lo+widest, width-2)
}

func addRows(dst, weights, matrix []float64) {
	if !cpu.X86.HasAVX || len(dst) < 2 || len(weights) == 0 {
		addRowsPlain(dst, weights, matrix)
		return
	}
	for lo := 0; lo < len(dst); lo = part(lo, len(dst)) {
		addRowsAVX(dst[lo:part(lo, len(dst))], weights, &matrix[lo], len(dst))
	}
}

func addOuter(values, weights, matrix []float64) {
	if !cpu.X86.HasAVX || len(values) < 2 || len(weights) == 0 {
		addOuterPlain(values, weights, matrix)
		return
	}
	for lo := 0; lo < len(values); lo = part(lo, len(values)) {
		addOuterAVX(values[lo:part(lo, len(values))], weights, &matrix[lo], len(values))
	}
}

func addTerms(dst []float64, terms []Term, matrix []float64) {
	if !cpu.X86.HasAVX || len(dst) < 2 || len(terms) == 0 {
		addTermsPlain(dst, terms, matrix)
		return
	}
	for lo := 0; lo < len(dst); lo = part(lo, len(dst)) {
		addTermsAVX(dst[lo:part(lo, len(dst))], terms, &matrix[lo], len(dst))
	}
}

//go:noescape
func addRowsAVX(row, weights []float64, matrix *float64, stride int)

//go:noescape
func addOuterAVX(row, weights []float64, matrix *float64, stride int)

//go:noescape
func addTermsAVX(row []float64, terms []Term, matrix *float64, stride int)
