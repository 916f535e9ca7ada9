package vector

import "golang.org/x/sys/cpu"

func addScaled(dst []float64, dstStride int, src []float64, srcStride int, weights []float64, width int) {
	if cpu.X86.HasAVX {
		addScaledAVX(dst, dstStride, src, srcStride, weights, width)
	} else {
		addScaledPlain(dst, dstStride, src, srcStride, weights, width)
	}
}

//go:noescape
func addScaledAVX(dst []float64, dstStride int, src []float64, srcStride int, weights []float64, width int)
