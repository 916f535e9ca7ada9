package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/netpp/netpp/results/internal/atomicfile"
	"github.com/netpp/netpp/results/report/internal/chart"
)

const reportFile = "report.html"

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

var pages = sync.OnceValue(func() *template.Template {
	style := func() template.CSS { return template.CSS(pageStyle) }
	return template.Must(template.New("").Funcs(template.FuncMap{"style": style}).Parse(pageSource))
})

func writePage(path, name string, content any) error {
	return atomicfile.Write(path, func(w io.Writer) error { return pages().ExecuteTemplate(w, name, content) })
}

// HasFiles reports whether the table is also written as CSV and LaTeX.
func (s *textTable) HasFiles() bool { return s.csv != nil }

// picture is a chart on a page.
type picture struct {
	Name, Title, Caption string
	Folder               string // the address of the folder that holds figures/, if it is not the page's
	// Declared has the page say so if there is no chart.
	Declared bool
	chart    *chart.Chart // nil if there is nothing to draw
	svg      bytes.Buffer
}

// Source returns the chart as an image's address, or "" if there is none.
func (p *picture) Source() (template.URL, error) {
	if p.chart == nil {
		return "", nil
	}
	var out strings.Builder
	out.WriteString("data:image/svg+xml;base64,")
	encoder := base64.NewEncoder(base64.StdEncoding, &out)
	err := p.encode(encoder, "svg")
	err = cmp.Or(err, encoder.Close())
	return template.URL(out.String()), err
}

// Square reports whether the chart is narrower than the page.
func (p *picture) Square() bool { return p.chart.Square }

func (p *picture) encode(w io.Writer, format string) error {
	switch format {
	case "pdf":
		return p.chart.PDF(w)
	case "png":
		return p.chart.PNG(w)
	}
	if p.svg.Len() == 0 {
		if err := p.chart.SVG(&p.svg); err != nil {
			return err
		}
	}
	_, err := w.Write(p.svg.Bytes())
	return err
}

var (
	unsafeInName  = regexp.MustCompile(`[^\pL\pN_.-]+`)
	windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// fileStems hands out names that stay inside their folder and differ even on a
// file system that ignores case.
type fileStems map[string]bool

func (taken fileStems) take(name string) string {
	runes := []rune(strings.Trim(unsafeInName.ReplaceAllString(name, "-"), "-."))
	base := cmp.Or(string(runes[:min(60, len(runes))]), "unnamed")
	if windowsDevice.MatchString(base) {
		base = "_" + base
	}
	stem := base
	for i := 2; taken[strings.ToLower(stem)]; i++ {
		stem = fmt.Sprintf("%s-%d", base, i)
	}
	taken[strings.ToLower(stem)] = true
	return stem
}
