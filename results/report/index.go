package report

import (
	"cmp"
	"net/url"
	"path/filepath"

	"github.com/netpp/netpp/internal/outdir"
)

// Index lists the studies of one page.
type Index struct {
	Title string
	// Studies are results folders, relative to the page's folder.
	Studies []string
	Skipped []Skipped
	// Pending names the studies that were not asked for, and that the folder lacks.
	Pending []string
}

// Skipped is a study that was not run, with the reason and what would mend it.
type Skipped struct {
	Study, Reason string
}

// WriteIndex writes dir/index.html: one file with the figures and declared
// tables of all the studies. It links to the files that [Write] makes of each.
func WriteIndex(dir string, index Index) error {
	page := struct {
		Index
		Sections []*section
		Reduced  bool
	}{Index: index}
	page.Title = cmp.Or(index.Title, "netpp studies")
	for _, folder := range index.Studies {
		made, err := readSection(filepath.Join(dir, folder), (&url.URL{Path: "./" + filepath.ToSlash(folder) + "/"}).String())
		if err != nil {
			return err
		}
		page.Sections, page.Reduced = append(page.Sections, made), page.Reduced || made.Reduced
	}
	return writeFiles(outdir.Folder{Dir: dir, Command: outdir.Study}, []file{pageFile(IndexFile, "index", page)})
}
