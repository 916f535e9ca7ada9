package fitted

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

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

// csvName keeps a spreadsheet from running a name as a formula, and distinct names
// distinct: a name that already looks like the guarded form of another is guarded too.
func csvName(name string) string {
	if bare := strings.TrimLeft(name, "'"); results.CSVText(bare) != bare {
		return "'" + name
	}
	return name
}

// column is a column of a table, with its value in each row.
type column struct {
	name  string
	value func(row int) string
}

func (f *Fit) membershipColumns() []column {
	e := f.Estimate
	probability := func(i, k int) string {
		if s := f.sideOf(i); k < len(s.Sizes) {
			return Number(e.Membership[i*e.K+s.first+k])
		}
		return ""
	}
	columns := []column{
		{"node", func(i int) string { return csvName(f.Names[i]) }},
		{"community", func(i int) string { return strconv.Itoa(f.labels[i]) }},
		{"probability", func(i int) string { return probability(i, f.labels[i]) }},
	}
	for k := range max(f.K, f.ReceiverK) {
		columns = append(columns, column{fmt.Sprintf("probability_%d", k), func(i int) string { return probability(i, k) }})
	}
	if e.Kind.Parts().NodeEffects {
		columns = append(columns, column{"out", func(i int) string { return Number(e.Out[i]) }}, column{"in", func(i int) string { return Number(e.In[i]) }})
	}
	if len(f.Candidates) > 0 || f.mainDiffers {
		columns = append(columns, column{"main_community", func(i int) string { return strconv.Itoa(f.main[i]) }})
	}
	if f.Bipartite {
		columns = append(columns, column{"side", func(i int) string { return f.sideOf(i).noun }})
	}
	if f.known != nil {
		columns = append(columns, column{"label", func(i int) string { return csvName(f.known.Label(i)) }})
	}
	return columns
}

func (f *Fit) writeMemberships(w io.Writer) error {
	return writeColumns(w, f.membershipColumns(), len(f.Names))
}

func writeColumns(w io.Writer, columns []column, rows int) error {
	table, row := csv.NewWriter(w), make([]string, len(columns))
	for r := -1; r < rows; r++ {
		for c, column := range columns {
			if row[c] = column.name; r >= 0 {
				row[c] = column.value(r)
			}
		}
		_ = table.Write(row) // table.Error reports it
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
		Title: filepath.Base(f.File), Facts: f.facts(), Sizes: f.Communities.Sizes,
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
