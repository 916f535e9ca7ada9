//go:build !purego

package simulate

import "golang.org/x/sys/cpu"

var generate = generatePlain

func init() {
	// AVX2 has no 64-bit product, and is no faster than the plain loop.
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		generate = generateVector
	}
}

// lanes is how many consecutive states the assembly moves on together.
const lanes = 32

var (
	laneStep = steps(lanes)
	lastStep = steps(lookahead)
)

func generateVector(state *uint128, dst *[lookahead]uint64) {
	var hi, lo [lanes]uint64
	x := *state
	for lane := range lanes {
		x = oneStep.of(x)
		hi[lane], lo[lane] = x.hi, x.lo
	}
	generateAVX512(&hi, &lo, &laneStep, dst)
	*state = lastStep.of(*state)
}

//go:noescape
func generateAVX512(hi, lo *[lanes]uint64, step *congruence, dst *[lookahead]uint64)
