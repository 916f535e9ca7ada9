//go:build !purego

package dc

import "golang.org/x/sys/cpu"

//go:noescape
func combineAVX2(dst, levels *lanes, gains *float32, vectors, columns int)

//go:noescape
func correlateAVX2(sums, levels, weights *lanes, vectors, columns int)

func combine(dst, levels []lanes, gains []float32) {
	if size := len(dst) * len(gains); cpu.X86.HasAVX2 && size > 0 {
		combineAVX2(&dst[0], &levels[:size][0], &gains[0], len(dst), len(gains))
	} else {
		combinePlain(dst, levels, gains)
	}
}

func correlate(sums, levels, weights []lanes) {
	if size := len(weights) * len(sums); cpu.X86.HasAVX2 && size > 0 {
		correlateAVX2(&sums[0], &levels[:size][0], &weights[0], len(weights), len(sums))
	} else {
		correlatePlain(sums, levels, weights)
	}
}
