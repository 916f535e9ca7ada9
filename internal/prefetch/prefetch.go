// Package prefetch asks the processor to bring entries of a table into cache
// before a loop reads them. It changes no value. A load holds up the
// instructions after it and a prefetch does not, so far more misses overlap.
package prefetch

import "unsafe"

// Entries fetches table[i] for each index i. One out of range does no harm.
func Entries[T any](table []T, indices []int32) {
	var entry T
	entries(unsafe.Pointer(unsafe.SliceData(table)), unsafe.Sizeof(entry), indices)
}

// Bytes fetches tables[which[e]][indices[e]] for each e. There are sixteen tables, and which is taken modulo 16.
func Bytes(tables *[16][]uint8, which []uint8, indices []int32) {
	bytes(tables, which[:len(indices)], indices)
}
