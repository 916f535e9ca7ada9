package simulate

import (
	"math"
	"math/bits"
)

// lookahead is how many draws a generator holds.
const lookahead = 256

// generator gives the draws of [math/rand/v2.PCG], which it works out ahead so
// that a caller can look at several before it knows how many it needs.
type generator struct {
	state uint128 // after the last of the draws
	taken int
	// New draws go in after a margin, which receives those not yet taken.
	draws [margin + lookahead]uint64
}

// margin is the most draws that one event needs, besides that of its time.
const margin = 4

func newGenerator(hi, lo uint64) *generator {
	return &generator{state: uint128{hi, lo}, taken: margin + lookahead}
}

// Uint64 implements [math/rand/v2.Source].
func (g *generator) Uint64() uint64 {
	if g.taken == len(g.draws) {
		g.refill()
	}
	g.taken++
	return g.draws[g.taken-1]
}

// peek returns the draws that come next, at least margin of them, and takes none.
func (g *generator) peek() []uint64 {
	if g.taken > lookahead {
		g.refill()
	}
	return g.draws[g.taken:]
}

func (g *generator) refill() {
	copy(g.draws[:margin], g.draws[lookahead:])
	generate(&g.state, (*[lookahead]uint64)(g.draws[margin:]))
	g.taken -= lookahead
}

type uint128 struct{ hi, lo uint64 }

// congruence is the map from x to multiplier·x + increment, modulo 2¹²⁸.
type congruence struct{ multiplier, increment uint128 }

func (c congruence) of(x uint128) uint128 {
	hi, lo := bits.Mul64(x.lo, c.multiplier.lo)
	lo, carry := bits.Add64(lo, c.increment.lo, 0)
	hi, _ = bits.Add64(hi, x.hi*c.multiplier.lo+x.lo*c.multiplier.hi+c.increment.hi, carry)
	return uint128{hi, lo}
}

// steps returns the map that takes PCG's state n draws on.
func steps(n int) congruence {
	one := congruence{uint128{2549297995355413924, 4865540595714422341}, uint128{6364136223846793005, 1442695040888963407}}
	all := one
	for range n - 1 {
		all = congruence{congruence{multiplier: one.multiplier}.of(all.multiplier), one.of(all.increment)}
	}
	return all
}

var oneStep = steps(1)

// scrambler is the multiplier of PCG's output function, DXSM.
const scrambler = 0xda942042e4dd58b5

// generatePlain fills dst with the draws after a state, and moves the state
// past them. It has an AVX-512 twin that gives the same bits.
func generatePlain(state *uint128, dst *[lookahead]uint64) {
	x, step := *state, oneStep
	for i := range dst {
		x = step.of(x)
		hi := (x.hi ^ x.hi>>32) * scrambler
		dst[i] = (hi ^ hi>>48) * (x.lo | 1)
	}
	*state = x
}

// uniform turns a draw into one from [0, 1).
func uniform(random uint64) float64 { return float64(int64(random>>11)) / (1 << 53) }

// openUniforms turns draws into ones from (0, 1).
func openUniforms(dst []float64, draws []uint64) {
	for i, random := range draws[:len(dst)] {
		// This is (⌊random/2¹²⌋ + ½)/2⁵², with no rounding.
		dst[i] = math.Float64frombits(random>>12|1023<<52) - (1 - 0x1p-53)
	}
}
