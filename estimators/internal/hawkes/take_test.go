package hawkes

import (
	"testing"

	"github.com/netpp/netpp/events"
)

func TestCountsGoPastAByte(t *testing.T) {
	log, e := tiedCase(t)
	tracker := newTracker(log, e)
	const count = 16*256 + 3 // so that some bin overflows
	burst := events.Window{Start: log.End, End: log.End + 1, Pairs: make([]int32, count)}
	for at := range count {
		burst.Times = append(burst.Times, log.End+float64(at+1)/(count+1))
	}
	tracker.Take(0, burst)
	for range 2 {
		total := 0
		for _, layer := range tracker.Statistics().Counts {
			for _, value := range layer.Values {
				total += int(value)
			}
		}
		if want := len(log.Times) + count; total != want {
			t.Errorf("the bins hold %d events, want %d", total, want)
		}
	}
}
