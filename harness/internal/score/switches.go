package score

import (
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

// soon is the number of windows in switch_found_in_10.
const soon = 10

// switches compares an estimator's reports of nodes that change community with the true changes.
type switches struct{}

func (switches) Columns(c *Case, _ bool) []string {
	if c.Cell.Simulation == nil || !c.Method.Monitors {
		return nil
	}
	return append(columnsIf(c.Cell.Simulation.SwitchShare > 0, "switch_found", "switch_found_in_10", "switch_delay"), "false_alarms")
}

func (switches) Start(c *Case) Observer {
	return &switchObserver{c, make([]float64, c.Network.Nodes)}
}

type switchObserver struct {
	*Case
	// reported is when each node was first reported, or 0. For a node that
	// moves, a report from before its move does not count.
	reported []float64
}

func (w *switchObserver) moves(node int) bool {
	return w.World.Labels[node] != w.World.FinalLabels[node]
}

// Observe notes the reports of the window before.
func (w *switchObserver) Observe(events.Window) {
	for _, s := range w.Estimator.(interface{ Switches() []estimators.Switch }).Switches() {
		if w.reported[s.Node] == 0 && (!w.moves(s.Node) || s.Time > w.Cell.Simulation.SwitchTime) {
			w.reported[s.Node] = s.Time
		}
	}
}

func (w *switchObserver) Report(m Moment, scores *results.Scores) error {
	w.Observe(events.Window{})
	switchTime := w.Cell.Simulation.SwitchTime
	var movers, found, foundSoon, delays, others, alarms float64
	for node, at := range w.reported {
		if !w.moves(node) {
			if others++; at > 0 {
				alarms++
			}
			continue
		}
		if movers++; at > 0 {
			delay := (at - switchTime) / w.Cell.DT
			if found, delays = found+1, delays+delay; delay <= soon*(1+1e-9) {
				foundSoon++
			}
		}
	}
	scores.FalseAlarms = ratio(alarms, others)
	if m.Time > switchTime {
		scores.SwitchFound, scores.SwitchFoundIn10, scores.SwitchDelay = ratio(found, movers), ratio(foundSoon, movers), ratio(delays, found)
	}
	return nil
}

func ratio(part, whole float64) *float64 {
	if whole == 0 {
		return nil
	}
	return new(part / whole)
}
