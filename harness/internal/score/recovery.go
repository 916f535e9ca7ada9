package score

import (
	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// recovery compares the estimated communities with the true ones or, on real data, with the known labels.
type recovery struct{}

func (recovery) Columns(c *Case, _ bool) []string {
	known := c.Known != nil && c.Method.Clusters
	return append(columnsIf(known || c.Cell.Simulation != nil, "ari"), columnsIf(known, "ami")...)
}

func (recovery) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		scores.ARI, scores.AMI = c.agreement(m.Labels, m.Estimate.K, m.Time)
		return nil
	})
}

// agreement scores a partition into K communities. Only real data get the mutual information.
func (c *Case) agreement(communities []int, K int, time float64) (ari, ami *float64) {
	if c.Known == nil {
		return new(labels.ARI(communities, c.trueLabels(time))), nil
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
	return &rand, &information
}
