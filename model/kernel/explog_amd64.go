//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F
)

// The assembly reads its constants from these tables, in this order, each
// repeated across eight lanes.
var (
	expTable = lanes(append([]float64{expLowest, expHighest, math.Log2E, rounder, -ln2High, -ln2Low}, expSeries[:]...))
	logTable = lanes(append([]float64{
		math.Float64frombits(oneBits - sqrtHalfBits), math.Float64frombits(mantissaMask), math.Float64frombits(sqrtHalfBits),
		1 << 52, 1<<52 + 1023, 1, math.Ln2}, logSeries[:]...))
)

func lanes(values []float64) [][8]float64 {
	table := make([][8]float64, len(values))
	for i, v := range values {
		table[i] = [8]float64{v, v, v, v, v, v, v, v}
	}
	return table
}

//go:noescape
func expAVX2(x *float64, n int, table *[8]float64)

//go:noescape
func logAVX2(x *float64, n int, table *[8]float64)

//go:noescape
func expAVX512(x *float64, n int, table *[8]float64)

//go:noescape
func logAVX512(x *float64, n int, table *[8]float64)

// split returns where the parts of n values end that go eight and four at a time.
func split(n int) (eights, fours int) {
	switch {
	case useAVX512 && n >= 32:
		return n &^ 7, n &^ 3
	case useAVX2:
		return 0, n &^ 3
	}
	return 0, 0
}

// expVector applies exp to a leading part of x and returns its length.
func expVector(x []float64) int {
	eights, fours := split(len(x))
	if eights > 0 {
		expAVX512(&x[0], eights, &expTable[0])
	}
	if fours > eights {
		expAVX2(&x[eights], fours-eights, &expTable[0])
	}
	return fours
}

// logVector applies log to a leading part of x and returns its length.
func logVector(x []float64) int {
	eights, fours := split(len(x))
	if eights > 0 {
		logAVX512(&x[0], eights, &logTable[0])
	}
	if fours > eights {
		logAVX2(&x[eights], fours-eights, &logTable[0])
	}
	return fours
}
