package forecast

import (
	"math"
	"slices"
)

// topPairs is how many pairs the precision is taken over.
const topPairs = 100

// precision returns the share of the pairs with the largest forecasts that have an event. It ranks only
// the pairs that were seen before, since a pair that is listed and not yet seen is known to meet later.
// Pairs that tie for the last places count as the mean over all ways to choose among them.
func precision(forecasts, counts []float64, seen []bool) float64 {
	ranked := largest(forecasts, seen)
	places, bar := len(ranked), ranked[0]
	var above, hitsAbove, tied, hitsTied float64
	for pair, forecast := range forecasts {
		switch hit := min(counts[pair], 1); {
		case !seen[pair]:
		case forecast > bar:
			above, hitsAbove = above+1, hitsAbove+hit
		case forecast == bar:
			tied, hitsTied = tied+1, hitsTied+hit
		}
	}
	return (hitsAbove + (float64(places)-above)*hitsTied/tied) / float64(places)
}

// largest returns the largest topPairs forecasts of the pairs that were seen, in rising order.
func largest(forecasts []float64, seen []bool) []float64 {
	kept, bar := make([]float64, 0, 2*topPairs), math.Inf(-1)
	for pair, forecast := range forecasts {
		if forecast <= bar || !seen[pair] {
			continue
		}
		if kept = append(kept, forecast); len(kept) == 2*topPairs {
			slices.Sort(kept)
			kept = append(kept[:0], kept[topPairs:]...)
			bar = kept[0]
		}
	}
	slices.Sort(kept)
	return kept[max(len(kept)-topPairs, 0):]
}
