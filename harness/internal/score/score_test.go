package score

import (
	"math"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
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
