package forecast

import (
	"math"
	"testing"
)

func TestPrecisionSharesTiesAndLeavesOutUnseenPairs(t *testing.T) {
	forecasts, counts, seen := make([]float64, 300), make([]float64, 300), make([]bool, 300)
	for pair := range 300 {
		switch seen[pair] = pair >= 20; {
		case pair < 20: // the largest forecasts, and all with events, but never seen
			forecasts[pair], counts[pair] = 9, 1
		case pair < 80: // 60 places, of which 30 have events
			forecasts[pair], counts[pair] = 5, float64(3*(pair%2))
		case pair < 280: // 200 pairs tie for 40 places, and a quarter have events
			forecasts[pair], counts[pair] = 1, float64(pair%4/3)
		default:
			counts[pair] = 1
		}
	}
	if got := precision(forecasts, counts, seen); math.Abs(got-0.4) > 1e-12 {
		t.Errorf("got %v, want (30 + 10) / 100", got)
	}
	if got := precision([]float64{1, 2, 3}, []float64{1, 0, 1}, []bool{true, true, false}); got != 0.5 {
		t.Errorf("two pairs, of which one has an event, give %v", got)
	}
}
