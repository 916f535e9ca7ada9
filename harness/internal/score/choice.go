package score

import "github.com/netpp/netpp/results"

// choice records the number of communities, where the estimator chooses it.
type choice struct{}

func (choice) Columns(c *Case, _ bool) []string {
	return columnsIf(c.Spec.K == 0, append(columnsIf(c.Cell.Simulation != nil, "correct_K"), "chosen_K")...)
}

func (choice) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		if scores.ChosenK = new(float64(m.Estimate.K)); c.World != nil {
			if scores.CorrectK = new(0.0); m.Estimate.K == c.World.Truth.K {
				*scores.CorrectK = 1
			}
		}
		return nil
	})
}
