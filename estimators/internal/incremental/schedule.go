package incremental

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// schedule spreads fits so that they cost a bounded share of the reading. It
// counts events and nodes, and so does not depend on the unit of time.
type schedule struct {
	Events int
	Fits   int
	// Credit is the work of reading since the last fit, and Cost the size of that fit.
	Credit, Cost int
	// What had been read at the last fit, and at the last search.
	FitTime                 float64
	FitEvents, SearchEvents int
}

// due reports whether to fit now: soon after the events have grown or an
// unfamiliar step has come, and otherwise whenever reading has paid for it.
func (s *schedule) due(unfamiliar bool) bool {
	grown := float64(s.Events) >= growth*float64(s.FitEvents) && s.Events > s.FitEvents
	if s.Fits == 0 {
		return grown
	}
	return (grown || unfamiliar) && 16*s.Credit >= s.Cost || s.Credit >= 8*s.Cost
}

// searchDue reports whether the events have doubled since the last search,
// and are not so few beside the pairs that a search is wasted.
func (s *schedule) searchDue(pairs int) bool {
	return s.Fits == 0 || s.Events >= 2*s.SearchEvents && 8*s.Events >= pairs && s.Events > s.SearchEvents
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
	s.Fits, s.Credit, s.Cost, s.FitTime, s.FitEvents = s.Fits+1, 0, max(cost, 1), now, s.Events
	if searched {
		s.SearchEvents = s.Events
	}
}
