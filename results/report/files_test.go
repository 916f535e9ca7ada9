package report

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

func plant(t *testing.T, dir, name string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
	must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
}

func TestAUsersFileIsNeitherDeletedNorReplaced(t *testing.T) {
	dir, fit := t.TempDir(), Fit{Sizes: []int{1}}
	plant(t, dir, "figures/icl.png")
	must(t, WriteFit(dir, fit))
	before := read(t, dir, "report.html")
	fit.ICL = map[int]float64{1: -5, 2: -6}
	if _, refused := errors.AsType[*events.InputError](WriteFit(dir, fit)); !refused || read(t, dir, "figures/icl.png") != "mine" || read(t, dir, "report.html") != before {
		t.Error("the fit was not refused, or changed a file")
	}

	dir = store(t, results.Manifest{}, runs("a", 1, 1))
	must(t, Write(dir))
	plant(t, dir, "tables/summary.tex")
	plant(t, dir, IndexFile)
	if Write(dir) == nil || WriteIndex(dir, Index{}) == nil || read(t, dir, "tables/summary.tex")+read(t, dir, IndexFile) != "minemine" {
		t.Error("a study's report replaced a user's file")
	}
}

// wantListed checks that the names cover the pages, figures and tables in dir.
func wantListed(t *testing.T, dir string, names []string) {
	t.Helper()
	for _, pattern := range []string{"*.html", "figures/*", "tables/*"} {
		written, err := fs.Glob(os.DirFS(dir), pattern)
		must(t, err)
		if unlisted := slices.DeleteFunc(written, func(name string) bool { return slices.Contains(names, name) }); len(unlisted) > 0 {
			t.Errorf("%q were written, but not foreseen", unlisted)
		}
	}
}
