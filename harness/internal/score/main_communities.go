package score

import (
	"cmp"
	"slices"

	"github.com/netpp/netpp/results"
)

// mainCommunities scores the coarser level that a person would call the
// communities. Where an estimator gives none, they are the fitted ones.
type mainCommunities struct{}

func (mainCommunities) Columns(c *Case, _ bool) []string {
	return columnsIf(c.Method.ChoosesK, append(columnsIf(c.Known != nil || c.Cell.Simulation != nil, "main_ari"), "main_K")...)
}

func (mainCommunities) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		// The fitted communities have been scored, since recovery comes earlier in the table.
		scores.MainARI, scores.MainK = scores.ARI, new(float64(cmp.Or(m.Estimate.SenderK, m.Estimate.K)))
		if m.Main == nil {
			return nil
		}
		if *scores.MainK = float64(m.MainK); c.Network.Bipartite {
			*scores.MainK = float64(slices.Max(c.onSide(m.Main, false)) + 1)
		}
		if scores.ARI != nil {
			scores.MainARI, _, _ = c.agreement(m.Main, m.MainK, m.Time)
		}
		return nil
	})
}
