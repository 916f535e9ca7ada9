// Package scratch sizes the slices that a loop fills again and again.
package scratch

import "slices"

// Resize returns n values in x's memory, which it grows if need be. What that memory held is kept.
func Resize[T any](x []T, n int) []T { return slices.Grow(x[:0], n)[:n] }

// Reuse returns n values of no given content, in x's memory if that holds them.
// It never copies, and so suits large slices that are about to be overwritten.
func Reuse[T any](x []T, n int) []T {
	if n > cap(x) {
		// What has grown once will grow again.
		return make([]T, n, n+min(n, cap(x))/2)
	}
	return x[:n]
}
