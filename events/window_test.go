package events

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

func TestScheduleGivesEachEventOnce(t *testing.T) {
	log := &Log{Pairs: []int32{0, 1, 0, 1, 1}, Times: []float64{0, 1, 1, 2.25, 2.5}, End: 2.5}
	var sizes []int
	now := 0.0
	for w := range (Schedule{End: 2.5, Length: 1}).Windows(log.Source()) {
		if err := w.Check(now, 2); err != nil || w.Last != (w.End == 2.5) {
			t.Errorf("window %+v: %v", w, err)
		}
		now, sizes = w.End, append(sizes, len(w.Times))
	}
	if !slices.Equal(sizes, []int{1, 2, 2}) {
		t.Errorf("got windows of %v events, want 1, 2 and 2", sizes)
	}
	if got := log.Until(1); len(got.Times) != 3 || got.End != 1 {
		t.Errorf("Until(1) gave %+v", got)
	}
	if got := log.Window().Slice(1, 4); !slices.Equal(got.Times, []float64{1, 1, 2.25}) || !slices.Equal(got.Pairs, []int32{1, 0, 1}) {
		t.Errorf("Slice(1, 4) gave %+v", got)
	}
}

func TestScheduleAddsNoSliver(t *testing.T) {
	for schedule, want := range map[Schedule]int{{0.9, 0.3}: 3, {2.1, 0.3}: 7, {1, 0.3}: 4, {1, 5}: 1, {0, 1}: 1} {
		if got := schedule.Count(); got != want {
			t.Errorf("%+v has %d windows, want %d", schedule, got, want)
		}
	}
}

func TestWindowCheckRefuses(t *testing.T) {
	one := []int32{0}
	for name, w := range map[string]Window{
		"a gap":               {Start: 2, End: 3},
		"an end before":       {Start: 1, End: 0},
		"no end":              {Start: 1, End: math.Inf(1)},
		"unequal lengths":     {Start: 1, End: 2, Pairs: one},
		"an unknown pair":     {Start: 1, End: 2, Pairs: []int32{1}, Times: []float64{1}},
		"an early event":      {Start: 1, End: 2, Pairs: one, Times: []float64{0.5}},
		"an event at the end": {Start: 1, End: 2, Pairs: one, Times: []float64{2}},
		"NaN":                 {Start: 1, End: 2, Pairs: one, Times: []float64{math.NaN()}},
		"disorder":            {Start: 1, End: 2, Pairs: []int32{0, 0}, Times: []float64{1.5, 1.25}},
	} {
		if w.Check(1, 1) == nil {
			t.Errorf("a window with %s passed", name)
		}
	}
}

func TestNetworkIndexes(t *testing.T) {
	n := &Network{Nodes: 4, Senders: []int32{0, 2, 1, 0}, Receivers: []int32{1, 0, 0, 3}}
	if got, want := n.Adjacency().Of(0), [2][]Link{{{0, 1}, {3, 3}}, {{1, 2}, {2, 1}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("node 0 has links %v, want %v", got, want)
	}
	if got := n.Opposites(); !slices.Equal(got, []int32{2, -1, 0, -1}) {
		t.Errorf("got opposites %v", got)
	}
	for _, receiver := range []int32{2, 4, -1} {
		if n.Receivers[1] = receiver; n.Check(0) == nil || n.Check(2) != nil {
			t.Errorf("with pair 1 as (2, %d), Check(0) = %v and Check(2) = %v", receiver, n.Check(0), n.Check(2))
		}
	}
}

func TestInputErrorNamesWhatItKnows(t *testing.T) {
	for want, err := range map[string]*InputError{"bad": {"", 0, "bad"}, "f: bad": {"f", 0, "bad"}, "f:3: bad": {"f", 3, "bad"}} {
		if err.Error() != want {
			t.Errorf("got %q, want %q", err, want)
		}
	}
}
