package fitted

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
)

func TestHistorySamplesTheEventsUniformly(t *testing.T) {
	const windows, size = 10, sampleSize / 2
	var h History
	network := &events.Network{Nodes: 2, Senders: []int32{0}, Receivers: []int32{1}}
	for m := range windows {
		h.Add(events.Window{Pairs: make([]int32, size), Times: slices.Repeat([]float64{float64(m)}, size)}, network, nil)
	}
	var counts [windows]float64
	for _, time := range h.Times {
		counts[int(time)]++
	}
	for _, count := range counts {
		if want := float64(sampleSize / windows); math.Abs(count-want) > 4*math.Sqrt(want) || h.PairEvents[0] != windows*size {
			t.Fatalf("the sample has %v of each window, and the pair has %d events", counts, h.PairEvents[0])
		}
	}
}

func TestThinningKeepsEachPeriodsLastLabelAndItsSwitch(t *testing.T) {
	h := History{Changes: []Change{{0, 1, 0, false}, {1, 1, 0, false}, {0, 2, 1, true}, {0, 3, 2, false}, {0, 7, 1, false}, {0, 10, 0, false}}}
	h.thin(2, 2)
	if want := []Change{{1, 1, 0, false}, {0, 3, 2, true}, {0, 10, 0, false}}; !slices.Equal(h.Changes, want) {
		t.Errorf("got %v, want %v", h.Changes, want)
	}
}
