// Package driver takes any model from its statistics to an estimate. It owns
// the order of the work and the tests of convergence, for batch fits and for
// each refresh of an incremental one.
package driver

import (
	"context"
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
)

// Effort says when a fit searches for better communities than its start has.
type Effort int

// The efforts, in rising order.
const (
	// Never goes on from the start. If that has no communities, it only sees whether messages find some.
	Never Effort = iota
	// Glance takes a few steps from one community, to see how much there is to gain.
	Glance
	InDoubt
	// OnceMore splits and merges even where the start is beyond doubt.
	OnceMore
	Always
)

// Plan is what one fit should do.
type Plan struct {
	K       int // on each side, or 0 to choose it
	Seed    uint64
	Workers int
	// MeanField passes no messages. Completed is as in [search.Statistics].
	MeanField, Completed bool
	// Start, if set, is an earlier estimate, whose numbering of communities is
	// kept. Carry holds its messages, if it has any.
	Start *model.Estimate
	Carry *search.Carry
	// Held gives the communities of Start that nodes must stay in, or −1.
	Held      []int
	Effort    Effort
	Rounds    int
	Tolerance float64
	Observe   func(round int, e *model.Estimate)

	// rival marks statistics that are no likelihood. They give one start, which must win before it is searched further.
	rival bool
}

// Outcome is a finished fit.
type Outcome struct {
	// Estimate has no communities, whatever K was asked for, if a fit of less effort than OnceMore found none.
	Estimate  *model.Estimate
	Carry     *search.Carry
	Rounds    int
	Converged bool
	Searched  bool
	// Confirmed says that a search with K given found about the communities that it started from.
	Confirmed bool
	// Significant says that the communities explain more than noise would, and Settled that they are beyond doubt.
	Significant, Settled bool
	// Branching, if it is known, is that of the messages where no communities were found. They grow from 1 on.
	Branching float64
	// Curve is the criterion by which K was chosen, if it was.
	Curve search.Curve
}

const (
	// stages limits how often statistics and communities take turns.
	stages = 3
	// rivalMargin is the criterion, in nats, by which a second start must win. Less is EM's own tolerance.
	rivalMargin = 1
	// warmRounds of EM bring an earlier estimate up to date before it is compared with new starts.
	warmRounds = 4
)

// Run fits a model, using the table's memory. It returns early once ctx ends.
func Run(ctx context.Context, m Model, table *search.Table, plan Plan) Outcome {
	_, out := plan.run(ctx, m, table)
	return out
}

// run also returns the model that holds the estimate.
func (p Plan) run(ctx context.Context, m Model, table *search.Table) (Model, Outcome) {
	out := p.place(ctx, m, table, p.Start, p.Carry)
	if first, ok := m.(Judged); ok && out.Searched && p.K != 1 && p.Effort > Glance {
		if rival := first.Rival(); rival != nil {
			start := p
			start.rival, start.MeanField = true, true
			if start.place(ctx, rival, new(search.Table), nil, nil); rival.Criterion() > first.Criterion()+rivalMargin {
				m, out = rival, p.place(ctx, rival, table, rival.Estimate(), nil)
			}
		}
	}
	for out.Rounds < p.Rounds && !out.Converged && ctx.Err() == nil {
		progress.Note(ctx, "iteration %d", out.Rounds+1)
		out.Converged = math.Abs(m.Round()) <= p.Tolerance
		if out.Rounds++; p.Observe != nil {
			p.Observe(out.Rounds, m.Estimate())
		}
	}
	out.Estimate = m.Estimate().Clone()
	return m, out
}

// place finds communities, and has the model adopt them.
func (p Plan) place(ctx context.Context, m Model, table *search.Table, start *model.Estimate, carry *search.Carry) (out Outcome) {
	for stage := range stages {
		progress.Note(ctx, "searching for communities")
		statistics := m.Statistics()
		statistics.Completed = p.Completed
		table.Workers = p.Workers
		table.Build(statistics)
		s := search.New(ctx, table, p.Seed+uint64(stage), p.Workers)
		s.MeanField, s.Provisional = p.MeanField, p.Effort < OnceMore
		fit := p.find(s, m, p.resume(s, table, start, carry), stage, &out)
		if out.Significant = fit.Significant(); !out.Significant && out.Searched && p.Effort == InDoubt && !fit.Propagated() {
			fit = s.Whole()
		}
		if out.Searched {
			fit = search.Order(fit, p.Start)
		} else {
			fit = search.Order(fit, nil)
		}
		if len(p.Held) > 0 && fit.K == p.Start.K {
			fit.Hold(p.Held)
		}
		out.Settled, out.Carry = fit.Settled() && (out.Significant || p.K == 1), fit.Carry()
		if !m.Adopt(fit) || p.rival || !out.Searched || p.Effort < OnceMore || ctx.Err() != nil {
			break
		}
		start, carry = m.Estimate(), out.Carry
	}
	return out
}

// resume returns the fit that an earlier estimate leads to, or nil if there is none.
func (p Plan) resume(s *search.Search, table *search.Table, start *model.Estimate, carry *search.Carry) *search.Fit {
	switch {
	case start == nil && (p.Effort > InDoubt || p.rival):
		return nil
	case start == nil:
		return s.Whole()
	case carry != nil:
		return s.Resume(carry)
	case start.K <= search.Fewest(table.Network):
		return s.Whole()
	}
	fit := search.NewFit(table, start.K, slices.Clone(start.Membership))
	if p.Effort != Never {
		fit.Refine(warmRounds, search.Rough)
	}
	return fit
}

// find goes on from a fit, which may be nil, as far as the plan's effort asks.
func (p Plan) find(s *search.Search, m Model, fit *search.Fit, stage int, out *Outcome) *search.Fit {
	switch {
	case p.K == 1:
		return s.Whole()
	case p.Effort == Glance:
		out.Searched = true
		return s.Glance()
	case fit == nil || p.Effort >= OnceMore:
	case fit.Whole():
		if p.Effort == InDoubt && s.Uneven() {
			break
		}
		fit, out.Branching = s.Probe(p.K)
		// Messages that are still in doubt go on with the stream. Where they should have grown and did not, two values are too few.
		if out.Searched = !fit.Whole(); p.Effort == Never || fit.Propagated() || fit.Whole() && out.Branching <= 1 {
			return fit
		}
	case p.Effort == Never || fit.Final() && (p.K > 0 || !s.WantsMore(fit)) || p.K > 0 && s.Holds(fit):
		return fit
	}
	out.Searched = true
	if p.K == 0 {
		var judge search.Judge
		if judged, ok := m.(Judged); ok && !p.rival {
			judge = judged.Judge
		}
		fit, out.Curve = s.Choose(fit, judge)
		return fit
	}
	if p.Effort != Always && fit != nil && !fit.Whole() && fit.Final() {
		return s.Rearrange(fit)
	}
	best := s.Best(p.K, fit, p.Effort == Always && stage == 0)
	out.Confirmed = fit != nil && best.Confirms(fit)
	return best
}
