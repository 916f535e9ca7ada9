package fitted

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/netpp/netpp/harness/internal/bad"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

// quantiles is the most residuals that the report is given.
const quantiles = 2000

// MakeFolder makes an output folder, so that a wrong path is found before the work.
func MakeFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return bad.Input("cannot make the output folder: %v", err)
	}
	return nil
}

// File is a file's name and what writes its content.
type File struct {
	Name string
	Fill func(io.Writer) error
}

// WriteFiles writes files in dir, in order, each whole or not at all.
func WriteFiles(dir string, files ...File) error {
	for _, file := range files {
		if err := results.WriteFile(filepath.Join(dir, file.Name), file.Fill); err != nil {
			return err
		}
	}
	return nil
}

// Write writes memberships.csv, parameters.csv, fit.json and report.html in dir.
func (f *Fit) Write(dir string) error {
	err := WriteFiles(dir, File{"memberships.csv", f.writeMemberships}, File{"parameters.csv", f.writeParameters},
		File{"fit.json", func(w io.Writer) error { return WriteJSON(w, f) }})
	if err != nil {
		return err
	}
	return report.WriteFit(dir, f.page())
}

// Number spells a value with every bit.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func (f *Fit) writeMemberships(w io.Writer) error {
	e, table := f.Estimate, csv.NewWriter(w)
	row := []string{"node", "community", "probability"}
	for k := range e.K {
		row = append(row, fmt.Sprintf("probability_%d", k))
	}
	if e.Kind == model.DCHawkes {
		row = append(row, "out", "in")
	}
	_ = table.Write(row) // table.Error reports it
	for i, k := range e.Labels() {
		membership := e.Membership[i*e.K:][:e.K]
		row = append(row[:0], results.CSVText(f.Names[i]), strconv.Itoa(k), Number(membership[k]))
		for _, probability := range membership {
			row = append(row, Number(probability))
		}
		if e.Kind == model.DCHawkes {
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
		Title: filepath.Base(f.File), Facts: f.facts(), Notes: f.Notes, Sizes: f.Sizes,
		Rates: f.Rates, Undirected: f.Undirected, Activity: f.Activity, ICL: map[int]float64{},
	}
	if f.TimeUnit != nil {
		page.TimeUnit = *f.TimeUnit
	}
	count := min(quantiles, len(f.Residuals))
	for i := range count {
		page.Residuals = append(page.Residuals, f.Residuals[int((float64(i)+0.5)/float64(count)*float64(len(f.Residuals)))])
	}
	for _, c := range f.Candidates {
		page.ICL[c.K] = c.ICL
	}
	for _, p := range f.Parameters {
		page.Parameters = append(page.Parameters, report.Parameter{Name: p.String(), Estimate: p.Estimate, StandardError: p.StandardError})
	}
	return page
}
