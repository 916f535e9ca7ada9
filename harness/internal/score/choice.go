package score

import (
	"cmp"
	"slices"

	"github.com/netpp/netpp/results"
)

// choice records the number of communities, where the estimator chooses it.
type choice struct{}

func (choice) Columns(c *Case, _ bool) []string {
	chooses := c.Spec.K == 0 || c.Method.UserCode && !c.Online // a command may ignore the K that it is given
	return columnsIf(chooses, slices.Concat([]string{"chosen_K"}, columnsIf(c.twoSided(), "chosen_receiver_K"), columnsIf(c.Cell.Simulation != nil, "correct_K"))...)
}

func (choice) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		e := m.Estimate
		if scores.ChosenK = new(float64(cmp.Or(e.SenderK, e.K))); e.SenderK > 0 {
			scores.ChosenReceiverK = new(float64(e.K - e.SenderK))
		}
		if c.World != nil {
			if scores.CorrectK = new(0.0); e.K == c.World.Truth.K && e.SenderK == c.World.Truth.SenderK {
				*scores.CorrectK = 1
			}
		}
		return nil
	})
}
