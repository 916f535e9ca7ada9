// Package driver takes any model from its statistics to an estimate. It owns
// the order of the work and the tests of convergence, for batch fits and for
// each refresh of an incremental one.
package driver

import (
	"context"
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/model"
)

// Effort says when a fit searches for better communities than its start has.
type Effort int

// The efforts, in rising order.
const (
	Never Effort = iota
	InDoubt
	// OnceMore splits and merges even where the start is beyond doubt.
	OnceMore
	Always
)

// Plan is what one fit should do.
type Plan struct {
	K       int // 0 to choose it
	Seed    uint64
	Workers int
	// Start, if set, is an earlier estimate, whose numbering of communities is kept.
	Start *model.Estimate
	// Held gives the communities of Start that nodes must stay in, or −1.
	Held      []int
	Effort    Effort
	Rounds    int
	Tolerance float64
	Observe   func(round int, e *model.Estimate)
}

// Outcome is a finished fit.
type Outcome struct {
	Estimate  *model.Estimate
	Rounds    int
	Converged bool
	Searched  bool
	// Settled says that the communities were beyond doubt.
	Settled bool
	// Curve is the ICL of K = 1, 2, …, if K was chosen.
	Curve []float64
}

const (
	// stages limits how often statistics and communities take turns.
	stages = 3
	// rivalMargin is the ICL, in nats, by which a second start must win. Less is EM's own tolerance.
	rivalMargin = 1
	// warmRounds of EM bring an earlier estimate up to date before it is compared with new starts.
	warmRounds = 4
)

// Run fits a model, using the table's memory. It returns early once ctx ends.
func Run(ctx context.Context, m Model, table *search.Table, plan Plan) Outcome {
	out := plan.place(ctx, m, table, plan.Start)
	if first, ok := m.(Judged); ok && out.Searched && plan.K != 1 {
		if rival := first.Rival(); rival != nil {
			if other := plan.place(ctx, rival, new(search.Table), nil); rival.ICL() > first.ICL()+rivalMargin {
				m, out = rival, other
			}
		}
	}
	for out.Rounds < plan.Rounds && !out.Converged && ctx.Err() == nil {
		out.Converged = math.Abs(m.Round()) <= plan.Tolerance
		if out.Rounds++; plan.Observe != nil {
			plan.Observe(out.Rounds, m.Estimate())
		}
	}
	out.Estimate = m.Estimate().Clone()
	return out
}

// place finds communities, and has the model adopt them.
func (p Plan) place(ctx context.Context, m Model, table *search.Table, start *model.Estimate) (out Outcome) {
	for stage := range stages {
		table.Build(m.Statistics())
		fit := p.find(ctx, m, table, start, uint64(stage), &out)
		if p.Start != nil && out.Searched {
			fit = search.Align(fit, p.Start)
		}
		if len(p.Held) > 0 && fit.K == p.Start.K {
			fit.Hold(p.Held)
		}
		out.Settled = fit.Settled()
		if !m.Adopt(fit) || !out.Searched || p.Effort < OnceMore || ctx.Err() != nil {
			break
		}
		start = m.Estimate()
	}
	return out
}

func (p Plan) find(ctx context.Context, m Model, table *search.Table, start *model.Estimate, stage uint64, out *Outcome) *search.Fit {
	var fit *search.Fit
	if start != nil {
		fit = search.NewFit(table, start.K, slices.Clone(start.Membership))
		if p.Effort == Never {
			return fit
		}
		fit.Refine(warmRounds, search.Rough)
	}
	settled := fit != nil && p.Effort != Always && fit.Settled()
	if settled && p.K > 0 && p.Effort == InDoubt {
		return fit
	}
	s := search.New(ctx, table, p.Seed+stage, p.Workers)
	if settled && p.Effort == InDoubt && !s.WantsMore(fit) {
		return fit
	}
	out.Searched = true
	switch {
	case p.K == 0:
		var judge search.Judge
		if judged, ok := m.(Judged); ok {
			judge = judged.Judge
		}
		fit, out.Curve = s.Choose(fit, judge)
		return fit
	case p.Effort == Always && stage == 0:
		return s.Restart(s.Best(p.K, fit))
	case settled:
		return s.Rearrange(fit)
	}
	return s.Best(p.K, fit)
}
