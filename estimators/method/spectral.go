package method

import (
	"context"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
)

type spectral struct {
	Sides string `key:"sides" choices:"both rows" default:"both" doc:"Cluster what nodes send and receive, or only what they send."`
}

func (*spectral) Describe() Info {
	return Info{Name: "spectral", Summary: "clusters the count matrix", Clusters: true}
}

func (*spectral) Cost(s Size) Cost {
	return Cost{5*s.Events + 500*s.communities()*s.Pairs, s.nodeBytes() + 100*s.Pairs}
}

func (m *spectral) settings(p Problem) estimators.SpectralSettings {
	return estimators.SpectralSettings{K: p.Spec.K, Seed: p.Seed, RowsOnly: m.Sides == "rows"}
}

func (m *spectral) Fit(_ context.Context, p Problem, log *events.Log) (*estimators.Result, error) {
	e, err := estimators.Spectral(log, m.settings(p))
	return &estimators.Result{Estimate: e}, err
}

// penskyZhang is spectral on another matrix.
type penskyZhang struct {
	spectral
	Bin float64 `key:"bin" in:"(0, inf)" default:"1" doc:"The length of a snapshot."`
}

func (*penskyZhang) Describe() Info {
	return Info{Name: "pensky-zhang", Summary: "clusters a weighted mean of snapshots", Clusters: true}
}

func (m *penskyZhang) check(p Problem) error {
	if end := p.Schedule.End; end/m.Bin > events.MaxWindows {
		return refuse("bin", "bin = %g cuts a span of %g into over %d snapshots: raise bin", m.Bin, end, events.MaxWindows)
	}
	return nil
}

func (m *penskyZhang) Fit(_ context.Context, p Problem, log *events.Log) (*estimators.Result, error) {
	e, err := estimators.PenskyZhang(log, m.Bin, m.settings(p))
	return &estimators.Result{Estimate: e}, err
}
