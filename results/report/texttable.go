package report

import (
	"encoding/csv"
	"io"
	"strings"
	"unicode"

	"github.com/netpp/netpp/results"
)

// textTable is a table for people to read, on a page, in LaTeX or in a terminal.
type textTable struct {
	Name, Title, Caption string
	Folder               string // the address of the folder that holds tables/, if it is not the page's
	// Spans, if any, is a line of headings above Header.
	Spans  []span
	Header []string
	Rows   []textRow
	// Labels is the number of leading columns that hold text. Numbers follow.
	Labels int
	// Wraps lets long text run over several lines on a page, and Folded hides the table until it is asked for.
	Wraps, Folded bool
	// csv writes the same facts with every digit.
	csv func(io.Writer) error
}

type span struct {
	Text    string
	Columns int
}

type textRow struct {
	Cells []string
	// Rule sets the row off from the one above.
	Rule bool
	// Color, if set, is shown as a swatch before the first cell on a page.
	Color string
}

// add appends a row. The first is never ruled off.
func (s *textTable) add(rule bool, cells ...string) {
	s.Rows = append(s.Rows, textRow{Cells: cells, Rule: rule && len(s.Rows) > 0})
}

// addColumn appends a column of text.
func (s *textTable) addColumn(heading string, cells []string) {
	if s.Rows == nil {
		s.Rows = make([]textRow, len(cells))
	}
	for i, cell := range cells {
		s.Rows[i].Cells = append(s.Rows[i].Cells, cell)
	}
	s.Header, s.Labels = append(s.Header, heading), s.Labels+1
}

func csvOf(records [][]string) func(io.Writer) error {
	return func(w io.Writer) error {
		for _, record := range records {
			for i, cell := range record {
				record[i] = results.CSVText(cell)
			}
		}
		return csv.NewWriter(w).WriteAll(records)
	}
}

// oneLine replaces what would break a line or drive a terminal.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
}
