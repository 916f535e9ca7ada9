package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

const (
	rungRatio = 4.0 // between neighbouring decays, unless that takes too many
	maxRungs  = 12
)

// newDecays returns decays from the log's short gaps to its span, fastest
// first, with half of all events shared evenly among them.
func newDecays(log *events.Log, spec model.Spec) []model.Rung {
	span := log.End
	if span == 0 {
		span = 1
	}
	short := min(shortGap(log), span)
	count := min(int(math.Ceil(math.Log(span/short)/math.Log(rungRatio)-1e-6))+1, maxRungs)
	ladder := make([]model.Rung, count)
	for d := range ladder {
		ladder[d] = model.Rung{Decay: math.Pow(short/span, float64(d)/float64(max(count-1, 1))) / short, Self: 0.5 / float64(count)}
		if (&model.Params{Spec: spec}).Replies(log.Network) {
			ladder[d].Self /= 2
			ladder[d].Reply = ladder[d].Self
		}
	}
	return ladder
}

// shortGap returns about the first percentile of the gaps above 0 between the
// events of two nodes, in either direction.
func shortGap(log *events.Log) float64 {
	opposites := log.Network.Opposites()
	last := slices.Repeat([]float64{math.Inf(1)}, len(opposites))
	var gaps []float64
	stride := 1 + len(log.Times)>>14
	for e, pair := range log.Pairs {
		pair = max(pair, opposites[pair])
		if gap := log.Times[e] - last[pair]; gap > 0 && e%stride == 0 {
			gaps = append(gaps, gap)
		}
		last[pair] = log.Times[e]
	}
	if len(gaps) == 0 {
		return math.Inf(1)
	}
	slices.Sort(gaps)
	return max(gaps[len(gaps)/100], 1e-12*log.End)
}

// A ladder's columns are each rung's own pair and, on a directed network,
// then each rung's opposite pair.

// leastWeight keeps a weight from reaching 0, from where it could never come back.
const leastWeight = 1e-9

func weightOf(ladder []model.Rung, column int) *float64 {
	if column < len(ladder) {
		return &ladder[column].Self
	}
	return &ladder[column-len(ladder)].Reply
}

// columns returns each column's weight times a factor of its rung.
func columns(ladder []model.Rung, net *events.Network, factor func(model.Rung) float64) []float64 {
	values := make([]float64, 2*len(ladder))
	if net.Undirected || net.Bipartite {
		values = values[:len(ladder)]
	}
	for column := range values {
		values[column] = *weightOf(ladder, column) * factor(ladder[column%len(ladder)])
	}
	return values
}

// gains returns what one unit of level in each column adds to the intensity.
func gains(ladder []model.Rung, net *events.Network) []float64 {
	return columns(ladder, net, func(r model.Rung) float64 { return r.Decay })
}

// fitWeights sets the weights from the events that each column is expected to have caused
// and each rung's ∫x dt. A multiplier holds their sum below 1.
func fitWeights(ladder []model.Rung, expectedOffspring, compensators []float64) {
	set := func(multiplier float64) (total float64) {
		for column, count := range expectedOffspring {
			weight := weightOf(ladder, column)
			*weight = max(count/max(compensators[column%len(ladder)]+multiplier, 1e-9), leastWeight)
			total += *weight
		}
		return total
	}
	if set(0) <= search.MaxExcitation {
		return
	}
	lo, hi := 0.0, 1.0
	for set(hi) > search.MaxExcitation {
		lo, hi = hi, 2*hi
	}
	for range 40 {
		if middle := (lo + hi) / 2; set(middle) > search.MaxExcitation {
			lo = middle
		} else {
			hi = middle
		}
	}
	set(hi)
}
