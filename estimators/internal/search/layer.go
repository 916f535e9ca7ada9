package search

import (
	"github.com/netpp/netpp/internal/belief"
	"github.com/netpp/netpp/internal/scratch"
)

// Layer holds one statistic for the pairs where it is not zero.
type Layer = belief.Layer

// Layers returns, in dst's memory, a layer for each statistic held by pair.
func Layers[T uint32 | float32 | float64](dst []Layer, statistics [][]T) []Layer {
	dst = scratch.Reuse(dst, len(statistics))
	for at, byPair := range statistics {
		size := 1
		for _, value := range byPair {
			if value > 0 {
				size++
			}
		}
		// Writing each value and then counting it spares a branch that cannot be predicted.
		pairs, values, kept := scratch.Reuse(dst[at].Pairs, size), scratch.Reuse(dst[at].Values, size), 0
		for pair, value := range byPair {
			pairs[kept], values[kept] = int32(pair), float32(value)
			if value > 0 {
				kept++
			}
		}
		dst[at] = Layer{Pairs: pairs[:kept], Values: values[:kept]}
	}
	return dst
}

// Widen pads a statistic with zeros up to a network's size, and returns it.
func Widen[T any](values *[]T, size int) []T {
	if missing := size - len(*values); missing > 0 {
		*values = append(*values, make([]T, missing)...)
	}
	return *values
}

// Floats converts counts.
func Floats(counts []uint32) []float32 {
	values := make([]float32, len(counts))
	for at, count := range counts {
		values[at] = float32(count)
	}
	return values
}
