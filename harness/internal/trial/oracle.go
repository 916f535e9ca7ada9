package trial

import (
	"math"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// oracle labels each node given the true parameters and every other node's
// true label. After a switch, it weighs only the events since then.
func (t *trial) oracle(f *fit) (*estimators.Result, error) {
	K := t.world.Truth.K
	truth := &model.Estimate{Params: t.world.Truth, Membership: model.Certain(t.world.FinalLabels, K)}
	until := func(end float64) []float64 {
		return model.Evidence(t.network, truth, func(yield func(events.Window) bool) {
			waiting := time.Now()
			for w := range t.pass(end) {
				if f.busy -= time.Since(waiting); !yield(w) {
					return
				}
				waiting = time.Now()
			}
		})
	}
	evidence := until(t.end)
	if switchTime := f.Cell.Simulation.SwitchTime; switchTime > 0 {
		floats.Sub(evidence, until(switchTime))
	}
	labels := make([]int, t.network.Nodes)
	for i := range labels {
		row := evidence[i*K:][:K]
		for k, proportion := range truth.Proportions {
			row[k] += math.Log(proportion)
		}
		first, end := 0, K // a node's side is known
		if t.network.Bipartite && t.network.Receiving[i] {
			first = truth.SenderK
		} else if t.network.Bipartite {
			end = truth.SenderK
		}
		labels[i] = first + floats.MaxIdx(row[first:end])
	}
	return &estimators.Result{Estimate: &model.Estimate{Params: model.Params{Spec: model.Spec{K: K}, SenderK: truth.SenderK}, Membership: model.Certain(labels, K)}}, nil
}
