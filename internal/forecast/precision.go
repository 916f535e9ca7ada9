package forecast

import (
	"cmp"
	"slices"
)

// topPairs is how many pairs the precision is taken over.
const topPairs = 100

// precision returns the share of the pairs with the largest forecasts that have an event. It ranks only
// the pairs that were seen before, since a pair that is listed and not yet seen is known to meet later.
// Pairs that tie for the last places count as the mean over all ways to choose among them.
func precision(forecasts, counts []float64, seen []bool) float64 {
	var ranked []float64
	for pair, forecast := range forecasts {
		if seen[pair] {
			ranked = append(ranked, forecast)
		}
	}
	slices.SortFunc(ranked, func(a, b float64) int { return cmp.Compare(b, a) })
	places := min(topPairs, len(ranked))
	bar := ranked[places-1]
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
