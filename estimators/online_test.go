package estimators

import (
	"flag"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// defaultSetting is the paper's default setting.
func defaultSetting(seed uint64) simulate.Settings {
	return simulate.Settings{Nodes: 200, Rho: 0.15, End: 200, Seed: seed, Truth: model.Params{
		Spec:        model.Spec{Kind: model.InhomPoisson, K: 2, Steps: 2, StepLength: 10},
		Proportions: []float64{0.5, 0.5}, Baseline: []float64{0.8, 0.4, 0.6, 0.2, 0.2, 0.7, 0.4, 0.7},
	}}
}

func draw(t testing.TB, settings simulate.Settings) (log *events.Log, labels []int) {
	t.Helper()
	world, err := simulate.New(settings)
	if err != nil {
		t.Fatal(err)
	}
	pairs, times := world.Source().Next(settings.End, true)
	return &events.Log{Network: world.Network, Pairs: pairs, Times: times, End: settings.End}, world.Labels
}

// onlineFit reads a log in the windows of the settings' schedule.
func onlineFit(t testing.TB, log *events.Log, spec model.Spec, settings OnlineSettings, seed uint64) *model.Estimate {
	t.Helper()
	fit, err := NewOnline(Problem{Network: log.Network, Spec: spec, Seed: seed}, settings)
	if err != nil {
		t.Fatal(err)
	}
	for w := range settings.Schedule.Windows(log.Source()) {
		if err := fit.Update(w); err != nil {
			t.Fatal(err)
		}
	}
	return fit.Estimate()
}

// adjustedRand is the adjusted Rand index, from its definition over pairs of nodes.
func adjustedRand(a, b []int) float64 {
	var inA, inB, inBoth, all float64
	for i := range a {
		for j := range i {
			all++
			if a[i] == a[j] {
				inA++
			}
			if b[i] == b[j] {
				inB++
			}
			if a[i] == a[j] && b[i] == b[j] {
				inBoth++
			}
		}
	}
	return (inBoth - inA*inB/all) / ((inA+inB)/2 - inA*inB/all)
}

func TestOnlineRecoversTheDefaultSetting(t *testing.T) {
	const replicates = 10
	mean := 0.0
	for seed := range uint64(replicates) {
		settings := defaultSetting(seed)
		log, labels := draw(t, settings)
		e := onlineFit(t, log, settings.Truth.Spec, OnlineSettings{Schedule: events.Schedule{End: log.End, Length: 1}}, seed)
		mean += adjustedRand(e.Labels(), labels) / replicates
	}
	if mean < 0.85 {
		t.Errorf("the mean ARI is %.3f, want at least 0.85", mean)
	}
}

func TestOnlineWarmupWindows(t *testing.T) {
	for _, c := range []struct {
		end, length float64
		steps       int
		stepLength  float64
		want        int
	}{
		{200, 1, 1, 0, 22}, {200, 1, 2, 10, 22}, {200, 0.25, 2, 10, 80}, {100, 1, 3, 100.0 / 3, 50},
		{10, 1, 1, 0, 5}, {1, 1, 1, 0, 0}, {300, 0.3, 3, 3, 30}, {200, 1, 2, 1e308, 100},
	} {
		got := WarmupWindows(events.Schedule{End: c.end, Length: c.length}, model.Spec{Steps: c.steps, StepLength: c.stepLength})
		if got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestOnlineRefusesWhatItCannotDo(t *testing.T) {
	for want, spoil := range map[string]func(*Problem, *OnlineSettings){
		"dc-hawkes":       func(p *Problem, _ *OnlineSettings) { p.Spec.Kind = model.DCHawkes },
		"cannot choose K": func(p *Problem, _ *OnlineSettings) { p.Spec.K = 0 },
		"number of nodes": func(p *Problem, _ *OnlineSettings) { p.Spec.K = 4 },
		"undirected":      func(p *Problem, s *OnlineSettings) { p.Network.Undirected, s.SenderOnly = true, true },
		"two sides": func(p *Problem, _ *OnlineSettings) {
			p.Network.Bipartite, p.Network.Receiving = true, []bool{false, true, true}
		},
		"alpha":          func(_ *Problem, s *OnlineSettings) { s.Alpha = math.NaN() },
		"gradient steps": func(_ *Problem, s *OnlineSettings) { s.GradientSteps = -1 },
		"-2 nodes":       func(_ *Problem, s *OnlineSettings) { s.WarmupNodes = -2 },
		"schedule":       func(_ *Problem, s *OnlineSettings) { s.Schedule = events.Schedule{} },
	} {
		problem := Problem{Network: &events.Network{Nodes: 3}, Spec: model.Spec{Kind: model.Poisson, K: 2, Steps: 1}}
		settings := OnlineSettings{Schedule: events.Schedule{End: 10, Length: 1}}
		spoil(&problem, &settings)
		if _, err := NewOnline(problem, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}

// The second fit is offered bad windows, and its good ones are overwritten after use.
func TestOnlineDependsOnlyOnTheWindowsItAccepts(t *testing.T) {
	truth := simulate.LadderHawkes(2)
	log, _ := draw(t, simulate.Settings{Truth: truth, Nodes: 30, Rho: 0.4, End: 12, Seed: 1})
	settings := OnlineSettings{Schedule: events.Schedule{End: log.End, Length: 1}}
	fit, err := NewOnline(Problem{Network: log.Network, Spec: truth.Spec, Seed: 1}, settings)
	if err != nil {
		t.Fatal(err)
	}
	for w := range settings.Schedule.Windows(log.Source()) {
		late, stranger := w, w
		late.Start += 0.5
		stranger.Pairs = slices.Repeat([]int32{int32(log.Network.Pairs())}, len(w.Pairs))
		if fit.Update(late) == nil || fit.Update(stranger) == nil {
			t.Fatal("a bad window was taken")
		}
		w.Pairs, w.Times = slices.Clone(w.Pairs), slices.Clone(w.Times)
		if err := fit.Update(w); err != nil {
			t.Fatal(err)
		}
		fit.Estimate()
		clear(w.Pairs)
		clear(w.Times)
	}
	if !reflect.DeepEqual(fit.Estimate(), onlineFit(t, log, truth.Spec, settings, 1)) {
		t.Error("the estimates differ")
	}
}

func TestOnlineFinishesTheWarmupOfAShortStream(t *testing.T) {
	settings := defaultSetting(1)
	settings.End = 20
	log, labels := draw(t, settings)
	e := onlineFit(t, log, settings.Truth.Spec, OnlineSettings{Schedule: events.Schedule{End: 20, Length: 1}, WarmupWindows: 1000}, 1)
	if ari := adjustedRand(e.Labels(), labels); ari < 0.85 {
		t.Errorf("the ARI is %.3f", ari)
	}
}

// property checks a property from a fixed seed, unless -rapid.seed gives another.
func property(t *testing.T, property func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// awkwardLog draws a tiny log with ties, silences, isolated nodes and any unit of time.
func awkwardLog(t *rapid.T) (log *events.Log, unit float64) {
	network := &events.Network{Nodes: rapid.IntRange(1, 9).Draw(t, "nodes"), Undirected: rapid.Bool().Draw(t, "undirected")}
	for i := range int32(network.Nodes) {
		for j := range int32(network.Nodes) {
			if (i < j || i > j && !network.Undirected) && rapid.IntRange(0, 3).Draw(t, "absent") < 3 {
				network.Senders, network.Receivers = append(network.Senders, i), append(network.Receivers, j)
			}
		}
	}
	unit = rapid.SampledFrom([]float64{1, 0x1p-30, 0x1p30}).Draw(t, "unit")
	log = &events.Log{Network: network}
	for range rapid.IntRange(0, 60).Draw(t, "events") * min(network.Pairs(), 1) {
		log.End += unit * rapid.SampledFrom([]float64{0, 0, 1e-9, 0.1, 0.5, 1, 20}).Draw(t, "gap")
		log.Pairs, log.Times = append(log.Pairs, rapid.Int32Range(0, int32(network.Pairs()-1)).Draw(t, "pair")), append(log.Times, log.End)
	}
	return log, unit
}

func checkMembership(t *rapid.T, e *model.Estimate, nodes int) {
	if len(e.Membership) != nodes*e.K || len(e.Proportions) != e.K {
		t.Fatalf("the estimate has the wrong shape: %+v", e)
	}
	for row := range slices.Chunk(slices.Concat(e.Membership, e.Proportions), e.K) {
		if !(math.Abs(floats.Sum(row)-1) < 1e-12 && slices.Min(row) >= 0) {
			t.Fatalf("%v is not a distribution", row)
		}
	}
}

func TestOnlineAlwaysHasAValidEstimate(t *testing.T) {
	property(t, func(t *rapid.T) {
		log, unit := awkwardLog(t)
		nodes := log.Network.Nodes
		spec := model.Spec{Kind: rapid.SampledFrom(model.Kinds()[:4]).Draw(t, "model"), K: rapid.IntRange(1, min(nodes, 3)).Draw(t, "K"), Steps: 1}
		if spec.Kind.Cycles() {
			spec.Steps, spec.StepLength = 3, unit*rapid.SampledFrom([]float64{0.1, 1, 500}).Draw(t, "step length")
		}
		settings := OnlineSettings{
			Schedule:    events.Schedule{End: log.End, Length: unit * rapid.SampledFrom([]float64{0.5, 7, 1e4}).Draw(t, "window")},
			RandomStart: rapid.Bool().Draw(t, "random"), GradientSteps: rapid.SampledFrom([]int{0, 40}).Draw(t, "steps"),
			WarmupNodes: rapid.IntRange(0, 12).Draw(t, "m0"),
		}
		fit, err := NewOnline(Problem{Network: log.Network, Spec: spec}, settings)
		if err != nil {
			t.Fatal(err)
		}
		for w := range settings.Schedule.Windows(log.Source()) {
			if err := fit.Update(w); err != nil {
				t.Fatal(err)
			}
			if err := fit.Estimate().Check(nodes); err != nil {
				t.Fatal(err)
			}
			checkMembership(t, fit.Estimate(), nodes)
		}
	})
}
