package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

const (
	rungRatio = 4.0 // between neighbouring decays, unless that takes too many
	maxRungs  = 12
)

// newDecays returns decays from the log's short gaps to its span, fastest
// first, with half of all events shared evenly among them.
func newDecays(log *events.Log, terms []model.Term) []model.Rung {
	span := log.End
	if span == 0 {
		span = 1
	}
	short := min(shortGap(log), span)
	count := min(int(math.Ceil(math.Log(span/short)/math.Log(rungRatio)-1e-6))+1, maxRungs)
	ladder := make([]model.Rung, count)
	for d := range ladder {
		ladder[d].Decay = math.Pow(short/span, float64(d)/float64(max(count-1, 1))) / short
		for _, term := range terms {
			*term.Weight(&ladder[d]) = 0.5 / float64(count*len(terms))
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

func decaysOf(ladder []model.Rung) []float64 {
	decays := make([]float64, len(ladder))
	for d, rung := range ladder {
		decays[d] = rung.Decay
	}
	return decays
}
