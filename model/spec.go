package model

import (
	"fmt"
	"iter"
	"math"
	"sort"

	"github.com/netpp/netpp/events"
)

// Limits on the size of a model.
const (
	MaxK     = 64
	maxSteps = 1000
)

// Spec is a model without its values.
type Spec struct {
	Kind Kind
	// K is the number of communities. Estimators that can choose it take 0.
	K int
	// Steps is H, the number of steps in the baseline's cycle; at least 1.
	Steps int
	// StepLength is the length of each step. It is not used with one step.
	StepLength float64
}

// Check reports what is wrong with the spec.
func (s Spec) Check() error {
	if err := s.Kind.check(); err != nil {
		return err
	}
	switch {
	case s.K < 0 || s.K > MaxK:
		return fmt.Errorf("the number of communities must be from 1 to %d, got %d", MaxK, s.K)
	case s.Steps < 1 || s.Steps > maxSteps:
		return fmt.Errorf("the number of steps must be from 1 to %d, got %d", maxSteps, s.Steps)
	case s.Steps > 1 && !s.Kind.Cycles():
		return fmt.Errorf("%s has one step, got %d; use inhom-%s", s.Kind, s.Steps, s.Kind)
	case s.Steps > 1 && (!(s.StepLength > 0) || math.IsInf(s.StepLength, 0)):
		return fmt.Errorf("with %d steps the step length must be above 0, got %g", s.Steps, s.StepLength)
	}
	return nil
}

// Step returns h(t) = floor(t / StepLength) mod Steps.
func (s Spec) Step(t float64) int {
	if s.Steps == 1 {
		return 0
	}
	return int(uint64(t/s.StepLength) % uint64(s.Steps))
}

// Exposure returns, in dst's memory, how much of [from, to) lies in each step.
func (s Spec) Exposure(dst []float64, from, to float64) []float64 {
	if s.Steps == 1 {
		return append(dst[:0], to-from)
	}
	dst = dst[:0]
	cycle := float64(s.Steps) * s.StepLength
	first, last := math.Floor(from/cycle), math.Floor(to/cycle)
	for h := range s.Steps {
		within := func(t float64) float64 { return min(max(t-float64(h)*s.StepLength, 0), s.StepLength) }
		dst = append(dst, max(0, (last-first)*s.StepLength+within(to-last*cycle)-within(from-first*cycle)))
	}
	return dst
}

// partSize keeps the per-event scratch arrays of a part in the fastest caches.
const partSize = 1024

// Parts cuts a window into consecutive windows of modest size, each with the
// step that all its events are in. Events of one instant stay together. A
// window without events is its own single part.
func (s Spec) Parts(w events.Window) iter.Seq2[int, events.Window] {
	return func(yield func(int, events.Window) bool) {
		if len(w.Times) == 0 {
			yield(s.Step(w.Start), w)
			return
		}
		for rest := w; len(rest.Times) > 0; {
			times := rest.Times
			n := min(partSize, len(times))
			if s.Steps > 1 {
				if tick := math.Floor(times[0] / s.StepLength); math.Floor(times[n-1]/s.StepLength) > tick {
					n = sort.Search(n, func(e int) bool { return math.Floor(times[e]/s.StepLength) > tick })
				}
			}
			for n < len(times) && times[n] == times[n-1] {
				n++
			}
			part := rest.Slice(0, n)
			if rest = rest.Slice(n, len(times)); len(rest.Times) > 0 {
				part.End, part.Last, rest.Start = times[n], false, times[n]
			}
			if !yield(s.Step(times[0]), part) {
				return
			}
		}
	}
}
