package online

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/prefetch"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// window is the window at hand, with what both the evidence and the gradient need of it.
type window struct {
	events.Window
	ends    [][2]int32 // by event: the rows of its sender and receiver
	parts   []part
	carried bool // whether the pending sums have moved to its end
	excitation
}

// part is a run of events that are in one step of the baseline.
type part struct{ step, lo, hi int }

// excitation is a window as seen at one decay.
type excitation struct {
	decay float64
	kernel.Readings
	remaining []float64 // by event: the share of its excitation that outlasts the window
}

// read moves a history through a window.
func (x *excitation) read(history *kernel.History, w events.Window, pairs int, decay float64) {
	x.decay = decay
	history.Advance(w, pairs, decay, &x.Readings)
	x.remaining = kernel.Remaining(x.remaining, w, decay)
}

// open makes w the window at hand.
func (s *state) open(w events.Window) {
	if s.truncated != nil {
		w = s.truncated.trim(w)
	}
	at := &s.window
	at.Window, at.ends, at.parts = w, scratch.Resize(at.ends, len(w.Pairs)), at.parts[:0]
	at.carried, s.dense.current, s.counts.current = false, false, false
	lo := 0
	for step, piece := range s.Parts(w) {
		hi := lo + len(piece.Pairs)
		prefetch.Entries(s.ends, w.Pairs[hi:min(hi+len(piece.Pairs), len(w.Pairs))])
		byEvent, byPair := at.ends[lo:hi][:len(piece.Pairs)], s.ends
		for e, pair := range piece.Pairs {
			byEvent[e] = byPair[pair]
		}
		at.parts, lo = append(at.parts, part{step, lo, hi}), hi
	}
	s.exposure = s.Exposure(s.exposure, w.Start, w.End)
	if s.carries() {
		at.read(&s.pending.history.present, w, s.Pairs(), s.Decay)
	} else if s.truncated != nil {
		s.truncated.begin(w.Start, s.Decay)
		s.truncated.sumByNode(s)
		s.truncated.read(at, s.Decay)
		// This adds the offset to x = β·level, and leaves x′ = level − β·age as it is.
		floats.AddConst(s.rules.excitationOffset/s.Decay, at.Level)
		floats.AddConst(s.rules.excitationOffset/s.Decay/s.Decay, at.Age)
	}
}

// carries reports whether pending sums are carried from window to window. A
// truncated history works them out afresh.
func (s *state) carries() bool { return s.pending != nil && s.truncated == nil }

// carry fades the pending sums to the window's end, and reports whether the
// caller must add its events to them. Only the first call for a window does so,
// and τ must then have its final value.
func (s *state) carry() bool {
	w := &s.window
	carry := s.carries() && !w.carried
	if w.carried = true; carry {
		s.pending.pass(w)
	}
	return carry
}

// close leaves the window at hand.
func (s *state) close() {
	if s.carries() {
		if s.carry() {
			for _, p := range s.window.parts {
				s.pending.add(&s.window, s.responsibilities(p))
			}
		}
		s.pending.history.leave(s.window.Window, s.window.decay)
	}
	s.window.Window = events.Window{}
}

// responsibility is the probability that an event is in block (k, l): τ_ik·τ_jl.
type responsibility struct {
	event  int32
	k, l   int16
	weight float64
}

// responsibilities returns those of a part's events that are not 0.
func (s *state) responsibilities(p part) []responsibility {
	s.weighted, s.uncertain = scratch.Resize(s.weighted, p.hi-p.lo), scratch.Resize(s.uncertain, p.hi-p.lo)
	count := certainResponsibilities(s.weighted, s.uncertain, s.window.ends[:p.hi], s.labels)
	return s.withUncertain(count, s.uncertain[:p.hi-p.lo-count])
}

// withUncertain keeps count responsibilities, and adds those of some events that have an uncertain end.
func (s *state) withUncertain(count int, events []int32) []responsibility {
	s.weighted = s.weighted[:count]
	for _, event := range events {
		s.weighted = s.appendUncertain(s.weighted, event)
	}
	return s.weighted
}

// certainResponsibilities is [certainTerms] for events with both ends certain.
func certainResponsibilities(weighted []responsibility, others []int32, ends [][2]int32, labels []int8) (count int) {
	listed := 0
	for e := len(ends) - len(weighted); e < len(ends); e++ {
		if k, l := labels[ends[e][sender]], labels[ends[e][receiver]]; k|l >= 0 {
			weighted[count] = responsibility{int32(e), int16(k), int16(l), 1}
			count++
		} else {
			others[listed] = int32(e)
			listed++
		}
	}
	return count
}

// appendUncertain appends the responsibilities of an event that has an uncertain end.
func (s *state) appendUncertain(weighted []responsibility, event int32) []responsibility {
	i, j := int(s.window.ends[event][sender]), int(s.window.ends[event][receiver])
	lowK, highK := s.support(s.labels[i])
	lowL, highL := s.support(s.labels[j])
	for k := lowK; k < highK; k++ {
		sends := s.membership[k*s.stride+i]
		for l := lowL; l < highL && sends > 0; l++ {
			if receives := s.membership[l*s.stride+j]; receives > 0 {
				weighted = append(weighted, responsibility{event, int16(k), int16(l), sends * receives})
			}
		}
	}
	return weighted
}

// support returns the range of communities that a node with a label may be in.
func (s *state) support(label int8) (low, high int) {
	if label == uncertain {
		return 0, s.K
	}
	return int(label), int(label) + 1
}
