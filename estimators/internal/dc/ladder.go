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

// newLadder returns decays from the log's short gaps to its span, fastest
// first, with half of all events shared evenly among them.
func newLadder(log *events.Log) []model.Rung {
	span := log.End
	if span == 0 {
		span = 1
	}
	short := min(shortGap(log), span)
	count := min(int(math.Ceil(math.Log(span/short)/math.Log(rungRatio)-1e-6))+1, maxRungs)
	ladder := make([]model.Rung, count)
	for d := range ladder {
		ladder[d] = model.Rung{Decay: math.Pow(short/span, float64(d)/float64(max(count-1, 1))) / short, Self: 0.5 / float64(count)}
		if !log.Network.Undirected {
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

// gains returns what one unit of level in each column adds to the intensity.
func gains(ladder []model.Rung, net *events.Network) []float64 {
	var gains []float64
	for _, rung := range ladder {
		gains = append(gains, rung.Self*rung.Decay)
	}
	for _, rung := range ladder {
		if !net.Undirected {
			gains = append(gains, rung.Reply*rung.Decay)
		}
	}
	return gains
}

// fitWeights sets the weights from the events that each column brought about
// and each rung's ∫x dt. A multiplier holds their sum below 1.
func fitWeights(ladder []model.Rung, brought, spent []float64) {
	// A weight that reached 0 could never come back.
	const least = 1e-9
	set := func(multiplier float64) (total float64) {
		for column, count := range brought {
			d := column % len(ladder)
			weight := max(count/max(spent[d]+multiplier, 1e-9), least)
			if total += weight; column < len(ladder) {
				ladder[d].Self = weight
			} else {
				ladder[d].Reply = weight
			}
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
