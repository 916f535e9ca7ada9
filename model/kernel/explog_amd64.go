//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// The assembly reads its constants from these tables, in this order, each
// repeated across the four lanes.
var (
	expTable = lanes(append([]float64{expLowest, expHighest, math.Log2E, rounder, -ln2High, -ln2Low}, expSeries[:]...))
	logTable = lanes(append([]float64{
		math.Float64frombits(oneBits - sqrtHalfBits), math.Float64frombits(mantissaMask), math.Float64frombits(sqrtHalfBits),
		1 << 52, 1<<52 + 1023, 1, math.Ln2}, logSeries[:]...))
)

func lanes(values []float64) [][4]float64 {
	table := make([][4]float64, len(values))
	for i, v := range values {
		table[i] = [4]float64{v, v, v, v}
	}
	return table
}

//go:noescape
func expAVX2(x *float64, n int, table *[4]float64)

//go:noescape
func logAVX2(x *float64, n int, table *[4]float64)

// expVector applies exp to a leading part of x and returns its length.
func expVector(x []float64) int {
	n := len(x) &^ 3
	if !useAVX2 || n == 0 {
		return 0
	}
	expAVX2(&x[0], n, &expTable[0])
	return n
}

// logVector applies log to a leading part of x and returns its length.
func logVector(x []float64) int {
	n := len(x) &^ 3
	if !useAVX2 || n == 0 {
		return 0
	}
	logAVX2(&x[0], n, &logTable[0])
	return n
}
