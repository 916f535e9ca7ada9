package caution

import (
	"fmt"

	"github.com/dustin/go-humanize"
)

const (
	// tiedShare is the share of tied events from which the decay is off by some 5 %.
	tiedShare = 0.02
	// lateShare is the share of dropped events, and so the fall in the rates, that is worth a caution.
	lateShare = 0.01
)

// tiedTimes reports times so coarse, or rows so often repeated, that the shortest lags are lost.
func tiedTimes(f *Fit) *Caution {
	t := &f.Fitted
	if f.Estimate.Baseline == nil || t.Tied == 0 || float64(t.Tied) < tiedShare*float64(t.Events) {
		return nil
	}
	effect := "The model has no ties, so the residuals will reject it, and if the rows are duplicates the rates are too high."
	if f.Estimate.Kind.Excites() || len(f.Estimate.Ladder) > 0 {
		effect = "Tied events do not excite each other, so the decay comes out too slow, the excitation and baseline are biased, and their intervals are not to be trusted."
	}
	return &Caution{
		Kind: "tied-times",
		Problem: fmt.Sprintf("%s of %s (%s) are tied: they have the same time as another event on their pair. %s",
			humanize.Comma(t.Tied), count(t.Events, "event"), percent(float64(t.Tied)/float64(t.Events)), effect),
		Advice: "Remove the rows that are duplicates. If the times were rounded, use finer ones, or spread each at random over the interval that it was rounded from.",
	}
}

// lateEvents reports a stream that is too far out of order.
func lateEvents(f *Fit) *Caution {
	all := f.Late + f.Taken
	if f.Late == 0 || float64(f.Late) < lateShare*float64(all) {
		return nil
	}
	return &Caution{
		Kind: "late-events",
		Problem: fmt.Sprintf("%s of %s (%s) came after their window had closed and were dropped, so the rates are too low.",
			humanize.Comma(f.Late), count(all, "event"), percent(float64(f.Late)/float64(all))),
		Advice: "Sort the rows by time, oldest first, give a longer --window, or use netpp fit, which takes them in any order.",
	}
}
