package score

import (
	"math"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/simulate"
)

func near(t *testing.T, what string, got *float64, want float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is null, want %g", what, want)
	} else if !(math.Abs(*got-want) <= 1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s is %.12g, want %.12g", what, *got, want)
	}
}

// reporter is an estimator that only reports switches.
type reporter struct {
	estimators.Online
	switches []estimators.Switch
}

func (r *reporter) Switches() []estimators.Switch { return r.switches }

func TestSwitchScores(t *testing.T) {
	world := &simulate.World{Labels: make([]int, 8), FinalLabels: []int{1, 1, 1, 1, 0, 0, 0, 0}}
	estimator := &reporter{switches: []estimators.Switch{{Node: 0, Time: 50}, {Node: 1, Time: 100}, {Node: 5, Time: 60}}}
	observer := switches{}.Start(&Case{Cell: &configs.Cell{DT: 2, Simulation: &simulate.Settings{SwitchTime: 100}},
		Stream: &Stream{World: world, Network: &events.Network{Nodes: 8}}, Estimator: estimator})
	observer.(windowObserver).Observe(events.Window{})
	estimator.switches = []estimators.Switch{{Node: 1, Time: 104}, {Node: 2, Time: 120}, {Node: 3, Time: 122}, {Node: 1, Time: 150}, {Node: 5, Time: 150}}
	var scores results.Scores
	if err := observer.Report(Moment{Time: 200}, &scores); err != nil {
		t.Fatal(err)
	}
	near(t, "switch_found", scores.SwitchFound, 0.75)
	near(t, "switch_found_in_10", scores.SwitchFoundIn10, 0.5)
	near(t, "switch_delay", scores.SwitchDelay, (2+10+11)/3.0)
	near(t, "false_alarms", scores.FalseAlarms, 0.25)
}

func TestMainCommunitiesAreScoredBesideTheFittedOnes(t *testing.T) {
	truth := []int{0, 0, 0, 0, 1, 1, 1, 1}
	c := &Case{Cell: &configs.Cell{Simulation: &simulate.Settings{Nodes: 8}}, Stream: &Stream{World: &simulate.World{FinalLabels: truth}, Network: &events.Network{Nodes: 8}}}
	for _, test := range []struct {
		main       []int
		K, wantARI float64
	}{{nil, 4, 4.0 / 11}, {truth, 2, 1}} {
		m := Moment{Result: &estimators.Result{Estimate: new(model.Estimate)}, Labels: []int{0, 0, 1, 1, 2, 2, 3, 3}, Time: 1, Final: true}
		m.Estimate.K, m.Main, m.MainK = 4, test.main, int(test.K)
		var scores results.Scores
		if err := (Selection{{recovery{}, false, true}, {mainCommunities{}, false, true}}).Start(c).Report(m, &scores); err != nil {
			t.Fatal(err)
		}
		near(t, "ari", scores.ARI, 4.0/11)
		near(t, "main_ari", scores.MainARI, test.wantARI)
		near(t, "main_K", scores.MainK, test.K)
	}
}
