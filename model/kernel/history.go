package kernel

import (
	"bytes"
	"encoding/gob"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/scratch"
)

const (
	// epochClock is how far ∫β may run before the sums are rescaled.
	epochClock = 256
	// faded is the level below which a pair's past is dropped.
	faded = 1e-40
	// batch is how many events share one call of Exp.
	batch = 512
)

// History keeps two decaying sums over each pair's past events s:
//
//	level(t) = Σ exp(−β·(t − s))        age(t) = Σ (t − s)·exp(−β·(t − s))
//
// The excitation is x = β·level, and dx/dβ = level − β·age. Events at one
// instant do not see each other. If β changes between windows, each stretch
// of time decays at the β then in force.
//
// The sums are stored times exp(∫β), so an idle pair costs nothing and an
// event costs one exp. The zero value is ready for use.
type History struct {
	state historyState
	grown []float64
}

type historyState struct {
	Sums   [][2]float64 // by pair: Σ exp(clock(s)) and Σ (s − Origin)·exp(clock(s))
	Live   []int32      // the pairs whose sums are not zero
	Origin float64      // the time at which the clock was 0
	Now    float64
	Clock  float64 // ∫β from Origin to Now
	Shrink float64 // exp(−Clock)
}

// Readings receives, for each event of a window, the sums just before it.
type Readings struct {
	Level, Age []float64
	// Reply is the level of the opposite pair. It is filled only if Opposite
	// gives that pair's number for every pair, or −1 where there is none.
	Reply    []float64
	Opposite []int32
}

// Advance moves through a window on a network with the given number of pairs.
// Windows must follow one another, and must not part events of one instant.
func (h *History) Advance(w events.Window, pairs int, decay float64, out *Readings) {
	s := &h.state
	s.Sums = append(s.Sums, make([][2]float64, max(0, pairs-len(s.Sums)))...)
	count := len(w.Times)
	out.Level, out.Age = scratch.Resize(out.Level, count), scratch.Resize(out.Age, count)
	if out.Opposite != nil {
		out.Reply = scratch.Resize(out.Reply, count)
	}
	for lo := 0; lo < count; {
		h.idle(w.Times[lo], decay)
		hi := min(lo+batch, count)
		if limit := s.Now + epochClock/decay; w.Times[hi-1] > limit {
			for hi = lo + 1; w.Times[hi] <= limit; {
				hi++
			}
		}
		if hi < count && w.Times[hi] == w.Times[hi-1] {
			for hi > lo && w.Times[hi-1] == w.Times[hi] {
				hi--
			}
		}
		if hi == lo {
			lo = h.takeInstant(w, lo, exp(s.Clock), out)
			continue
		}
		h.takeBatch(w, lo, hi, decay, out)
		lo = hi
	}
	h.idle(w.End, decay)
}

// takeBatch takes the events from lo up to hi, over which the clock cannot overflow.
func (h *History) takeBatch(w events.Window, lo, hi int, decay float64, out *Readings) {
	s := &h.state
	times := w.Times[lo:hi]
	h.grown = scratch.Resize(h.grown, len(times))
	grown := h.grown
	tied := clocks(grown, times, s.Clock, decay, s.Now)
	Exp(grown)
	if tied || out.Opposite != nil {
		for e := lo; e < hi; {
			e = h.takeInstant(w, e, grown[e-lo], out)
		}
		return
	}
	job := sumsJob{
		sums: s.Sums, origin: s.Origin, pairs: w.Pairs[lo:hi], ahead: w.Pairs[lo:],
		times: times, grown: grown, levels: out.Level[lo:hi], ages: out.Age[lo:hi],
	}
	if job.run() {
		for e, level := range job.levels {
			if level == 0 {
				s.Live = append(s.Live, job.pairs[e])
			}
		}
	}
}

