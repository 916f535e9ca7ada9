package simulate

import (
	"math"
	"math/bits"

	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// alias draws an index in proportion to its weight in O(1), by Walker's method.
type alias []aliasCell

type aliasCell struct {
	keep    uint64 // the cell gives choices[0] with probability keep / 2⁶⁴
	choices [2]int32
}

func newAlias(weights []float64) alias {
	table, scaled := make(alias, len(weights)), make([]float64, len(weights))
	total := floats.Sum(weights)
	if total == 0 {
		return table
	}
	// Rounding can leave a cell unpaired. It must then not give an index of weight 0.
	heaviest := int32(floats.MaxIdx(weights))
	var light, heavy []int32
	for i, weight := range weights {
		table[i].choices = [2]int32{heaviest, heaviest}
		if weight > 0 {
			table[i].choices = [2]int32{int32(i), int32(i)}
		}
		if scaled[i] = weight / total * float64(len(weights)); scaled[i] < 1 {
			light = append(light, int32(i))
		} else {
			heavy = append(heavy, int32(i))
		}
	}
	for len(light) > 0 && len(heavy) > 0 {
		i, j := light[len(light)-1], heavy[len(heavy)-1]
		light = light[:len(light)-1]
		table[i] = aliasCell{uint64(scaled[i] * (1 << 64)), [2]int32{i, j}}
		if scaled[j] -= 1 - scaled[i]; scaled[j] < 1 {
			light, heavy, scaled[j] = append(light, j), heavy[:len(heavy)-1], max(scaled[j], 0)
		}
	}
	return table
}

func (a alias) draw(random uint64) int32 {
	at, rest := bits.Mul64(random, uint64(len(a)))
	cell := &a[at]
	_, kept := bits.Sub64(rest, cell.keep, 0)
	return cell.choices[(1-kept)&1]
}

// below draws an index below n.
func below(random uint64, n int) int {
	at, _ := bits.Mul64(random, uint64(n))
	return int(at)
}

// offspringTable draws a Poisson count with a mean below 1. Entry n is P(count ≤ n)·2⁶⁴.
type offspringTable [mostChildren]uint64

// mostChildren bounds a count: so many are less likely than 2⁻⁶⁰.
const mostChildren = 20

func newOffspringTable(mean float64) offspringTable {
	var table offspringTable
	term, total := kernel.Fade(mean, 1), 0.0
	for n := range table {
		table[n] = math.MaxUint64
		if total += term; total < 1 && n < len(table)-1 {
			table[n] = uint64(total * (1 << 64))
		}
		term *= mean / float64(n+1)
	}
	return table
}

func (l *offspringTable) draw(random uint64) int {
	// The usual counts are found without a branch, which could not be predicted.
	_, one := bits.Sub64(l[0], random, 0)
	_, two := bits.Sub64(l[1], random, 0)
	n := int(one + two)
	for random > l[n] {
		n++
	}
	return n
}
