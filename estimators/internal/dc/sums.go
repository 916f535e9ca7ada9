package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/model/kernel"
)

// leastLevel is added to each level as it decays, since subnormal numbers are slow.
const leastLevel = 1e-20

// decayingSums keeps the level Σ exp(−β·(t − s)) at every decay, for the one or two
// sides of each slot: a pair and its opposite, or what a node sends and receives. A slot
// decays only when it is visited. The exported fields are its state in a checkpoint.
type decayingSums struct {
	Sides int
	// Values holds for each slot the time of its last visit, and then for each side the
	// events at that time and the levels just before it.
	Values []float64

	fades []float64
}

// visit is one event, as one slot sees it.
type visit struct {
	slot, side int32
	time       float64
	// The levels just before the event go into one lane of out: those of its side, and then of the other.
	out  []lanes
	lane uint
}

func (s *decayingSums) stride(rungs int) int { return 1 + s.Sides*(1+rungs) }

// take makes visits in the order of time, and uses them up. Events at one instant do not see each other.
func (s *decayingSums) take(visits []visit, slots int, decays []float64) {
	D, stride := len(decays), s.stride(len(decays))
	values := search.Widen(&s.Values, slots*stride)
	s.fades = slices.Grow(s.fades[:0], len(visits)*D)[:len(visits)*D]
	// This loop is kept short so that many of its cache misses overlap. It leaves the time elapsed.
	for at := range visits {
		v := &visits[at]
		last := &values[int(v.slot)*stride]
		v.time, *last = v.time-*last, v.time
	}
	for at := range visits {
		fades, elapsed := s.fades[at*D:][:D], visits[at].time
		for d, decay := range decays {
			fades[d] = -decay * elapsed
		}
	}
	kernel.Exp(s.fades)
	for at := range visits {
		v, fades := &visits[at], s.fades[at*D:][:D]
		slot := values[int(v.slot)*stride+1:][:stride-1]
		for place := range s.Sides {
			side := slot[(place^int(v.side))*(1+D):]
			levels, out, lane, events := side[1:][:len(fades)], v.out[place*D:][:len(fades)], v.lane%laneCount, 0.0
			if v.time > 0 {
				events, side[0] = side[0], 0
			}
			for d, fade := range fades {
				level := (levels[d]+events)*fade + leastLevel
				levels[d], out[d][lane] = level, float32(level)
			}
		}
		slot[int(v.side)*(1+D)]++
	}
}

// levels calls use with the levels at a time, by rung, of each side of each slot.
func (s *decayingSums) levels(now float64, decays []float64, use func(slot, side int, levels []float64)) {
	const slotsAtOnce = 256
	D, stride := len(decays), s.stride(len(decays))
	levels, first := make([]float64, D), 0
	for run := range slices.Chunk(s.Values, slotsAtOnce*stride) {
		s.fades = s.fades[:0]
		for at := 0; at < len(run); at += stride {
			for _, decay := range decays {
				s.fades = append(s.fades, decay*(run[at]-now))
			}
		}
		kernel.Exp(s.fades)
		for slot := range len(run) / stride {
			for side := range s.Sides {
				sums := run[slot*stride+1+side*(1+D):]
				for d, fade := range s.fades[slot*D:][:D] {
					levels[d] = (sums[0] + sums[1+d]) * fade
				}
				use(first+slot, side, levels)
			}
		}
		first += slotsAtOnce
	}
}
