package prefetch

import (
	"math"
	"testing"
)

func TestIndicesOutOfRangeDoNoHarm(t *testing.T) {
	indices := []int32{0, 1, -1, math.MaxInt32}
	Entries([]float64(nil), indices)
	pairs, tables := [][2]int32{{1, 2}}, [16][]uint8{3: {1}}
	Entries(pairs, indices)
	Entries([]int32{1}, nil)
	Bytes(&tables, []uint8{3, 0, 255, 16}, indices)
	if pairs[0] != [2]int32{1, 2} || tables[3][0] != 1 {
		t.Errorf("the tables have changed to %v and %v", pairs, tables)
	}
}
