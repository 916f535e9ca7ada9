//go:build !purego

package prefetch

import "unsafe"

//go:noescape
func entries(table unsafe.Pointer, size uintptr, indices []int32)

//go:noescape
func bytes(tables *[16][]uint8, which []uint8, indices []int32)
