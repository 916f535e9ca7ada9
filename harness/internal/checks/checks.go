// Package checks compares a log with draws from the estimate that was fitted to it. Where
// the data lie outside the range of the draws, the model misses something about them.
package checks

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results/report"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

const (
	// With mostDraws, data from the model are the highest or the lowest at a given point 1 time in 10.
	fewestDraws, mostDraws = 3, 19
	// budget is about how many events all draws have together. A log too long
	// for the fewest draws is checked on its beginning.
	budget = 1_500_000
	// points is how many each curve has.
	points = 40
)

// Against returns the checks of an estimate that has rates: the events over time, the pairs seen,
// and the gaps between a pair's events. It returns none if the estimate cannot be drawn from, or if ctx ends.
func Against(ctx context.Context, log *events.Log, e *model.Estimate, seed uint64) []report.Check {
	observed := log.End
	if most := budget / fewestDraws; len(log.Times) > most {
		log = log.Until(log.Times[most])
	}
	settings := simulate.Like(log.Network, e, observed, log.End)
	// A near-critical fit can draw many more events than it saw. Then the span is cut instead.
	for settings.Check() == nil && settings.Events() > 2*budget/fewestDraws && len(log.Times) > 0 {
		log = log.Until(log.End / 2)
		settings = simulate.Like(log.Network, e, observed, log.End)
	}
	if settings.Check() != nil || len(log.Times) == 0 || settings.Pairs() > 4*(budget+float64(log.Network.Pairs())) {
		return nil
	}
	ends := floats.Span(make([]float64, points+1), 0, log.End)[1:]
	middles := slices.Clone(ends)
	floats.AddConst(-ends[0]/2, middles)
	lengths := gapLengths(log)
	all := []report.Check{
		{Title: "Events over time", Label: "Events in each period", X: middles},
		{Title: "Pairs seen", Label: "Pairs that have had an event", X: ends},
		{Title: "Gaps between a pair's events", Label: "Share of gaps no longer than this", X: lengths, Gaps: true},
	}
	for c, curve := range curves(log, ends, lengths) {
		all[c].Observed = curve
	}
	draws := min(max(int(budget/(1+settings.Events())), fewestDraws), mostDraws)
	_, task := progress.Start(ctx, "drawing from the fit", float64(draws))
	defer task.End()
	for draw := range draws {
		settings.Seed = seed + uint64(draw)<<32
		drawn, err := simulate.Draw(settings, math.MaxInt)
		if err != nil || ctx.Err() != nil {
			return nil
		}
		for c, curve := range curves(drawn, ends, lengths) {
			all[c].Draws = append(all[c].Draws, curve)
		}
		task.Set(float64(draw + 1))
	}
	return slices.DeleteFunc(all, func(c report.Check) bool { return len(c.X) == 0 })
}

// eachGap calls visit with each event and the time since the one before it on its pair, or +Inf.
func eachGap(log *events.Log, visit func(event int, gap float64)) {
	last := slices.Repeat([]float64{math.Inf(-1)}, log.Network.Pairs())
	for event, pair := range log.Pairs {
		visit(event, log.Times[event]-last[pair])
		last[pair] = log.Times[event]
	}
}

// gapLengths returns lengths from below the shortest gap above 0 up to the span, evenly on a log scale.
// It returns none if no pair has such a gap.
func gapLengths(log *events.Log) []float64 {
	shortest := math.Inf(1)
	eachGap(log, func(_ int, gap float64) {
		if gap > 0 {
			shortest = min(shortest, gap)
		}
	})
	if math.IsInf(shortest, 1) {
		return nil
	}
	return floats.LogSpan(make([]float64, points), max(shortest/2, 1e-12*log.End), log.End)
}

// curves returns the events in each period, the pairs seen by each period's end, and the share of gaps up to each length.
func curves(log *events.Log, ends, lengths []float64) [3][]float64 {
	counts, pairs, gaps, period := make([]float64, len(ends)), make([]float64, len(ends)), make([]float64, len(lengths)), 0
	eachGap(log, func(event int, gap float64) {
		for period < len(ends)-1 && log.Times[event] > ends[period] {
			period++
		}
		if counts[period]++; math.IsInf(gap, 1) {
			pairs[period]++
		} else if len(lengths) > 0 {
			gaps[sort.SearchFloat64s(lengths[:len(lengths)-1], gap)]++
		}
	})
	floats.Scale(1/max(floats.Sum(gaps), 1), gaps)
	return [3][]float64{counts, floats.CumSum(pairs, pairs), floats.CumSum(gaps, gaps)}
}
