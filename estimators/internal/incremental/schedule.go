package incremental

import (
	"math"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Errors shrink with the number of events, so work is spaced by factors in it.
const (
	fitGrowth    = 1.25
	steadyGrowth = 2 // between fits, once the communities are settled
	refitGrowth  = 1.15
	// Just above the threshold of detection, a few more events tell much more of the communities.
	faintGrowth = 1.04
	// certaintyStep, at the pace of the last fit, is what the next should gain. The pace slows, so it gains a little less.
	certaintyStep = 0.05
	// A search that found nothing better than the communities in hand is repeated less soon.
	searchGrowth, confirmedGrowth = 2.0, 8.0
	// A comparison of models costs several searches.
	comparisonGrowth = 4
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
	// What the last fit found, and on how many nodes. Sure says that a later fit could change few labels.
	Settled, Sure bool
	// Confirmed is that of the last search.
	Confirmed bool
	Certainty float64
	Nodes     int
	// What had been read at the last fit or refit, fit, and search.
	FitTime                              float64
	RefitEvents, FitEvents, SearchEvents int
	ComparedEvents                       int
	// Growth, if set, is the factor in the events at which the next fit is due, whatever it costs.
	Growth float64
}

func (s *schedule) grown(since int, factor float64) bool {
	return s.Events > since && float64(s.Events) >= factor*float64(since)
}

// coasting reports that a fit is dear and could change few labels.
func (s *schedule) coasting() bool { return s.Sure && s.Cost > cheap }

// fitDue reports whether to fit now: soon after the events have grown or an
// unfamiliar step has come, and otherwise whenever reading has paid for it well.
// Steady says that only events have come since the last fit.
func (s *schedule) fitDue(steady, unfamiliar bool) bool {
	switch {
	case s.Fits == 0:
		return s.Events > 0
	case s.Credit >= 16*s.Cost || s.Growth > 0 && s.grown(s.FitEvents, s.Growth):
		return true
	case s.Growth > 0 && !unfamiliar:
		return false
	case steady && s.Settled:
		return s.grown(s.FitEvents, steadyGrowth) && s.Credit+cheap >= s.Cost
	}
	growth := fitGrowth
	if steady && s.coasting() {
		growth = steadyGrowth
	}
	return (unfamiliar || s.grown(s.FitEvents, growth)) && 4*s.Credit+cheap >= s.Cost
}

// pace sets Certainty and Growth after a fit. Before messages can grow, their branching rises
// about as the events do. Once they have, fits are spaced so that each gains about the same certainty.
func (s *schedule) pace(out *driver.Outcome) {
	before := s.Certainty
	if out.Searched {
		s.Confirmed = out.Confirmed
	}
	if s.Certainty, s.Growth = 0, 0; out.Estimate.K > 1 {
		s.Certainty = search.Certainty(out.Estimate.Membership, out.Estimate.K)
	}
	switch {
	case out.Carry != nil:
		// A rise can come suddenly while little is known.
		s.Growth = faintGrowth + (steadyGrowth-faintGrowth)*s.Certainty*s.Certainty
		if rise := s.Certainty - before; rise > 0 && s.FitEvents > 0 && s.Certainty < 1-certaintyStep {
			last := float64(s.Events) / float64(s.FitEvents)
			if out.Significant {
				s.Growth = min(max(s.Growth, last*last), steadyGrowth)
			}
			s.Growth = min(s.Growth, max(math.Pow(last, certaintyStep/rise), faintGrowth))
		}
	case out.Branching > 0:
		s.Growth = min(max(1/out.Branching, faintGrowth), steadyGrowth)
	}
}

func (s *schedule) comparisonDue() bool { return s.grown(s.ComparedEvents, comparisonGrowth) }

func (s *schedule) refitDue(pairs int) bool {
	return s.grown(s.RefitEvents, refitGrowth) && s.Events-s.RefitEvents+cheap >= 4*pairs
}

// searchDue reports whether the events have grown enough since the last search,
// and are not so few beside the network that a search is wasted.
func (s *schedule) searchDue(net *events.Network) bool {
	growth := searchGrowth
	if s.Confirmed {
		growth = confirmedGrowth
	}
	return s.grown(s.SearchEvents, growth) && 8*s.Events >= net.Pairs() && s.Events >= net.Nodes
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
