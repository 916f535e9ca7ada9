package report

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

// What one figure can show and still be read.
const (
	maxPanels = 24
	maxColors = 20
	maxSlots  = 40  // positions of boxes or categories
	maxPoints = 250 // on a line
	maxRuns   = 50  // lines for one group
)

// figure is a declaration laid out over a study's groups. Each group has its
// own panel, colour and position, so no two are ever pooled.
type figure struct {
	results.Figure
	study  *study
	groups []*group
	// facetColumns name the panels. facets, colors and slots hold one group
	// for each panel of a score, each colour and each value of X.
	facetColumns          []string
	facets, colors, slots []*group
	references            map[string]*group // by cell
	curves                map[*group][]*curve
	notes                 []string
}

func (f *figure) traced() bool { return slices.Contains(traceColumns, f.X) }

// categorical reports whether the values of X stand evenly apart.
func (f *figure) categorical() bool {
	return !f.traced() && (f.Kind == "box" || column(keyColumns, f.X).IsText())
}

func (f *figure) note(format string, values ...any) {
	if note := fmt.Sprintf(format, values...); !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
}

func (s *study) badManifest(format string, values ...any) error {
	return &events.InputError{File: filepath.Join(s.dir, "manifest.json"), Cause: fmt.Sprintf(format, values...)}
}

func (f *figure) check() error {
	fault := func(field, want, got string) error {
		return f.study.badManifest("figure %q: %s must be %s, got %q", f.Name, field, want, got)
	}
	const keyColumn = "a column of the key, such as n or estimator"
	switch {
	case !slices.Contains([]string{"box", "line", "runs"}, f.Kind):
		return fault("kind", "box, line or runs", f.Kind)
	case !slices.Contains([]string{"se", "sd", "none"}, f.Band):
		return fault("band", "se, sd or none", f.Band)
	case column(keyColumns, f.X) == nil && !f.traced():
		return fault("x", keyColumn+", or time, window or share_read", f.X)
	case column(keyColumns, f.Color) == nil:
		return fault("color", keyColumn, f.Color)
	case f.Facet != "" && column(keyColumns, f.Facet) == nil:
		return fault("facet", keyColumn, f.Facet)
	case f.Kind == "box" && f.traced():
		return fault("the x of boxes", keyColumn, f.X)
	case len(f.Y) == 0:
		return fault("y", "a score", "")
	}
	for _, score := range f.Y {
		if column(scoreColumns, score) == nil {
			return fault("y", "a score", score)
		}
	}
	return nil
}

// layOut places the groups of a figure and asks for the data that it needs.
func (s *study) layOut(declared results.Figure) (*figure, error) {
	f := &figure{Figure: declared, study: s, references: map[string]*group{}, curves: map[*group][]*curve{}}
	f.Color, f.Band = cmp.Or(f.Color, estimatorColumn), cmp.Or(f.Band, "se")
	if err := f.check(); err != nil {
		return nil, err
	}
	for _, g := range s.groups {
		switch name := g.key.Estimator; {
		case f.Reference != "" && name == f.Reference:
			f.references[g.cell] = g
		case len(f.Estimators) > 0 && !slices.Contains(f.Estimators, name):
		case !f.traced() && g.failed == 0 && !slices.ContainsFunc(f.Y, func(score string) bool { return g.stat(score) != nil }):
		case !f.traced() && !f.categorical() && keyText(&g.key, f.X) == "":
			f.note("Runs with no %s are left out.", f.X)
		default:
			f.groups = append(f.groups, g)
		}
	}
	f.chooseFacets()
	if !f.traced() {
		limit := maxPoints
		if f.categorical() {
			limit = maxSlots
		}
		f.slots = f.keep(limit, "values of "+f.X, f.X)
	}
	f.colors = f.keep(maxColors, "values of "+f.Color, f.Color)
	f.facets = f.keep(max(2, maxPanels/len(f.Y)), "panels", f.facetColumns...)
	f.request()
	return f, nil
}

// chooseFacets gives panels to every column that would otherwise be pooled.
func (f *figure) chooseFacets() {
	if f.Facet != "" {
		f.facetColumns = []string{f.Facet}
	}
	used := append([]string{f.Color}, f.facetColumns...)
	if !f.traced() {
		used = append(used, f.X)
	}
	f.facetColumns = append(f.facetColumns, separating(f.groups, used...)...)
}

// keep thins the figure to at most limit values of the named columns.
func (f *figure) keep(limit int, what string, names ...string) []*group {
	all := levels(f.groups, names...)
	if len(all) <= limit {
		return all
	}
	f.note("Only %d of the %d %s are drawn.", limit, len(all), what)
	kept := thin(all, limit)
	places := positions(kept, names...)
	f.groups = slices.DeleteFunc(f.groups, func(g *group) bool {
		_, found := places[identify(&g.key, names...)]
		return !found
	})
	return kept
}

// positions numbers the levels by their identity in the named columns.
func positions(found []*group, names ...string) map[string]int {
	places := map[string]int{}
	for i, g := range found {
		places[identify(&g.key, names...)] = i
	}
	return places
}

// request sets the collectors that the passes over runs and traces will fill.
func (f *figure) request() {
	for _, g := range f.groups {
		for _, score := range f.Y {
			switch found := g.stat(score); {
			case f.traced():
				f.curves[g] = append(f.curves[g], newCurve(f, score))
			case found == nil:
			case f.Kind == "box":
				found.whiskers = newWhiskers(found.q1, found.q3)
			case f.Kind == "runs":
				found.sample = &runSample{}
			}
		}
	}
}

func (f *figure) title() string {
	if f.Title != "" {
		return f.Title
	}
	var scores []string
	for _, score := range f.Y {
		scores = append(scores, label(score, f.study.TimeUnit))
	}
	if f.X == "time" {
		return strings.Join(scores, "; ") + " over time"
	}
	return strings.Join(scores, "; ") + " by " + f.X
}

// reading says what the marks mean, and over how many runs.
func (f *figure) reading() string {
	var most int64
	for _, g := range f.groups {
		most = max(most, g.runs)
	}
	runs := replicatesOf(f.groups)
	var text string
	switch {
	case f.Kind == "box":
		text = "Boxes show the median and quartiles of " + runs + "; whiskers end at the last run within 1.5 box lengths."
	case f.Kind == "runs" && most > maxRuns:
		text = fmt.Sprintf("Each line is one run, of the first %d of %s.", maxRuns, runs)
	case f.Kind == "runs":
		text = "Each line is one run, of " + runs + "."
	case f.Band == "none" || most < 2:
		text = "Means of " + runs + "."
	case f.Band == "sd":
		text = "Means of " + runs + " ± 1 standard deviation."
	default:
		text = "Means of " + runs + " ± 1 Monte Carlo standard error."
	}
	return strings.Join(slices.Concat([]string{text}, f.failures(), f.notes), " ")
}

// failures returns a sentence if the figure lacks runs that failed.
func (f *figure) failures() []string {
	var failed int64
	for _, g := range slices.Concat(f.groups, slices.Collect(maps.Values(f.references))) {
		failed += g.failed
	}
	if failed == 0 {
		return nil
	}
	return []string{"Not drawn: " + plural(failed, "failed run") + "."}
}
