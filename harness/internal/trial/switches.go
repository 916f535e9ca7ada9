package trial

import (
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/results"
)

// soon is the number of windows in switch_found_in_10.
const soon = 10

// watcher holds an estimator's reports of switches against the true ones.
type watcher struct {
	*stream
	window float64
	// reported is when each node was first reported, or 0. For a node that
	// moves, a report from before its move does not count.
	reported []float64
}

// newWatcher returns nil unless the estimator reports switches and the truth is known.
func (t *trial) newWatcher(f *fit) *watcher {
	if f.estimator.Switches == "" || t.world == nil {
		return nil
	}
	return &watcher{stream: &t.stream, window: f.cell.DT, reported: make([]float64, t.network.Nodes)}
}

func (w *watcher) moves(node int) bool { return w.world.Labels[node] != w.world.FinalLabels[node] }

func (w *watcher) note(switches []estimators.Switch) {
	for _, s := range switches {
		if w.reported[s.Node] == 0 && (!w.moves(s.Node) || s.Time > w.switchTime) {
			w.reported[s.Node] = s.Time
		}
	}
}

func (w *watcher) report(scores *results.Scores, now float64) {
	var movers, found, foundSoon, delays, others, alarms float64
	for node, at := range w.reported {
		if !w.moves(node) {
			if others++; at > 0 {
				alarms++
			}
			continue
		}
		if movers++; at > 0 {
			delay := (at - w.switchTime) / w.window
			if found, delays = found+1, delays+delay; delay <= soon*(1+1e-9) {
				foundSoon++
			}
		}
	}
	scores.FalseAlarms = share(alarms, others)
	if now > w.switchTime {
		scores.SwitchFound, scores.SwitchFoundIn10, scores.SwitchDelay = share(found, movers), share(foundSoon, movers), share(delays, found)
	}
}

func share(part, whole float64) *float64 {
	if whole == 0 {
		return nil
	}
	return new(part / whole)
}
