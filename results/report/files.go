package report

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/results"
)

const reportFile = "report.html"

// IndexFile names the page that [WriteIndex] writes.
const IndexFile = "index.html"

// Files names every file that [Write] may make of a study, relative to its
// folder, so that a command can check them before its work.
func Files(manifest *results.Manifest) []string {
	declared := manifest.Figures
	if len(declared) == 0 {
		declared = defaultFigures(scoreNames(), "", "")
	}
	figureStems, tableStems := fileStems{}, fileStems{}
	pictures := mapped(declared, func(f results.Figure) *picture { return &picture{Name: figureStems.take(f.Name)} })
	names := append(mapped(manifest.Tables, func(t results.Table) string { return t.Name }), summaryName, differencesName)
	tables := mapped(names, func(name string) *textTable { return &textTable{Name: tableStems.take(name)} })
	return append(fileNames(slices.Concat(pictureFiles(pictures), tableFiles(tables, ""))), reportFile)
}

// FitFiles names every file that [WriteFit] may make, relative to its folder.
func FitFiles() []string {
	return append(fileNames(pictureFiles(newFitPage(&Fit{}).pictures)), reportFile)
}

// file is one file of a report. An empty one is not written, and its earlier version is removed.
type file struct {
	name  string
	empty bool
	fill  func(io.Writer) error
}

func fileNames(files []file) []string { return mapped(files, func(f file) string { return f.name }) }

func pageFile(name, template string, content any) file {
	return file{name: name, fill: func(w io.Writer) error { return pages().ExecuteTemplate(w, template, content) }}
}

func pictureFiles(pictures []*picture) (files []file) {
	for _, p := range pictures {
		for _, format := range []string{"svg", "pdf", "png"} {
			files = append(files, file{"figures/" + p.Name + "." + format, p.chart == nil, func(w io.Writer) error { return p.encode(w, format) }})
		}
	}
	return files
}

func tableFiles(tables []*textTable, prefix string) (files []file) {
	for _, t := range tables {
		files = append(files, file{"tables/" + t.Name + ".csv", !t.HasFiles(), t.csv}, file{"tables/" + t.Name + ".tex", !t.HasFiles(), func(w io.Writer) error {
			_, err := w.Write(t.latex(prefix))
			return err
		}})
	}
	return files
}

// writeFiles writes all files or, if one would replace another's, none. The last is the
// page, which waits for the files that it links to and reuses their drawings.
func writeFiles(out outdir.Folder, files []file) error {
	if err := out.Check(fileNames(slices.DeleteFunc(slices.Clone(files), func(f file) bool { return f.empty }))...); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(4) // each may hold a bitmap
	page := files[len(files)-1]
	for _, f := range files[:len(files)-1] {
		group.Go(func() error {
			if f.empty {
				return out.Remove(f.name)
			}
			return out.Write(f.name, f.fill)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return out.Write(page.name, page.fill)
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
