// Package stamp reads times, written as numbers or dates, without losing
// precision. A [Parser] takes the values of one column, learns their spelling
// as it goes, and says so when a value can be read in two ways.
package stamp

import (
	"math"
	"math/big"
)

// Stamp is the number Hi + Lo, where Hi is the nearest float64. It holds about
// 31 digits, so Unix nanoseconds are exact. A date is its Unix seconds.
//
// The explicit float64 conversions below forbid fused multiply-adds, so that
// every CPU gives the same bits.
type Stamp struct{ Hi, Lo float64 }

// sum returns a + b exactly.
func sum(a, b float64) Stamp {
	hi := a + b
	fromB := hi - a
	return Stamp{hi, (a - (hi - fromB)) + (b - fromB)}
}

// Less reports whether s is before t.
func (s Stamp) Less(t Stamp) bool { return s.Hi < t.Hi || s.Hi == t.Hi && s.Lo < t.Lo }

// Add returns s + t.
func (s Stamp) Add(t Stamp) Stamp {
	high := sum(s.Hi, t.Hi)
	return sum(high.Hi, high.Lo+(s.Lo+t.Lo))
}

// Sub returns s − t.
func (s Stamp) Sub(t Stamp) Stamp {
	if t == (Stamp{}) {
		return s
	}
	return s.Add(Stamp{-t.Hi, -t.Lo})
}

// Scale returns s × times / over.
func (s Stamp) Scale(times, over float64) Stamp {
	if times == over {
		return s
	}
	hi := float64(s.Hi * times)
	return quotient(hi, math.FMA(s.Hi, times, -hi)+float64(s.Lo*times), over)
}

// quotient returns (hi + lo) / over.
func quotient(hi, lo, over float64) Stamp {
	q := hi / over
	return sum(q, (math.FMA(-q, over, hi)+lo)/over)
}

// Rat returns the value of s, which must be finite.
func (s Stamp) Rat() *big.Rat {
	hi := new(big.Rat).SetFloat64(s.Hi)
	return hi.Add(hi, new(big.Rat).SetFloat64(s.Lo))
}

func fromRat(r *big.Rat) Stamp {
	hi, _ := r.Float64()
	lo, _ := r.Sub(r, new(big.Rat).SetFloat64(hi)).Float64()
	return Stamp{hi, lo}
}

// maxDigits is the most decimal digits that always fit a uint64.
const maxDigits = 19

// decimal returns digits / 10^places, for at most maxDigits of each.
func decimal(digits uint64, places int) Stamp {
	for places > 0 && digits%10 == 0 { // so that 1.1 and 1.10 give the same bits
		digits, places = digits/10, places-1
	}
	hi := float64(digits)
	lo := float64(int64(digits - uint64(hi)))
	if places == 0 {
		return Stamp{hi, lo}
	}
	return quotient(hi, lo, math.Pow10(places))
}
