//go:build !amd64 || purego

package dc

func combine(dst, levels []lanes, gains []float32) { combinePlain(dst, levels, gains) }

func correlate(sums, levels, weights []lanes) { correlatePlain(sums, levels, weights) }
