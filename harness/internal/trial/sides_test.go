package trial

import (
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/model"
)

const twoSided = `grid: {n: 60, K: 2, T: 10}
truth: {model: poisson, bipartite: true, receivers: 36, baseline: [[2, 1, 0.2], [0.2, 1, 2]]}
`

func TestEachSideIsScoredAlone(t *testing.T) {
	world, _ := drawLog(t, prepare(t, twoSided+"estimators: oracle", nil))
	// The senders are right and the receivers all in one community, and every rate between the sides is 0.5 too high.
	labels := append([]int{}, world.Labels...)
	for i := 24; i < 60; i++ {
		labels[i] = 2
	}
	right := (&model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, 5)}).Clone()
	for block := range right.Baseline {
		right.Baseline[block] += 0.5
	}
	merged := right.Clone()
	merged.Membership = model.Certain(labels, 5)
	for e, want := range map[*model.Estimate]float64{right: 1, merged: 0} {
		row := run(t, prepare(t, twoSided+"estimators: custom", map[string]configs.Factory{
			"custom": func(estimators.Problem) (estimators.Online, error) {
				return &scripted{estimate: func(int) *model.Estimate { return e }}, nil
			},
		}), 0, 0)[0]
		near(t, "ari", row.ARI, 1)
		near(t, "receiver_ari", row.ReceiverARI, want)
		near(t, "chosen_K", row.ChosenK, 2)
		near(t, "chosen_receiver_K", row.ChosenReceiverK, 3)
		near(t, "param_gap", row.ParamGap, 0.5)
		if e == right {
			near(t, "param_rmse", row.ParamRMSE, 0.5)
		}
	}
}

func TestBaselinesKeepTheSidesApart(t *testing.T) {
	rows := run(t, prepare(t, twoSided+"estimators: [oracle, spectral, {method: spectral, K: 3, label: three}]", nil), 0, 0)
	near(t, "the oracle's ari", rows[0].ARI, 1)
	near(t, "the oracle's receiver_ari", rows[0].ReceiverARI, 1)
	near(t, "the senders' ari with K = 2", rows[1].ARI, 1)
	near(t, "the receivers' ari with K = 3", rows[2].ReceiverARI, 1)
}