// takeInstant reads all events at the time of event lo before it adds any of
// them. It returns the first event after them.
func (h *History) takeInstant(w events.Window, lo int, grown float64, out *Readings) int {
	s := &h.state
	since, shrink := w.Times[lo]-s.Origin, 1/grown
	hi := lo
	for ; hi < len(w.Times) && w.Times[hi] == w.Times[lo]; hi++ {
		p := w.Pairs[hi]
		sum := &s.Sums[p]
		out.Level[hi], out.Age[hi] = sum[0]*shrink, (sum[0]*since-sum[1])*shrink
		if out.Opposite != nil {
			out.Reply[hi] = 0
			if q := out.Opposite[p]; q >= 0 {
				out.Reply[hi] = s.Sums[q][0] * shrink
			}
		}
	}
	for _, p := range w.Pairs[lo:hi] {
		sum := &s.Sums[p]
		if sum[0] == 0 {
			s.Live = append(s.Live, p)
		}
		sum[0] += grown
		sum[1] += grown * since
	}
	return hi
}

// idle moves to time t. A rescaling drops every pair without an event in the
// last epoch, so rescalings cost O(1) per event in all.
func (h *History) idle(t, decay float64) {
	s := &h.state
	s.Clock += decay * (t - s.Now)
	s.Now, s.Shrink = t, exp(-s.Clock)
	if s.Clock < epochClock {
		return
	}
	kept := s.Live[:0]
	for _, p := range s.Live {
		level, age := h.At(p)
		s.Sums[p] = [2]float64{}
		if level > faded {
			s.Sums[p] = [2]float64{level, -age}
			kept = append(kept, p)
		}
	}
	s.Live, s.Origin, s.Clock, s.Shrink = kept, t, 0, 1
}

// At returns a pair's sums at the end of the last window.
func (h *History) At(pair int32) (level, age float64) {
	s := &h.state
	if int(pair) >= len(s.Sums) {
		return 0, 0
	}
	sum := &s.Sums[pair]
	return sum[0] * s.Shrink, (sum[0]*(s.Now-s.Origin) - sum[1]) * s.Shrink
}

// Copy makes h hold what other holds, at the cost of their live pairs.
func (h *History) Copy(other *History) {
	sums, live := h.state.Sums, h.state.Live
	// Where many pairs are live, one run through memory is faster than a jump to each.
	if 8*len(other.state.Live) > max(len(sums), len(other.state.Sums)) {
		sums = append(sums[:0], other.state.Sums...)
	} else {
		for _, p := range live {
			sums[p] = [2]float64{}
		}
		sums = append(sums, make([][2]float64, max(0, len(other.state.Sums)-len(sums)))...)
		for _, p := range other.state.Live {
			sums[p] = other.state.Sums[p]
		}
	}
	live = append(live[:0], other.state.Live...)
	h.state = other.state
	h.state.Sums, h.state.Live = sums, live
}

// MarshalBinary saves the history for a checkpoint.
func (h *History) MarshalBinary() ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(&h.state)
	return buffer.Bytes(), err
}

// UnmarshalBinary restores what MarshalBinary saved.
func (h *History) UnmarshalBinary(data []byte) error {
	h.state = historyState{}
	return gob.NewDecoder(bytes.NewReader(data)).Decode(&h.state)
}

// Remaining returns, in dst's memory, exp(−β·(End − t)) for each event of a
// window: the share of its excitation that is still to come at the window's end.
func Remaining(dst []float64, w events.Window, decay float64) []float64 {
	dst = scratch.Resize(dst, len(w.Times))
	for lo := 0; lo < len(dst); lo += batch {
		hi := min(lo+batch, len(dst))
		clocks(dst[lo:hi], w.Times[lo:hi], 0, decay, w.End)
		Exp(dst[lo:hi])
	}
	return dst
}

// Fade returns exp(−β·span) with the bits that Exp gives.
func Fade(decay, span float64) float64 { return exp(-decay * span) }
