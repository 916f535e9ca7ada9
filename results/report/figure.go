package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report/internal/chart"
)

// What one figure can show and still be read.
const (
	maxPanels     = 24
	maxColors     = 20
	maxCategories = 40  // on an axis
	maxPoints     = 250 // on a line
	maxRuns       = 50  // lines for one group
)

// kind draws one row of [figures.Kinds].
type kind struct {
	// request, if set, asks for more of a final score than its summary.
	request func(*stat)
	// eachRun keeps the runs' own traces in place of their mean.
	eachRun bool
	marks   func(f *figure, one series, score string) []chart.Mark
	legend  chart.Shape
	// explain says what the marks mean, and over how many runs.
	explain func(*figure) string
}

// kinds is filled by the files kind_NAME.go.
var kinds = map[string]kind{}

// figure is a declaration laid out over a study's groups. Each group has its
// own panel, colour and position, so no two are ever pooled.
type figure struct {
	figures.Figure
	kind
	study            *study
	groups           []*group
	x, color, facets dimension
	references       map[string]*group   // by cell
	curves           map[*group][]*curve // by score
	notes            []string
}

// dimension is a way to set groups apart: by position, by colour or by panel.
type dimension struct {
	columns []string
	levels  []*group // one for each value of the columns
	places  map[string]int
}

// at returns the number of a group's level.
func (d *dimension) at(g *group) int { return d.places[g.identity(d.columns...)] }

// categorical reports whether the values of X stand evenly apart.
func (f *figure) categorical() bool { return !f.Traced() && (f.Traits().Categorical || isText(f.X)) }

func (f *figure) curve(g *group, score string) *curve { return f.curves[g][slices.Index(f.Y, score)] }

func (f *figure) note(format string, values ...any) {
	if note := fmt.Sprintf(format, values...); !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
}

// layOut places the groups of a figure and asks for the data that it needs.
func (s *study) layOut(declared results.Figure) (*figure, error) {
	f := &figure{Figure: figures.Figure(declared), kind: kinds[declared.Kind], study: s, references: map[string]*group{}, curves: map[*group][]*curve{}}
	if fault := f.Check(columnNames(keyColumns), columnNames(scoreColumns)); fault != nil {
		return nil, s.badManifest("figure %q: %s", f.Name, fault.Cause)
	}
	f.Color = cmp.Or(f.Color, estimatorColumn)
	for _, g := range s.groups {
		switch name := g.key.Estimator; {
		case f.Reference != "" && name == f.Reference:
			f.references[g.cell] = g
		case !f.Shows(name):
		case !f.Traced() && g.failed == 0 && !slices.ContainsFunc(f.Y, func(score string) bool { return g.stat(score) != nil }):
		case !f.Traced() && !f.categorical() && g.text(f.X) == "":
			f.note("Runs with no %s are left out.", f.X)
		default:
			f.groups = append(f.groups, g)
		}
	}
	// Every column that would otherwise be pooled gets panels.
	facets := strings.Fields(f.Facet)
	used := append([]string{f.Color}, facets...)
	if !f.Traced() {
		used = append(used, f.X)
	}
	facets = append(facets, distinguishing(f.groups, used...)...)
	if f.categorical() {
		f.x = f.dimension(maxCategories, "values of "+f.X, f.X)
	} else if !f.Traced() {
		f.x = f.dimension(maxPoints, "values of "+f.X, f.X)
	}
	f.color = f.dimension(maxColors, "values of "+f.Color, f.Color)
	f.facets = f.dimension(max(2, maxPanels/len(f.Y)), "panels", facets...)
	for _, g := range f.groups {
		for _, score := range f.Y {
			if f.Traced() {
				f.curves[g] = append(f.curves[g], &curve{figure: f, score: score, steps: map[int64]*step{}})
			} else if f.request != nil && g.stat(score) != nil {
				f.request(g.stat(score))
			}
		}
	}
	return f, nil
}

// dimension numbers the values of the named columns, after thinning the figure to at most limit of them.
func (f *figure) dimension(limit int, what string, columns ...string) dimension {
	all := levels(f.groups, columns...)
	if len(all) > limit {
		f.note("Only %d of the %d %s are drawn.", limit, len(all), what)
	}
	d := dimension{columns, thin(all, limit), map[string]int{}}
	for i, g := range d.levels {
		d.places[g.identity(columns...)] = i
	}
	f.groups = slices.DeleteFunc(f.groups, func(g *group) bool {
		_, kept := d.places[g.identity(columns...)]
		return !kept
	})
	return d
}

func (f *figure) title() string {
	scores := strings.Join(mapped(f.Y, f.study.label), "; ")
	if f.X == "time" {
		return cmp.Or(f.Title, scores+" over time")
	}
	return cmp.Or(f.Title, scores+" by "+f.X)
}

// caption is complete once the figure is drawn.
func (f *figure) caption() string {
	return strings.TrimSpace(strings.Join(slices.Concat([]string{f.Caption, f.explain(f)}, f.failures(), f.notes), " "))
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
