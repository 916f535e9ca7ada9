package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/results"
)

const (
	missing   = "–"
	plusMinus = " ± "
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
	// Wraps lets long text run over several lines on a page.
	Wraps bool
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
}

// add appends a row. The first is never ruled off.
func (s *textTable) add(rule bool, cells ...string) {
	s.Rows = append(s.Rows, textRow{Cells: cells, Rule: rule && len(s.Rows) > 0})
}

func plural(count int64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return humanize.Comma(count) + " " + noun
}

// estimate writes a value to four significant digits, or up to seven if it
// takes that to show the standard error, which may be nil.
func estimate(value float64, standardError *float64) string {
	size, uncertain := math.Abs(value), standardError != nil && *standardError > 0
	if uncertain {
		size = max(size, *standardError)
	}
	text := "0"
	format, digits := byte('e'), 3
	if size >= 1e-4 && size < 1e12 {
		format, digits = 'f', max(0, 3-exponent(size))
		if uncertain {
			digits = max(digits, min(6-exponent(size), -exponent(*standardError)))
		}
	}
	if size > 0 {
		text = strconv.FormatFloat(value, format, digits, 64)
	}
	switch {
	case standardError == nil:
		return text
	case !uncertain:
		return text + plusMinus + "0"
	case format == 'e' || *standardError < math.Pow10(-digits):
		return text + plusMinus + strconv.FormatFloat(*standardError, 'e', 0, 64)
	}
	return text + plusMinus + strconv.FormatFloat(*standardError, 'f', digits, 64)
}

func exponent(size float64) int { return int(math.Floor(math.Log10(size))) }

// exact writes every digit of a value. Null is empty.
func exact(value *float64) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(*value, 'g', -1, 64)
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

// latexEscapes braces [ and *, which a line break or a rule before them would read.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	`[`, `{[}`, `]`, `{]}`, `*`, `{*}`, "`", `\textasciigrave{}`, `"`, `''`,
	"±", `$\pm$`, "−", `$-$`, "–", `--`, "×", `$\times$`, "≥", `$\geq$`, "≤", `$\leq$`, "→", `$\to$`,
	"α", `$\alpha$`, "β", `$\beta$`, "λ", `$\lambda$`, "π", `$\pi$`, "ρ", `$\rho$`, "τ", `$\tau$`,
)

func latexText(text string) string { return latexEscapes.Replace(oneLine(text)) }

func (s *textTable) latexRow(cells []string) string {
	escaped := make([]string, len(cells))
	for i, cell := range cells {
		if rest, negative := strings.CutPrefix(cell, "-"); negative && i >= s.Labels {
			cell = "−" + rest
		}
		escaped[i] = latexText(cell)
	}
	return strings.Join(escaped, " & ") + ` \\`
}

// latexRows is the most rows that fit on a page under a caption.
const latexRows = 36

// latex returns a table float for each pageful of rows, shrunk to the width of
// the text if need be.
func (s *textTable) latex(prefix string) []byte {
	lines := []string{`% Needs \usepackage{booktabs,graphicx}.`}
	title := prefix + strings.TrimSuffix(s.Title, ".")
	caption := strings.TrimSpace(title + ". " + s.Caption)
	for first := 0; first == 0 || first < len(s.Rows); first += latexRows {
		lines = append(lines, `\begin{table}`, `\centering\small`, `\caption{`+latexText(caption)+`}`,
			`\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%`)
		lines = append(lines, s.tabular(s.Rows[first:min(first+latexRows, len(s.Rows))])...)
		lines, caption = append(lines, `}`, `\end{table}`, ""), title+", continued."
	}
	return []byte(strings.Join(lines, "\n"))
}

func (s *textTable) tabular(rows []textRow) []string {
	lines := []string{`\begin{tabular}{` + strings.Repeat("l", s.Labels) + strings.Repeat("r", len(s.Header)-s.Labels) + `}`, `\toprule`}
	if len(s.Spans) > 0 {
		cells := mapped(s.Spans, func(h span) string { return fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, h.Columns, latexText(h.Text)) })
		lines = append(lines, strings.Join(cells, " & ")+` \\`)
	}
	lines = append(lines, s.latexRow(s.Header), `\midrule`)
	for i, row := range rows {
		if row.Rule && i > 0 {
			lines = append(lines, `\addlinespace`)
		}
		lines = append(lines, s.latexRow(row.Cells))
	}
	return append(lines, `\bottomrule`, `\end{tabular}%`)
}
