package online

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
)

// window is the window at hand, with what both the evidence and the gradient need of it.
type window struct {
	events.Window
	ends  [][2]int32 // by event: the rows of its sender and receiver
	parts []part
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
	at := &s.window
	at.Window, at.ends, at.parts = w, resize(at.ends, len(w.Pairs)), at.parts[:0]
	for e, pair := range w.Pairs {
		at.ends[e] = s.ends[pair]
	}
	lo := 0
	for step, piece := range s.Parts(w) {
		at.parts = append(at.parts, part{step, lo, lo + len(piece.Times)})
		lo += len(piece.Times)
	}
	s.exposure = s.Exposure(s.exposure, w.Start, w.End)
	if s.pending != nil {
		at.read(&s.pending.present, w, s.Pairs(), s.Decay)
	}
}

// close leaves the window at hand.
func (s *state) close() {
	if s.pending != nil {
		s.pending.pass(&s.window)
		for _, p := range s.window.parts {
			s.pending.add(&s.window, s.split(p))
		}
	}
	s.window.Window = events.Window{}
}

// share is the part of an event that falls to block (k, l): τ_ik·τ_jl.
type share struct {
	event  int32
	k, l   int16
	weight float64
}

// split returns the shares of a part's events that are not 0.
func (s *state) split(p part) []share {
	shares, labels := s.shares[:0], s.labels
	for e, ends := range s.window.ends[p.lo:p.hi] {
		event, k, l := int32(p.lo+e), labels[ends[sender]], labels[ends[receiver]]
		if k|l >= 0 {
			shares = append(shares, share{event, int16(k), int16(l), 1})
			continue
		}
		lowK, highK := s.support(k)
		lowL, highL := s.support(l)
		for k := lowK; k < highK; k++ {
			sends := s.membership[k*s.stride+int(ends[sender])]
			for l := lowL; l < highL && sends > 0; l++ {
				if receives := s.membership[l*s.stride+int(ends[receiver])]; receives > 0 {
					shares = append(shares, share{event, int16(k), int16(l), sends * receives})
				}
			}
		}
	}
	s.shares = shares
	return shares
}

// support returns the range of communities that a node with a label may be in.
func (s *state) support(label int8) (low, high int) {
	if label == uncertain {
		return 0, s.K
	}
	return int(label), int(label) + 1
}
