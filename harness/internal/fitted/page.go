package fitted

import (
	"cmp"
	"path/filepath"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results/report"
)

// page hands the fit to the report.
func (f *Fit) page() report.Fit {
	notes := len(f.Notes) - len(f.Cautions)
	page := report.Fit{
		Title: filepath.Base(f.File), Facts: f.facts(), Notes: f.Notes[:notes], Cautions: f.Notes[notes:],
		TimeUnit: *cmp.Or(f.TimeUnit, new("")), Clock: f.clock, Estimate: f.Estimate, Network: f.network, Names: f.Names,
		Labels: f.labels, Rates: f.Rates, Undirected: f.Undirected, Log: f.Log, Residuals: f.Residuals, Checks: f.Checks, ICL: map[int]float64{},
	}
	if f.Model != nil {
		page.Model = string(*f.Model)
	}
	if f.mainDiffers {
		page.Main = f.main
	}
	for i := 0; f.known != nil && i < len(f.Names); i++ {
		page.Known = append(page.Known, f.known.Label(i))
	}
	if h := f.History; h != nil {
		page.Stream, page.Events, page.PairEvents = true, h.Events, h.PairEvents
		page.Log = &events.Log{Network: f.network, Pairs: h.Pairs, Times: h.Times, End: f.T}
		for _, c := range h.Changes {
			page.Changes = append(page.Changes, report.Change(c))
		}
	}
	for _, period := range f.Activity {
		page.Activity = append(page.Activity, report.Period(period))
	}
	for _, c := range f.Candidates {
		page.ICL[c.K] = c.ICL
	}
	for _, m := range f.Models {
		page.Models = append(page.Models, report.Candidate{Model: string(m.Model), K: m.K, Criterion: m.Criterion, Searched: m.Searched})
	}
	for _, p := range f.Parameters {
		page.Parameters = append(page.Parameters, report.Parameter{Name: p.String(), Estimate: p.Estimate, StandardError: p.StandardError})
	}
	return page
}
