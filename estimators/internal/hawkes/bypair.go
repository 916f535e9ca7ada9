package hawkes

import (
	"math"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	chunkSize = 1024    // events that share one call of Exp or Log
	pieceSize = 1 << 14 // the fewest events worth a goroutine
	maxPieces = 64
)

// eventsByPair holds a log's events pair by pair.
type eventsByPair struct {
	network  *events.Network
	end      float64
	exposure []float64
	workers  int

	start  []int // by pair
	times  []float64
	steps  []uint16
	pieces []int32 // the first pair of each piece of parallel work, and then the number of pairs

	drawn []int32 // by pair: if set, its block, whatever the memberships

	// The last walk leaves each event's level and each pair's ∫x dt.
	levels       []float32
	compensators []float64
	// If set, walks keeps each piece's last walk, for another at the same decay.
	walks []keptWalk
}

type keptWalk struct {
	decay  float64
	chunks []chunk
}

func newEventsByPair(log *events.Log, spec model.Spec, workers int) *eventsByPair {
	whole, size := log.Window(), len(log.Times)
	stretches := make([][]events.Window, max(1, min(workers, size/(16*log.Network.Pairs()+pieceSize))))
	for at := range stretches {
		stretches[at] = []events.Window{whole.Slice(size*at/len(stretches), size*(at+1)/len(stretches))}
	}
	return group(log.Network, spec, log.End, stretches, workers)
}

// group sorts a stream by pair. Each lane counts, and then places, the events of one stretch of windows.
func group(network *events.Network, spec model.Spec, end float64, stretches [][]events.Window, workers int) *eventsByPair {
	pairs, lanes := network.Pairs(), make([][]int, len(stretches))
	t := &eventsByPair{network: network, end: end, exposure: spec.Exposure(nil, 0, end), workers: workers, start: make([]int, pairs+1)}
	parallel.Each(workers, len(lanes), func(lane int) {
		counts := make([]int, pairs)
		for _, w := range stretches[lane] {
			for _, pair := range w.Pairs {
				counts[pair]++
			}
		}
		lanes[lane] = counts
	})
	for pair := range pairs {
		next := t.start[pair]
		for _, counts := range lanes {
			counts[pair], next = next, next+counts[pair]
		}
		t.start[pair+1] = next
	}
	t.times, t.steps = make([]float64, t.start[pairs]), make([]uint16, t.start[pairs])
	parallel.Each(workers, len(lanes), func(lane int) {
		for _, w := range stretches[lane] {
			for step, part := range spec.Parts(w) {
				t.place(part, uint16(step), lanes[lane])
			}
		}
	})
	t.prepare()
	return t
}

// place puts the events of one step at their pairs' next places.
func (t *eventsByPair) place(part events.Window, step uint16, next []int) {
	times, steps, given := t.times, t.steps, part.Times[:len(part.Pairs)]
	for e, pair := range part.Pairs {
		at := next[pair]
		if times[at], next[pair] = given[e], at+1; step > 0 {
			steps[at] = step
		}
	}
}

func (t *eventsByPair) prepare() {
	pairs := t.network.Pairs()
	t.levels, t.compensators = make([]float32, len(t.times)), make([]float64, pairs)
	size := max(pieceSize, (len(t.times)+pairs)/maxPieces)
	t.pieces = []int32{0}
	for pair := range pairs {
		if pair+t.start[pair] >= size*len(t.pieces) {
			t.pieces = append(t.pieces, int32(pair))
		}
	}
	t.pieces = append(t.pieces, int32(pairs))
}

// sample returns evenly spaced pairs that hold about the given amount of events and pairs.
func (t *eventsByPair) sample(size int) *eventsByPair {
	stride := (len(t.times) + t.network.Pairs()) / size
	if stride < 2 {
		return t
	}
	var pairs []int32
	for pair := 0; pair < t.network.Pairs(); pair += stride {
		pairs = append(pairs, int32(pair))
	}
	return t.only(pairs)
}

