package score

import "github.com/netpp/netpp/results"

// effort records an estimator's time and iterations.
type effort struct{}

func (effort) Columns(c *Case, _ bool) []string {
	return append(columnsIf(!c.Method.NeedsTestPeriod, "fit_seconds"), columnsIf(c.Method.Iterates, "iterations")...)
}

func (effort) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		if scores.FitSeconds = &m.Seconds; c.Method.Iterates {
			scores.Iterations = new(float64(m.Iterations))
		}
		return nil
	})
}
