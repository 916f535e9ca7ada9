package live

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func isInputError(err error) bool {
	_, ok := errors.AsType[*events.InputError](err)
	return ok
}

// rowsOf draws a data set as named events.
func rowsOf(s simulate.Settings) []arrival {
	world := must(simulate.New(s))
	pairs, times := world.Source().Next(s.End, true)
	rows := make([]arrival, len(times))
	for e, p := range pairs {
		rows[e] = arrival{"n" + strconv.Itoa(int(world.Network.Senders[p])), "n" + strconv.Itoa(int(world.Network.Receivers[p])), times[e]}
	}
	return rows
}

// sample is a few thousand events of two clear communities, over 20 units of time.
func sample() []arrival {
	truth := simulate.Planted(model.Spec{Kind: model.Hawkes, K: 2, Steps: 1},
		simulate.Block{Baseline: []float64{0.6}, Excitation: 0.4}, simulate.Block{Baseline: []float64{0.05}})
	return rowsOf(simulate.Settings{Truth: truth, Nodes: 20, Rho: 0.6, End: 20, Seed: 3})
}

var onePoisson = Settings{Spec: model.Spec{Kind: model.Poisson, K: 1}}

// recorder keeps a stream's updates.
type recorder []Update

func (r *recorder) report(u Update) error {
	*r = append(*r, u)
	return nil
}

func feed(t testing.TB, s *Stream, rows []arrival) {
	t.Helper()
	for _, row := range rows {
		check(t, s.Add(row.Sender, row.Receiver, row.Time))
	}
}

// whole runs a stream from start to finish.
func whole(t testing.TB, settings Settings, rows []arrival) (*Stream, recorder) {
	t.Helper()
	var updates recorder
	s := must(New(settings, updates.report))
	feed(t, s, rows)
	check(t, s.Finish())
	return s, updates
}

