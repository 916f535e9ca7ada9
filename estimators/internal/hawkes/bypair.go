package hawkes

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/parallel"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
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
	for lo, last := t.pieces[piece], t.pieces[piece+1]; lo < last; {
		hi := lo + 1
		for hi < last && hi-lo < chunkSize && t.start[hi+1]-t.start[lo] <= chunkSize {
			hi++
		}
		t.excite(lo, hi, decay, c)
		visit(lo, hi, c)
		lo = hi
	}
}

func (t *eventsByPair) excite(lo, hi int32, decay float64, c *chunk) {
	base := t.start[lo]
	times := t.times[base:t.start[hi]]
	c.levels, c.ages = slices.Grow(c.levels[:0], len(times))[:len(times)], slices.Grow(c.ages[:0], len(times))[:len(times)]
	// Until it is read, an event's level holds the fading from it to the next one, or to the end.
	levels, ages := c.levels, c.ages
	for e := 1; e < len(times); e++ {
		levels[e-1] = decay * (times[e-1] - times[e])
	}
	for pair := lo; pair < hi; pair++ {
		if last := t.start[pair+1] - 1; last >= t.start[pair] {
			levels[last-base] = decay * (t.times[last] - t.end)
		}
	}
	kernel.Exp(levels)
	c.slopes = c.slopes[:0]
	for pair := lo; pair < hi; pair++ {
		first, end := t.start[pair]-base, t.start[pair+1]-base
		sum, age := accumulate(levels[first:end], ages[first:end], t.levels[base+first:], times[first:end], t.end)
		t.compensators[pair], c.slopes = float64(end-first)-sum, append(c.slopes, age)
	}
}

// accumulate replaces the fading after each of a pair's events by the sums
// before it, and returns the sums at the end.
func accumulate(levels, ages []float64, stored []float32, times []float64, end float64) (sum, age float64) {
	ages, stored, times = ages[:len(levels)], stored[:len(levels)], times[:len(levels)]
	level := 0.0 // sum also counts the events of the instant in hand
	for e, fade := range levels {
		next := end
		if e+1 < len(times) {
			next = times[e+1]
		}
		levels[e], ages[e], stored[e] = level, age, float32(level)
		sum++
		if gap := next - times[e]; gap > 0 {
			if fade < 1e-30 {
				fade = 0 // subnormal numbers are slow
			}
			age, sum = (age+sum*gap)*fade, sum*fade
			level = sum
		}
	}
	return sum, age
}
