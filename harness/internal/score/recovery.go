package score

import (
	"slices"

	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// recovery compares the estimated communities with the true ones or, on real data, with the known labels.
type recovery struct{}

func (recovery) Columns(c *Case, _ bool) []string {
	known := c.Known != nil && c.Method.Clusters
	simulated := c.Cell.Simulation != nil
	return slices.Concat(columnsIf(known || simulated, "ari"), columnsIf(known, "ami"), columnsIf(simulated && c.twoSided(), "receiver_ari"))
}

func (recovery) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		scores.ARI, scores.ReceiverARI, scores.AMI = c.agreement(m.Labels, m.Estimate.K, m.Time)
		return nil
	})
}

// agreement scores a partition into K communities. Each simulated side is scored
// alone, since telling the sides apart is no feat. Only real data get the mutual information.
func (c *Case) agreement(communities []int, K int, time float64) (ari, receiverARI, ami *float64) {
	if sim := c.Cell.Simulation; sim != nil {
		truth := c.trueLabels(time)
		if sim.Receivers == 0 {
			return new(labels.ARI(communities, truth)), nil, nil
		}
		return new(labels.ARI(c.onSide(communities, false), c.onSide(truth, false))), new(labels.ARI(c.onSide(communities, true), c.onSide(truth, true))), nil
	}
	if c.Split != nil {
		// The fit may number the nodes in its own way. Those that it never saw go to the largest community.
		e := &model.Estimate{Membership: model.Certain(communities, K)}
		e.K, e.Proportions = K, make([]float64, K)
		for _, k := range communities {
			e.Proportions[k] += 1 / float64(len(communities))
		}
		communities = c.Training.Extend(e).Labels()
	}
	rand, information := c.Known.Scores(communities)
	return &rand, nil, &information
}

// onSide keeps the labels of the receivers of a two-sided network, or else of its senders.
func (c *Case) onSide(all []int, receiving bool) (side []int) {
	for i, label := range all {
		if c.Network.Receiving[i] == receiving {
			side = append(side, label)
		}
	}
	return side
}
