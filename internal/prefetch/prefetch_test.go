package prefetch

import (
	"math"
	"testing"
)

func TestIndicesOutOfRangeDoNoHarm(*testing.T) {
	indices := []int32{0, 1, -1, math.MaxInt32}
	Entries([]float64(nil), indices)
	Entries([][2]int32{{1, 2}}, indices)
	Entries([]int32{1}, nil)
	Bytes(&[16][]uint8{3: {1}}, []uint8{3, 0, 255, 16}, indices)
}
