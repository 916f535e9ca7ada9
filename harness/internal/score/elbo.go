package score

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// elbo is the evidence lower bound of all the fitted events under an estimate.
type elbo struct{}

func (elbo) Columns(c *Case, final bool) []string {
	return columnsIf(c.Method.Fits && (final && c.Cell.Wants("elbo") || !final && c.Checkpoints.ELBO), "elbo")
}

func (elbo) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		if e := m.Estimate; e.Baseline != nil {
			likelihood, sum := model.NewLikelihood(c.Network), new(e.LabelTerm())
			m.Reread(func(w events.Window) { *sum += likelihood.Score(w, &e.Params, e.Membership)[0] })
			scores.ELBO = sum
		}
		return nil
	})
}
