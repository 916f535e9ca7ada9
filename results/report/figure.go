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
	// draw, if set, makes the whole chart, in place of panels of marks.
	draw func(*figure) *chart.Chart
	// explain says what the marks mean, and over how many runs.
	explain func(*figure) string
}

// kinds is filled by the files kind_NAME.go.
var kinds = map[string]kind{}

// figure is a declaration laid out over a study's groups. Each group has its own panel,
// colour and position. For a kind that maps a score to colour, Y and Color have changed places.
type figure struct {
	figures.Figure
	kind
	study            *study
	groups           []*group
	x, color, facets dimension
	categorical      bool                // the values of X stand evenly apart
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

// names returns a name for each level, on an axis that is labelled with the first column.
func (d *dimension) names() []string {
	return mapped(d.levels, func(g *group) string {
		return strings.TrimSuffix(cmp.Or(g.text(d.columns[0]), "none")+", "+g.describe(d.columns[1:]...), ", ")
	})
}

func (f *figure) curve(g *group, score string) *curve { return f.curves[g][slices.Index(f.Y, score)] }

func (f *figure) note(format string, values ...any) {
	if note := fmt.Sprintf(format, values...); !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
}

// layOut places the groups of a figure and asks for the data that it needs.
func (s *study) layOut(declared results.Figure) (_ *figure, err error) {
	f := &figure{Figure: figures.Figure(declared), kind: kinds[declared.Kind], references: map[string]*group{}, curves: map[*group][]*curve{}}
	// A setting that the study sweeps has no column while no run has it.
	swept := slices.DeleteFunc(slices.Concat(f.Y, f.Pool, []string{f.X, f.Color, f.Facet}), func(name string) bool { return setting(name) == "" })
	if fault := f.Check(slices.Concat(results.KeyColumns(), swept), scoreNames()); fault != nil {
		return nil, s.badManifest("figure %q: %s", f.Name, fault.Cause)
	}
	if f.study, err = s.regrouped(f.Figure); err != nil {
		return nil, err
	}
	if f.Traits().Map {
		f.Y, f.Color = []string{f.Color}, f.Y[0]
	}
	f.Color = cmp.Or(f.Color, estimatorColumn)
	f.categorical = !f.Traced() && (f.Traits().Categorical || isText(s.groups, f.X))
	f.selectGroups()
	f.placeGroups()
	f.requestData()
	return f, nil
}

func (f *figure) selectGroups() {
	for _, g := range f.study.groups {
		switch name := g.key.Estimator; {
		case !f.Covers(g.key.Dataset):
		case f.Reference != "" && name == f.Reference:
			if f.references[g.cell] != nil {
				f.note("The reference is the first of the settings of %s.", name)
			} else {
				f.references[g.cell] = g
			}
		case !f.Shows(name):
		case !f.Traced() && g.failed == 0 && !slices.ContainsFunc(f.Y, func(score string) bool { return g.stat(score) != nil }):
		case !f.Traced() && !f.categorical && g.value(f.X) == nil:
			f.note("Runs with no %s are left out.", f.X)
		default:
			f.groups = append(f.groups, g)
		}
	}
	if slices.ContainsFunc(f.groups, func(g *group) bool { return g.members > 1 }) {
		f.note("Runs are pooled over %s.", strings.Join(mapped(f.Pool, f.study.symbol), " and "))
	}
	if f.study.byReplicate && f.study.Replicates > maxPanels {
		f.note("Only the first %d replicates are read.", maxPanels)
	}
}

// placeGroups puts an estimator's settings wherever its label is, and gives panels to every other column that varies.
func (f *figure) placeGroups() {
	x, colors, facets := []string{f.X}, []string{f.Color}, strings.Fields(f.Facet)
	used := slices.Concat(colors, facets)
	if !f.Traced() {
		used = append(used, f.X)
	}
	further := f.study.distinguishing(f.groups, used...)
	// A map's panel always names its estimator.
	if f.Traits().Map && !slices.Contains(slices.Concat(used, further, f.Pool), estimatorColumn) {
		facets = append(facets, estimatorColumn)
	}
	for _, name := range further {
		setting := name != estimatorColumn && slices.Contains(f.study.estimatorColumns, name)
		if setting && f.X == estimatorColumn {
			x = append(x, name)
		}
		if setting && f.Color == estimatorColumn {
			colors = append(colors, name)
		}
		if !slices.Contains(slices.Concat(x, colors), name) {
			facets = append(facets, name)
		}
	}
	if f.categorical {
		f.x = f.dimension(maxCategories, "values of "+f.X, x...)
	} else if !f.Traced() {
		f.x = f.dimension(maxPoints, "values of "+f.X, x...)
	}
	limit := maxColors
	if f.Traits().Map {
		limit = maxCategories
	}
	f.color = f.dimension(limit, "values of "+f.Color, colors...)
	f.facets = f.dimension(max(2, maxPanels/len(f.Y)), "panels", facets...)
}

// requestData sets the collectors that the passes over runs and traces fill. A view has its runs at hand.
func (f *figure) requestData() {
	for _, g := range f.groups {
		for i, score := range f.Y {
			switch found := g.stat(score); {
			case f.Traced():
				f.curves[g] = append(f.curves[g], &curve{figure: f, group: g, score: score, steps: map[int64]*step{}, finals: g.newMean()})
			case f.request != nil && found != nil:
				if f.request(found); f.study.held != nil {
					runs := f.study.held[g][i]
					for run, value := range runs.values {
						found.collect(runs.replicates[run], value)
					}
				}
			}
		}
	}
	f.study.held = nil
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
	switch {
	case f.X == "time":
		return cmp.Or(f.Title, scores+" over time")
	case f.Traits().Map:
		return cmp.Or(f.Title, scores+" by "+f.X+" and "+f.Color)
	}
	return cmp.Or(f.Title, scores+" by "+f.X)
}

// caption is complete once the figure is drawn.
func (f *figure) caption() string {
	return strings.TrimSpace(strings.Join(slices.Concat([]string{f.Caption, f.explain(f)}, f.selection(), f.failures(), f.notes), " "))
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
