package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/netpp/netpp/results/report/internal/chart"
)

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
