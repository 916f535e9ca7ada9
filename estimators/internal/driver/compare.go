package driver

import (
	"cmp"
	"context"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
)

// Option is a model that [Compare] may choose.
type Option struct {
	Spec   model.Spec
	Family Family
}

// Standing is how one option fared. Checkpoints hold it.
type Standing struct {
	Kind model.Kind
	K    int
	// Criterion is its [BatchModel.Criterion].
	Criterion float64
	// Searched is unset if a glance showed that it had lost.
	Searched bool
}

const (
	// clearly is the lead, in nats, that another option needs over the first:
	// a Bayes factor of 22,000, well above what the penalties may be off by.
	clearly = 10
	// Beyond a glance, a full search is taken to gain hopeFactor times as much
	// again, but from leastHope to mostHope nats for each event. A model that
	// trails by more has the wrong form, which no communities would mend.
	hopeFactor, leastHope, mostHope = 2, 0.05, 0.3
)

// Compare fits the option that explains a log best. If there are several, all cover every pair of
// nodes: one of listed pairs is completed. The first is kept unless another is
// clearly better. The one that leads without communities is fitted first, and
// each of the others only if a glance at it leaves it a hope. After the first,
// each option extends those before it, and drops out if it trails one from the start.
func Compare(ctx context.Context, log *events.Log, options []Option, table *search.Table, plan Plan) (best Outcome, standings []Standing) {
	if only := options[0]; len(options) == 1 {
		return Run(ctx, only.Family.Batch(log, only.Spec, plan), table, plan), nil
	}
	type entrant struct {
		*Standing
		model BatchModel
		plan  Plan
		rank  int
		bonus float64
	}
	standings = make([]Standing, len(options))
	entrants := make([]entrant, len(options))
	for at, option := range options {
		e := entrant{Standing: &standings[at], plan: plan, rank: at}
		e.plan.Completed, e.plan.Observe = !option.Spec.Kind.Parts().AllPairs, nil
		if plan.Start == nil || plan.Start.Kind != option.Spec.Kind {
			e.plan.Start, e.plan.Carry, e.plan.Held = nil, nil, nil
		}
		whole := Plan{K: 1, Workers: plan.Workers, Completed: e.plan.Completed, Rounds: 2, Tolerance: search.Rough}
		e.model = option.Family.Batch(log, option.Spec, whole)
		Run(ctx, e.model, table, whole)
		*e.Standing = Standing{Kind: option.Spec.Kind, K: search.Fewest(log.Network), Criterion: e.model.Criterion()}
		if entrants[at] = e; at == 0 {
			entrants[at].bonus = clearly
		}
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int { return cmp.Compare(b.Criterion+b.bonus, a.Criterion+a.bonus) })
	var leader *entrant
	for at := range entrants {
		e := &entrants[at]
		if slices.ContainsFunc(entrants[:at], func(other entrant) bool { return other.rank > 0 && other.rank < e.rank }) {
			continue
		}
		ctx, task := progress.Start(ctx, string(e.Kind), 0)
		hope := e.Criterion
		// Faint communities gain too little to overturn a lead that the first option has without any.
		e.plan.MeanField = plan.MeanField || e.rank > 0 && slices.ContainsFunc(entrants[:at], func(other entrant) bool { return other.rank == 0 })
		if leader != nil && plan.K != 1 {
			glance := Plan{Seed: plan.Seed, Workers: plan.Workers, Completed: e.plan.Completed, Effort: Glance, Rounds: 2, Tolerance: search.Rough}
			out := Run(ctx, e.model, table, glance)
			count := float64(len(log.Times))
			hope = max(hope, e.model.Criterion()) + min(max(hopeFactor*(e.model.Criterion()-hope), leastHope*count), mostHope*count)
			if plan.K == 0 && e.model.Criterion() > e.Criterion {
				e.K, e.Criterion = out.Estimate.K, e.model.Criterion()
			}
		}
		if leader == nil || hope+e.bonus > leader.Criterion+leader.bonus {
			m, out := e.plan.run(ctx, e.model.Again(e.plan), table)
			e.K, e.Criterion, e.Searched = out.Estimate.K, m.(BatchModel).Criterion(), true
			if leader == nil || e.Criterion+e.bonus > leader.Criterion+leader.bonus {
				leader, best = e, out
			}
		}
		task.End()
	}
	return best, standings
}