// only returns the events of some pairs, on the network of those pairs.
func (t *eventsByPair) only(pairs []int32) *eventsByPair {
	size := 0
	for _, pair := range pairs {
		size += t.start[pair+1] - t.start[pair]
	}
	net := &events.Network{Nodes: t.network.Nodes, Undirected: t.network.Undirected}
	s := &eventsByPair{network: net, end: t.end, exposure: t.exposure, workers: t.workers,
		start: make([]int, 1, len(pairs)+1), times: make([]float64, 0, size), steps: make([]uint16, 0, size)}
	for _, pair := range pairs {
		lo, hi := t.start[pair], t.start[pair+1]
		net.Senders, net.Receivers = append(net.Senders, t.network.Senders[pair]), append(net.Receivers, t.network.Receivers[pair])
		s.times, s.steps = append(s.times, t.times[lo:hi]...), append(s.steps, t.steps[lo:hi]...)
		s.start = append(s.start, len(s.times))
	}
	s.prepare()
	return s
}

// chunk holds the decaying sums before each event of some whole pairs.
type chunk struct {
	levels, ages []float64
	slopes       []float64 // by pair: the slope of ∫x dt in the decay
}

// walk goes through one piece at a decay, and visits each chunk of pairs from lo up to hi.
func (t *eventsByPair) walk(piece int, decay float64, c *chunk, visit func(lo, hi int32, c *chunk)) {
	known := t.walks != nil && t.walks[piece].decay == decay
	for at, lo, last := 0, t.pieces[piece], t.pieces[piece+1]; lo < last; at++ {
		hi := lo + 1
		for hi < last && hi-lo < chunkSize && t.start[hi+1]-t.start[lo] <= chunkSize {
			hi++
		}
		if t.walks != nil {
			kept := &t.walks[piece]
			kept.decay, c = decay, &search.Widen(&kept.chunks, at+1)[at]
		}
		if !known {
			t.excite(lo, hi, decay, c)
		}
		visit(lo, hi, c)
		lo = hi
	}
}

// excite works out the sums of the pairs from lo up to hi. The events go through
// one loop, in which a fading of 0 ends each pair, since the end of a loop for each cannot be predicted.
func (t *eventsByPair) excite(lo, hi int32, decay float64, c *chunk) {
	base, start := t.start[lo], t.start[lo:hi+1]
	times := t.times[base:t.start[hi]]
	c.levels, c.ages, c.slopes = scratch.Resize(c.levels, len(times)), scratch.Resize(c.ages, len(times)), scratch.Resize(c.slopes, int(hi-lo))
	// Until it is read, an event's age holds the gap from it to the next one, and its level the
	// fading over that gap. Likewise a pair's slope holds the fading from its last event to the end.
	levels, ages, slopes := c.levels, c.ages, c.slopes
	if len(times) > 0 {
		floats.SubTo(ages[:len(times)-1], times[1:], times[:len(times)-1])
	}
	for pair := range slopes {
		if slopes[pair] = 0; start[pair] < start[pair+1] {
			last := start[pair+1] - 1 - base
			ages[last], slopes[pair] = 0, decay*(times[last]-t.end)
		}
	}
	kernel.Exp(floats.ScaleTo(levels, -decay, ages))
	kernel.Exp(slopes)
	for _, end := range start[1:] {
		if end > base {
			levels[end-1-base], ages[end-1-base] = 0, 1
		}
	}
	accumulate(levels, ages, t.levels[base:])
	for pair, fade := range slopes {
		first, last := start[pair]-base, start[pair+1]-1-base
		var sum, age float64
		if last >= first {
			sum, age = levels[last]+1, ages[last]
			for e := last; e > first && times[e-1] == times[last]; e-- {
				sum++
			}
			sum, age = faded(sum, age, t.end-times[last], fade)
		}
		t.compensators[int(lo)+pair], slopes[pair] = float64(last+1-first)-sum, age
	}
}

// accumulate replaces the fading and the gap after each event by the level and the age before it.
func accumulate(levels, ages []float64, stored []float32) {
	ages, stored = ages[:len(levels)], stored[:len(levels)]
	var level, age, sum float64 // sum also counts the events of the instant in hand
	for e, fade := range levels {
		gap := ages[e]
		levels[e], ages[e], stored[e] = level, age, float32(level)
		if sum++; gap > 0 {
			sum, age = faded(sum, age, gap, fade)
			level = sum
		}
	}
}

// faded returns a level and an age after a gap.
func faded(level, age, gap, fade float64) (float64, float64) {
	// Subnormal numbers are slow, so a fading below 1e-30 counts as 0. A mask spares a branch.
	bits := math.Float64bits(fade)
	fade = math.Float64frombits(bits & uint64(int64(math.Float64bits(1e-30)-1-bits)>>63))
	return level * fade, (age + level*gap) * fade
}
