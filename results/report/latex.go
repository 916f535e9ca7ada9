package report

import (
	"fmt"
	"strings"
)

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
