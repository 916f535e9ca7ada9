package trial

import (
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/internal/knownrates"
	"github.com/netpp/netpp/model"
)

// knownRates is belief propagation given the true parameters and no labels: the
// best that any fast method is known to do (Decelle et al. 2011).
func (t *trial) knownRates(f *fit) (*estimators.Result, error) {
	e := &model.Estimate{Membership: knownrates.Membership(t.ctx, t.log, &t.world.Truth, f.problem.Seed)}
	e.K = t.world.Truth.K
	return &estimators.Result{Estimate: e}, t.ctx.Err()
}
