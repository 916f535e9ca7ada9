//go:build !purego

package online

import "golang.org/x/sys/cpu"

var combine, center, normalize, multiply = combinePlain, centerPlain, normalizePlain, multiplyPlain

var differentiateCertain = differentiateCertainPlain

func init() {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		combine, center, normalize, multiply = combineAVX2, centerAVX2, normalizeAVX2, multiplyAVX2
		differentiateCertain = differentiateCertainAVX2
	}
}

//go:noescape
func combineAVX2(sum, columns []float64, stride int, weights []float64)

//go:noescape
func centerAVX2(dst, scores []float64, stride int, prior []float64)

//go:noescape
func normalizeAVX2(columns []float64, K int)

//go:noescape
func multiplyAVX2(job *productJob) (others int)

//go:noescape
func differentiateCertainAVX2(job *certainJob) (others int)
