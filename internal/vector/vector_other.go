//go:build !amd64

package vector

func addScaled(dst []float64, dstStride int, src []float64, srcStride int, weights []float64, width int) {
	addScaledPlain(dst, dstStride, src, srcStride, weights, width)
}
