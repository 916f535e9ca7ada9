package fitted

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/saved"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

const (
	membershipsFile = "memberships.csv"
	parametersFile  = "parameters.csv"
	jsonFile        = "fit.json"
	changesFile     = "labels-over-time.csv"
)

// Files names all that [Fit.Write] may write for a command.
func Files(command outdir.Command) []string {
	names := append([]string{membershipsFile, parametersFile, jsonFile, saved.File}, report.FitFiles()...)
	if command == outdir.Stream {
		names = append(names, changesFile)
	}
	return names
}

// Write writes the tables and the report in a folder where [Files] have been
// claimed. A file that fails does not keep the others from being written.
func (f *Fit) Write(out outdir.Folder) error {
	errs := []error{
		out.Write(membershipsFile, table(f.membershipColumns(), len(f.Names))),
		out.Write(parametersFile, table(f.parameterColumns(), len(f.Parameters))),
		out.Write(jsonFile, func(w io.Writer) error { return WriteJSON(w, f) }),
	}
	if f.Model == nil { // without rates there is nothing to go on from
		errs = append(errs, out.Remove(saved.File))
	} else {
		state := &saved.Fit{Estimate: f.Estimate, Network: f.network, Names: f.Names, End: f.T, Events: f.Events, Levels: f.Levels}
		errs = append(errs, out.Write(saved.File, state.Write))
	}
	if f.History != nil {
		errs = append(errs, out.Write(changesFile, table(f.changeColumns(), len(f.History.Changes))))
	}
	return errors.Join(append(errs, report.WriteFit(out.Dir, f.page()))...)
}

// Number spells a value with every bit.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// CSVName keeps a spreadsheet from running a name as a formula, and distinct names
// distinct: a name that already looks like the guarded form of another is guarded too.
func CSVName(name string) string {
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
		{"node", func(i int) string { return CSVName(f.Names[i]) }},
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
		columns = append(columns, column{"label", func(i int) string { return CSVName(f.known.Label(i)) }})
	}
	return columns
}

func (f *Fit) parameterColumns() []column {
	all := f.Parameters
	optional := func(x *float64) string {
		if x == nil {
			return ""
		}
		return Number(*x)
	}
	return []column{
		{"parameter", func(p int) string { return all[p].String() }},
		{"estimate", func(p int) string { return Number(all[p].Estimate) }},
		{"standard_error", func(p int) string { return optional(all[p].StandardError) }},
		{"lower", func(p int) string { return optional(all[p].Lower) }},
		{"upper", func(p int) string { return optional(all[p].Upper) }},
	}
}

// table returns a writer of columns as CSV, with a header.
func table(columns []column, rows int) func(io.Writer) error {
	return func(w io.Writer) error {
		file, row := csv.NewWriter(w), make([]string, len(columns))
		for r := -1; r < rows; r++ {
			for c, column := range columns {
				if row[c] = column.name; r >= 0 {
					row[c] = column.value(r)
				}
			}
			_ = file.Write(row) // file.Error reports it
		}
		file.Flush()
		return file.Error()
	}
}
