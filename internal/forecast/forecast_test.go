package forecast

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

// small has the pairs 0→1, 1→0 and 1→2. Two events are tied at the cut, time 4.
func small(t *testing.T) *Split {
	t.Helper()
	log := &events.Log{
		Network: &events.Network{Nodes: 3, Senders: []int32{0, 1, 1}, Receivers: []int32{1, 0, 2}},
		Pairs:   []int32{0, 0, 1, 0, 0, 2, 0, 2},
		Times:   []float64{0, 1, 4, 4, 4.5, 6, 7, 9},
		End:     9,
	}
	s, err := NewSplit(log, CutAtShare(log, 0.4))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSplitKeepsTiesInTraining(t *testing.T) {
	s := small(t)
	if s.Train.End != 4 || len(s.Train.Times) != 4 || s.TestPairs != 2 {
		t.Errorf("cut at %g with %d events before it and %d pairs after", s.Train.End, len(s.Train.Times), s.TestPairs)
	}
	for _, cut := range []float64{-1, 0, 9, 10, math.NaN()} {
		if _, err := NewSplit(s.log, cut); err == nil {
			t.Errorf("a cut at %g was accepted", cut)
		}
	}
}

func TestTrivialForecastsByHand(t *testing.T) {
	// Training counts are (3, 1, 0) in 4, and test counts (2, 0, 2) in 5. The
	// periods (4, 6] and (6, 8] have (1, 0, 1) and (1, 0, 0), and (2, 4] has (1, 1, 0).
	for name, c := range map[string]struct {
		forecaster           Forecaster
		active, all, rolling float64 // sums of squares
	}{
		"zero":        {Zero{}, 8, 8, 3},
		"common rate": {CommonRate{}, 2.0 / 9, 2.0/9 + 25.0/9, 6.0/9 + 9.0/9},
		"own rate":    {OwnRate{}, 1.75*1.75 + 4, 1.75*1.75 + 1.25*1.25 + 4, 2 + 1},
	} {
		s := small(t)
		active, all := s.RMSE(c.forecaster)
		rolling, err := s.Rolling(t.Context(), c.forecaster, 2)
		if err != nil {
			t.Fatal(err)
		}
		near(t, name+" on active pairs", active, math.Sqrt(c.active/2), 1e-12)
		near(t, name+" on all pairs", all, math.Sqrt(c.all/3), 1e-12)
		near(t, name+" rolling", rolling.RMSE, math.Sqrt(c.rolling/6), 1e-12)
	}
}

func TestRollingStops(t *testing.T) {
	if _, err := small(t).Rolling(t.Context(), Zero{}, 5.1); err == nil {
		t.Error("a horizon beyond the test period was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := small(t).Rolling(ctx, Zero{}, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
}

func smallEstimates() map[string]*model.Estimate {
	membership, half := []float64{0.9, 0.1, 0.3, 0.7, 0.6, 0.4}, []float64{0.5, 0.5}
	return map[string]*model.Estimate{
		"inhom-hawkes": {Membership: membership, Params: model.Params{
			Spec: model.Spec{Kind: model.InhomHawkes, K: 2, Steps: 2, StepLength: 2.5}, Proportions: half,
			Baseline: []float64{.1, .2, .3, .4, .5, .6, .7, .8}, Excitation: []float64{.1, .5, .3, .2}, Decay: 0.7,
		}},
		"dc-hawkes": {Membership: membership, Params: model.Params{
			Spec: model.Spec{Kind: model.DCHawkes, K: 2, Steps: 1}, Proportions: half,
			Baseline: []float64{.1, .3, .5, .7}, Out: []float64{1, 2, .5}, In: []float64{.7, 1.1, 1.4},
			Ladder: []model.Rung{{Decay: 2, Self: .2, Reply: .1}, {Decay: .3, Self: .1, Reply: .25}},
		}},
	}
}

// intensity is the model's definition, with no recursion.
func intensity(log *events.Log, e *model.Estimate, i, j int32, at float64) float64 {
	labels := e.Labels()
	rate, ladder := e.Block(labels[i], labels[j])[e.Step(at)], e.Ladder
	if e.Kind == model.DCHawkes {
		rate *= e.Out[i] * e.In[j]
	} else {
		ladder = []model.Rung{{Decay: e.Decay, Self: e.Branching(labels[i], labels[j])}}
	}
	for n, pair := range log.Pairs {
		for _, rung := range ladder {
			kernel := rung.Decay * math.Exp(-rung.Decay*(at-log.Times[n]))
			switch from, to := log.Network.Senders[pair], log.Network.Receivers[pair]; {
			case log.Times[n] >= at:
			case from == i && to == j:
				rate += rung.Self * kernel
			case from == j && to == i:
				rate += rung.Reply * kernel
			}
		}
	}
	return rate
}

func TestHeldoutMatchesNumericalIntegration(t *testing.T) {
	for name, e := range smallEstimates() {
		s, want := small(t), 0.0
		for n := 4; n < 8; n++ {
			pair := s.log.Pairs[n]
			want += math.Log(intensity(s.log, e, s.log.Network.Senders[pair], s.log.Network.Receivers[pair], s.log.Times[n]))
		}
		pairs := [][2]int32{{0, 1}, {1, 0}, {1, 2}}
		if e.Kind == model.DCHawkes {
			pairs = append(pairs, [2]int32{2, 1}, [2]int32{0, 2}, [2]int32{2, 0})
		}
		const step = 1.0 / 2048
		for at := 4 + step/2; at < 9; at += step {
			for _, pair := range pairs {
				want -= step * intensity(s.log, e, pair[0], pair[1], at)
			}
		}
		near(t, name, s.Heldout(e), want/4, 1e-7)
	}
}

func TestRollingHawkesMatchesItsClosedForm(t *testing.T) {
	const a, b, decay, horizon = 0.3, 0.6, 0.8, 2.0
	e := &model.Estimate{Membership: []float64{1, 1, 1}, Params: model.Params{
		Spec: model.Spec{Kind: model.Hawkes, K: 1, Steps: 1}, Proportions: []float64{1}, Baseline: []float64{a}, Excitation: []float64{b}, Decay: decay,
	}}
	s, squares := small(t), 0.0
	for origin, counts := range map[float64][]float64{4: {1, 0, 1}, 6: {1, 0, 0}} {
		for pair, count := range counts {
			// The mean intensity relaxes to a/(1−b) at the rate decay·(1−b).
			start := intensity(s.log, e, s.log.Network.Senders[pair], s.log.Network.Receivers[pair], origin+1e-12)
			expected := a/(1-b)*horizon + (start-a/(1-b))*-math.Expm1(-decay*(1-b)*horizon)/(decay*(1-b))
			squares += (expected - count) * (expected - count)
		}
	}
	forecaster := Fitted(e)
	for range 2 { // a forecaster can start over
		got, err := s.Rolling(t.Context(), forecaster, horizon)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the rolling RMSE", got.RMSE, math.Sqrt(squares/6), 1e-9)
	}
}

func TestSteadyRatesAreThoseOfALongSimulation(t *testing.T) {
	const end = 40_000
	for name, e := range smallEstimates() {
		world, err := simulate.New(simulate.Settings{Truth: e.Params, Nodes: 4, Rho: 1, End: end, EffectSpread: 0.4, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		log := &events.Log{Network: world.Network, End: end}
		log.Pairs, log.Times = world.Source().Next(end, true)
		observed := OwnRate{}.rates(log)
		for pair, rate := range Fitted(&model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, 2)}).rates(log) {
			near(t, name+" rate", rate, observed[pair], 8*math.Sqrt(rate/end))
		}
	}
}

func TestRollingCanLeaveOutSilentPeriods(t *testing.T) {
	log := &events.Log{Network: &events.Network{Nodes: 2, Senders: []int32{0}, Receivers: []int32{1}},
		Pairs: make([]int32, 5), Times: []float64{0.5, 1.2, 1.4, 1.6, 3.5}, End: 4}
	s, err := NewSplit(log, 1)
	if err != nil {
		t.Fatal(err)
	}
	// The counts are 1, then 3, 0 and 1, so repeating the last one misses by 2, 3 and 1.
	got, err := s.Rolling(t.Context(), OwnRate{}, 1)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "all periods", got.RMSE, math.Sqrt(14.0/3), 1e-12)
	near(t, "periods with events", *got.WithoutGaps, math.Sqrt(5.0/2), 1e-12)
}