func TestWindowsLateEventsAndSilences(t *testing.T) {
	s, got := whole(t, onePoisson, []arrival{
		{"a", "b", 0.5}, {"b", "a", 0.25}, {"a", "b", -1},
		{"a", "c", 1}, {"a", "late", 0.999},
		{"a", "b", 1e12 + 0.5}, {"a", "b", 7}, {"a", "b", 1e12},
	})
	want := recorder{
		{Window: 0, Start: 0, End: 1, Events: 2, Late: 1, Changed: map[string]int{"a": 0, "b": 0}},
		{Window: 1, Start: 1, End: 2, Events: 1, Late: 1, Changed: map[string]int{"c": 0}},
		{Window: 2, Start: 2, End: 1e12, Changed: map[string]int{}},
		{Window: 1e12, Start: 1e12, End: 1e12 + 0.5, Events: 2, Late: 1, Changed: map[string]int{}, Last: true},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
	if rate, want := s.Estimate().Baseline[0], 5/(3*(1e12+0.5)); math.Abs(rate/want-1) > 1e-6 {
		t.Errorf("5 events on 3 pairs give the rate %g, want %g", rate, want)
	}
	if err := s.Add("a", "b", 2e12); !errors.Is(err, errFinished) {
		t.Errorf("a finished stream gave %v for an event", err)
	}
}

func TestEveryModelOutlastsASilence(t *testing.T) {
	rows := sample()
	for e := len(rows) / 2; e < len(rows); e++ {
		rows[e].Time += 1e9
	}
	for _, kind := range model.Kinds() {
		spec := model.Spec{Kind: kind, K: 2}
		if kind.Cycles() {
			spec.Steps, spec.StepLength = 2, 0.7
		}
		s, updates := whole(t, Settings{Spec: spec, Switches: estimators.CUSUM}, rows)
		if err := s.Estimate().Check(len(s.Names())); err != nil || len(updates) > 22 {
			t.Errorf("%s: %d updates, error %v", kind, len(updates), err)
		}
	}
}

// With a length such as 0.1, t/dT and m·dT can round to different sides of a bound.
func TestEventsOnBoundsAreInExactlyOneWindow(t *testing.T) {
	settings := onePoisson
	settings.Window = 0.1
	var rows []arrival
	for m := range 500 {
		rows = append(rows, arrival{"a", "b", float64(m) / 10})
	}
	_, updates := whole(t, settings, rows)
	count, now := 0, 0.0
	for _, u := range updates {
		if u.Start != now || u.Late > 0 {
			t.Fatalf("after time %g came %+v", now, u)
		}
		count, now = count+u.Events, u.End
	}
	if count != len(rows) {
		t.Errorf("the windows have %d events, want %d", count, len(rows))
	}
}

func TestOrderWithinAWindowDoesNotMatter(t *testing.T) {
	rows := sample()
	want, wantUpdates := whole(t, Settings{}, rows)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
	slices.SortStableFunc(rows, func(a, b arrival) int { return int(a.Time) - int(b.Time) })
	got, gotUpdates := whole(t, Settings{}, rows)
	if !reflect.DeepEqual(got.Estimate(), want.Estimate()) || !reflect.DeepEqual(gotUpdates, wantUpdates) {
		t.Error("shuffling events within their windows changed the result")
	}
}

func TestChangesAddUpToTheLabels(t *testing.T) {
	s, updates := whole(t, Settings{}, sample())
	labels := map[string]int{}
	for _, u := range updates {
		for name, k := range u.Changed {
			if old, known := labels[name]; known && old == k {
				t.Errorf("window %d lists %s, which has not changed", u.Window, name)
			}
			labels[name] = k
		}
	}
	for i, k := range s.Estimate().Labels() {
		if got, known := labels[s.Names()[i]]; !known || got != k {
			t.Errorf("the changes leave %s in %d, want %d", s.Names()[i], got, k)
		}
	}
}

func TestListedPairs(t *testing.T) {
	settings := onePoisson
	settings.Pairs, settings.Undirected = [][2]string{{"a", "b"}, {"b", "a"}, {"c", "d"}}, true
	s := must(New(settings, nil))
	for _, row := range []arrival{{"a", "c", 9}, {"a", "stranger", 9}, {"a", "a", 9}, {"a", "b", math.NaN()}, {"a", "b", math.Inf(1)}} {
		if err := s.Add(row.Sender, row.Receiver, row.Time); !isInputError(err) {
			t.Errorf("%v gave %v", row, err)
		}
	}
	feed(t, s, []arrival{{"b", "a", 1}, {"a", "b", 4}})
	check(t, s.Finish())
	if rate := s.Estimate().Baseline[0]; math.Abs(rate-0.25) > 1e-6 {
		t.Errorf("2 events on 2 pairs in 4 units of time give the rate %g", rate)
	}

	settings.Spec.Kind = model.DCHawkes
	s, _ = whole(t, settings, []arrival{{"a", "c", 1}, {"a", "stranger", 2}})
	if want := []string{"a", "b", "c", "d", "stranger"}; !slices.Equal(s.Names(), want) {
		t.Errorf("dc-hawkes has the nodes %v, want %v", s.Names(), want)
	}
}

func TestSwitchesAreReportedByName(t *testing.T) {
	settings := simulate.Settings{Truth: simulate.LadderPoisson(2), Nodes: 60, Rho: 0.5, End: 80, SwitchShare: 0.05, SwitchTime: 50, Seed: 1}
	world := must(simulate.New(settings))
	s, updates := whole(t, Settings{Spec: settings.Truth.Spec, Switches: estimators.CUSUM}, rowsOf(settings))
	var got, want []string
	for i, k := range world.Labels {
		if world.FinalLabels[i] != k {
			want = append(want, "n"+strconv.Itoa(i))
		}
	}
	for _, u := range updates {
		for _, c := range u.Switches {
			got = append(got, c.Node)
			if final := s.Estimate().Labels()[slices.Index(s.Names(), c.Node)]; c.Time <= 50 || c.Time > 60 || c.To != final || c.From == c.To {
				t.Errorf("got %+v for a node that moved to %d at time 50", c, final)
			}
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("the switches are of %v, want %v", got, want)
	}
}
