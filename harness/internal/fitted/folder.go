package fitted

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

// quantiles is the most residuals that the report is given.
const quantiles = 2000

// Files names all that [Fit.Write] may write.
func Files() []string {
	return append([]string{"memberships.csv", "parameters.csv", "fit.json"}, report.FitFiles()...)
}

// Write writes the tables and the report in a folder where [Files] have been claimed.
func (f *Fit) Write(out outdir.Folder) error {
	err := errors.Join(out.Write("memberships.csv", f.writeMemberships), out.Write("parameters.csv", f.writeParameters),
		out.Write("fit.json", func(w io.Writer) error { return WriteJSON(w, f) }))
	page := f.page()
	page.Stream = out.Command == outdir.Stream
	return errors.Join(err, report.WriteFit(out.Dir, page))
}

// Number spells a value with every bit.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func (f *Fit) writeMemberships(w io.Writer) error {
	e, table := f.Estimate, csv.NewWriter(w)
	row := []string{"node", "community", "probability"}
	for k := range e.K {
		row = append(row, fmt.Sprintf("probability_%d", k))
	}
	if e.Kind.Parts().NodeEffects {
		row = append(row, "out", "in")
	}
	_ = table.Write(row) // table.Error reports it
	for i, k := range e.Labels() {
		membership := e.Membership[i*e.K:][:e.K]
		row = append(row[:0], results.CSVText(f.Names[i]), strconv.Itoa(k), Number(membership[k]))
		for _, probability := range membership {
			row = append(row, Number(probability))
		}
		if e.Kind.Parts().NodeEffects {
			row = append(row, Number(e.Out[i]), Number(e.In[i]))
		}
		_ = table.Write(row)
	}
	table.Flush()
	return table.Error()
}

func (f *Fit) writeParameters(w io.Writer) error {
	all := [][]string{{"parameter", "estimate", "standard_error", "lower", "upper"}}
	for _, p := range f.Parameters {
		row := []string{p.String(), Number(p.Estimate), "", "", ""}
		if p.StandardError != nil {
			row[2], row[3], row[4] = Number(*p.StandardError), Number(*p.Lower), Number(*p.Upper)
		}
		all = append(all, row)
	}
	return csv.NewWriter(w).WriteAll(all)
}

func (f *Fit) page() report.Fit {
	page := report.Fit{
		Title: filepath.Base(f.File), Facts: f.facts(), Sizes: f.Sizes,
		Rates: f.Rates, Undirected: f.Undirected, TimeUnit: *cmp.Or(f.TimeUnit, new("")), ICL: map[int]float64{},
	}
	split := len(f.Notes) - len(f.Cautions)
	page.Notes, page.Cautions = f.Notes[:split], f.Notes[split:]
	count := min(quantiles, len(f.Residuals))
	for i := range count {
		page.Residuals = append(page.Residuals, f.Residuals[int((float64(i)+0.5)/float64(count)*float64(len(f.Residuals)))])
	}
	for _, period := range f.Activity {
		page.Activity = append(page.Activity, report.Period(period))
	}
	for _, c := range f.Candidates {
		page.ICL[c.K] = c.ICL
	}
	for _, p := range f.Parameters {
		page.Parameters = append(page.Parameters, report.Parameter{Name: p.String(), Estimate: p.Estimate, StandardError: p.StandardError})
	}
	return page
}
