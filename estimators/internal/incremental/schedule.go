package incremental

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Errors shrink with the number of events, so work is spaced by factors in it.
const (
	fitGrowth    = 1.25
	steadyGrowth = 2 // between fits, once the communities are settled
	refitGrowth  = 1.15
	// cheap is the size of a fit that need not wait until reading has paid for it.
	cheap = 200_000
)

// schedule spreads fits so that they cost a bounded share of the reading. It
// counts events and nodes, and so does not depend on the unit of time.
type schedule struct {
	Events int
	Fits   int
	// Credit is the work of reading since the last fit, and Cost the size of that fit.
	Credit, Cost int
	// What the last fit found, and on how many nodes.
	Settled bool
	Nodes   int
	// What had been read at the last fit or refit, fit, and search.
	FitTime                              float64
	RefitEvents, FitEvents, SearchEvents int
}

func (s *schedule) grown(since int, factor float64) bool {
	return s.Events > since && float64(s.Events) >= factor*float64(since)
}

// fitDue reports whether to fit now: soon after the events have grown or an
// unfamiliar step has come, and otherwise whenever reading has paid for it well.
func (s *schedule) fitDue(steady, unfamiliar bool) bool {
	switch {
	case s.Fits == 0:
		return s.Events > 0
	case s.Credit >= 16*s.Cost:
		return true
	case steady:
		return s.grown(s.FitEvents, steadyGrowth) && s.Credit+cheap >= s.Cost
	}
	return (unfamiliar || s.grown(s.FitEvents, fitGrowth)) && 4*s.Credit+cheap >= s.Cost
}

func (s *schedule) refitDue(pairs int) bool {
	return s.grown(s.RefitEvents, refitGrowth) && s.Events-s.RefitEvents+cheap >= 4*pairs
}

// searchDue reports whether the events have doubled since the last search,
// and are not so few beside the pairs that a search is wasted.
func (s *schedule) searchDue(pairs int) bool {
	return s.Fits == 0 || s.grown(s.SearchEvents, 2) && 8*s.Events >= pairs
}

// unfamiliar reports that a window lies partly in a step of which the last fit
// had seen less than half as much, so that its rates there are rough.
func (s *schedule) unfamiliar(spec model.Spec, w events.Window) bool {
	if spec.Steps == 1 {
		return false
	}
	seen, now := spec.Exposure(nil, 0, s.FitTime), spec.Exposure(nil, 0, w.End)
	for h, within := range spec.Exposure(nil, w.Start, w.End) {
		if within > 1e-9*spec.StepLength && now[h] > (2+1e-9)*seen[h] {
			return true
		}
	}
	return false
}

func (s *schedule) fitted(now float64, cost int, searched bool) {
	s.Fits, s.Credit, s.Cost = s.Fits+1, 0, max(cost, 1)
	s.FitTime, s.FitEvents, s.RefitEvents = now, s.Events, s.Events
	if searched {
		s.SearchEvents = s.Events
	}
}
