package caution

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

func oneRate(nodes int, rate float64) *model.Estimate {
	return &model.Estimate{Membership: slices.Repeat([]float64{1}, nodes), Params: model.Params{
		Spec: model.Spec{Kind: model.Poisson, K: 1, Steps: 1}, Proportions: []float64{1}, Baseline: []float64{rate},
	}}
}

// onTimes describes a fit of events that are each on a pair of their own.
func onTimes(end float64, times ...float64) Fit {
	f, pairs := Fit{Estimate: oneRate(2, 1)}, make([]int32, len(times))
	for e := range pairs {
		pairs[e] = int32(e)
	}
	f.Fitted.Add(events.Window{End: end, Pairs: pairs, Times: times})
	return f
}

// steady returns the whole numbers from one up to another.
func steady(from, to float64) (times []float64) {
	for t := from; t < to; t++ {
		times = append(times, t)
	}
	return times
}

func TestTimingDoesNotDependOnTheWindows(t *testing.T) {
	log := &events.Log{End: 30, Times: []float64{1, 1, 1, 1, 4, 4, 9}, Pairs: []int32{0, 1, 0, 0, 0, 1, 1}}
	for t := 10.0; t < 30; t *= 1.05 {
		log.Times, log.Pairs = append(log.Times, t), append(log.Pairs, 0)
	}
	var whole, cut Timing
	whole.Add(log.Window())
	for w := range (events.Schedule{End: 30, Length: 0.7}).Windows(log.Source()) {
		cut.Add(w)
	}
	if !reflect.DeepEqual(whole, cut) || whole.Tied != 3 || len(whole.Gaps) != keptGaps || whole.Gaps[0] != (Gap{4, 9, 6}) {
		t.Errorf("at once: %+v\nby windows: %+v", whole, cut)
	}
}

func TestGaps(t *testing.T) {
	daily := onTimes(199, slices.Concat(steady(0, 50), steady(150, 200))...)
	daily.Estimate.Steps, daily.Estimate.StepLength = 2, 75
	tested := onTimes(100, steady(0, 100)...)
	tested.HeldOut.Add(events.Window{Start: 100, End: 300, Times: steady(100, 150), Pairs: make([]int32, 50)})
	for name, c := range map[string]struct {
		fit  Fit
		want string
	}{
		"steady":             {onTimes(99, steady(0, 100)...), ""},
		"too few to tell":    {onTimes(10, 0, 1, 2, 4, 10), ""},
		"a quarter":          {onTimes(199, slices.Concat(steady(0, 100), steady(150, 200))...), ""},
		"within a cycle":     {daily, ""},
		"an early start":     {onTimes(399, steady(300, 400)...), "4 times lower than in the rest of it. If nothing was being recorded then, keep to the busiest stretch with --start 300."},
		"nights":             {onTimes(249, slices.Concat(steady(0, 50), steady(100, 150), steady(200, 250))...), "--steps"},
		"a late end":         {onTimes(400, steady(0, 100)...), "with --end 99."},
		"scattered strays":   {onTimes(4099, append([]float64{0, 1000, 2000, 3000}, steady(3600, 4100)...)...), "only 4 events, the first of which is the row at time 0"},
		"strays on each end": {onTimes(3000, slices.Concat([]float64{0}, steady(1000, 1100), []float64{3000})...), "--start 1000 --end 1099."},
		"in the test period": {tested, "of the test period"},
	} {
		got := Find(c.fit)
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0].String(), c.want)) {
			t.Errorf("%s: got %v, want %q", name, got, c.want)
		}
	}
}

func TestSteadyEventsHaveNoLongGap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		times := make([]float64, 2+random.IntN(40))
		for e := range times[1:] {
			times[e+1] = times[e] + random.ExpFloat64()
		}
		if got := Find(onTimes(times[len(times)-1], times...)); len(got) > 0 {
			t.Fatalf("%v gives %v", times, got)
		}
	}
}

// With one event expected for each pair, a share 1/e of the pairs has none, and the rest have e/(e − 1) each.
func TestUnseenPairsAreCountedFromTheRate(t *testing.T) {
	f := Fit{PairsSeen: true, Fitted: Timing{End: 100}, Network: &events.Network{Senders: make([]int32, 1000), Receivers: make([]int32, 1000)}}
	f.Estimate = oneRate(1, 0.01*math.E/(math.E-1))
	if got := Find(f); len(got) != 1 || !strings.Contains(got[0].Problem, "37 % of such pairs are missing, and the baseline is about 58 % too high") {
		t.Errorf("got %v", got)
	}
	if f.Estimate = oneRate(1, 0.05); len(Find(f)) > 0 {
		t.Errorf("five events for each pair give %v", Find(f))
	}
}
