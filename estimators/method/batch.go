package method

import (
	"cmp"
	"context"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
)

type batch struct {
	MaxIterations int                  `key:"max_iterations" in:"[1, 1000000]" default:"500" doc:"The most iterations of EM; 100 with variant authors."`
	Refit         bool                 `key:"refit" study:"only" doc:"Fit afresh at each checkpoint on the events so far, and sum the times."`
	Inference     estimators.Inference `key:"inference" choices:"auto mean-field" zero:"auto" doc:"auto passes messages where mean-field EM is in doubt."`
	authorsBatch
}

func (m *batch) variantDefaults() {
	if m.authors() {
		m.MaxIterations = cmp.Or(m.MaxIterations, 100) // as in the authors' scripts
	}
}

func (m *batch) check(p Problem) error {
	if m.authors() && m.Inference != "" {
		return refuse("inference", "inference does not apply to variant authors")
	}
	return m.checkVariant(p)
}

func (m *batch) Describe() Info {
	return Info{Name: "batch", Summary: "variational EM on all events",
		Clusters: true, ChoosesK: true, Fits: true, Maximizes: !m.authors(), Iterates: true, Refits: m.Refit}
}

func (m *batch) Cost(s Size) Cost {
	if m.authors() {
		return m.authorsCost(s, m.MaxIterations)
	}
	search := s.search()
	return Cost{search.Nanoseconds + s.Events*s.ByModel(5, 300, 1500), search.Bytes + s.Events*s.ByModel(0, 24, 100)}
}

func (m *batch) Fit(ctx context.Context, p Problem, log *events.Log) (*estimators.Result, error) {
	if m.authors() {
		return m.fitAuthors(ctx, p, log, m.MaxIterations)
	}
	return estimators.Batch(ctx, log, p.Spec, estimators.BatchSettings{Seed: p.Seed, MaxIterations: m.MaxIterations, Workers: p.Workers, Observe: p.Observe, Inference: m.Inference})
}
