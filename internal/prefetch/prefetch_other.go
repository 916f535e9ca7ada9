//go:build !amd64 || purego

package prefetch

import "unsafe"

func entries(unsafe.Pointer, uintptr, []int32) {}

func bytes(*[16][]uint8, []uint8, []int32) {}
