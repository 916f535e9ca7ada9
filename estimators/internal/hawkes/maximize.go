package hawkes

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
)

// Maximize moves an estimate's baseline, excitation and decay to the maximum
// of the likelihood of some pairs under its memberships, with each excitation in [least, most].
// It stops after a step that gains less than the tolerance, in nats, or after the given steps.
// The pairs are in rising order.
func (g Grouped) Maximize(pairs []int32, e *model.Estimate, least, most, tolerance float64, steps int) {
	t := g.all
	if len(pairs) < t.network.Pairs() {
		t = t.only(pairs)
	}
	_, within := scales(len(t.times), len(pairs), t.end)
	within.least, within.most = least, most
	around := t.expand(e)
	for range steps {
		before := around.Value
		if t.newtonStep(e, &around, within); around.Value-before <= tolerance {
			return
		}
	}
}

// newtonStep takes one step of Fisher scoring, θ += I⁻¹·∇ℓ, shortened until the
// likelihood rises. The quadratic is that around the estimate, or nil, and is kept up to date.
func (t *eventsByPair) newtonStep(e *model.Estimate, around **quadratic, within limits) {
	if *around == nil {
		*around = t.expand(e)
	}
	m := (*around).solve(&e.Params, within)
	rounding := 1e-7 + 1e-13*float64(len(t.times)) // of the log-likelihood
	if trial := (quadratic{Cells: slices.Clone((*around).Cells)}); math.Abs(trial.recentre(m)) < rounding {
		return
	}
	for stepSize := 1.0; stepSize > 1e-3; stepSize /= 3 {
		trial := &model.Estimate{Params: m.apply(&e.Params, stepSize), Membership: e.Membership}
		mirror(t.network, &trial.Params)
		if q := t.expand(trial); q.Value > (*around).Value {
			e.Params, *around = trial.Params, q
			return
		}
	}
	*around = t.expand(e) // for the levels that it leaves
}
