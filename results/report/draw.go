package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/netpp/netpp/results/report/internal/chart"
)

// drawing turns a figure whose data are collected into a chart.
type drawing struct {
	*figure
	pens           map[string]chart.Pen // by estimator
	drawnColors    map[int]bool
	drawnReference bool
}

// series is the groups of one colour in one panel: one group for a trace, and
// otherwise one for each value of X, in order.
type series struct {
	groups []*group
	pen    chart.Pen
	// shift and width place the series within a category that it shares with others.
	shift, width float64
}

// chart returns nil if there is nothing to draw.
func (f *figure) chart() *chart.Chart {
	draw := f.draw
	if draw == nil {
		draw = drawSeries
	}
	made := draw(f)
	cautions := slices.Concat(f.selection(), f.failures()) // these stay with the figure when it leaves the page
	if f.study.Reduced {
		cautions = append(cautions, "Reduced run: not the full study.")
	}
	if made != nil {
		made.Footer = sentences(cautions...)
	}
	return made
}

func drawSeries(f *figure) *chart.Chart {
	d := drawing{figure: f, pens: estimatorPens(f.study.groups), drawnColors: map[int]bool{}}
	made := &chart.Chart{}
	scores := 0
	for _, score := range f.Y {
		panels := d.panels(score)
		made.Panels = append(made.Panels, panels...)
		scores += min(1, len(panels))
	}
	if len(made.Panels) == 0 {
		return nil
	}
	made.Columns, made.Legend = d.columns(len(made.Panels), scores), d.legend()
	return made
}

// panels draws one score in each facet that has it.
func (d *drawing) panels(score string) []*chart.Panel {
	byFacet := make([][]*group, len(d.facets.levels))
	for _, g := range d.groups {
		if d.Traced() && d.curve(g, score).drawable() || !d.Traced() && g.stat(score) != nil {
			byFacet[d.facets.at(g)] = append(byFacet[d.facets.at(g)], g)
		}
	}
	// Scores of unlike data sets, and ELBOs of unlike sizes, do not compare. A single run is shown for its shape.
	ownScales := score == "elbo" || d.study.byReplicate || slices.Contains(d.facets.columns, datasetColumn)
	var panels []*chart.Panel
	var y *chart.Axis
	for _, groups := range slices.DeleteFunc(byFacet, func(groups []*group) bool { return len(groups) == 0 }) {
		if y == nil || ownScales {
			y = d.yAxis(score)
		}
		panel := &chart.Panel{Title: groups[0].describe(d.facets.columns...), X: d.xAxis(), Y: y}
		all := d.split(groups)
		var layers [][]chart.Mark // colours take turns, so that many lines of one do not bury another
		for _, one := range all {
			for i, mark := range d.marks(d.figure, one, score) {
				if i == len(layers) {
					layers = append(layers, nil)
				}
				layers[i] = append(layers[i], mark)
			}
		}
		panel.Add(slices.Concat(layers...)...)
		d.drawReferences(panel, all, score)
		if d.LogY && !y.Logarithmic() {
			d.note("A y axis with values of 0 or less stays linear.")
		}
		panels = append(panels, panel)
	}
	return panels
}

func (d *drawing) yAxis(score string) *chart.Axis {
	axis := &chart.Axis{Label: d.study.label(score), Log: d.LogY, Whole: score == "chosen_K" && d.Traits().Categorical}
	if scoreTraits(score).Share && !d.LogY {
		axis.Cover(0, 1)
	}
	return axis
}

func (d *drawing) xAxis() *chart.Axis {
	axis := &chart.Axis{Label: d.study.label(d.X), Log: d.LogX, Whole: d.X == "window"}
	if len(d.x.levels) > 0 {
		_, axis.Whole = d.x.levels[0].value(d.X).(int64)
	}
	if d.categorical {
		axis.Striped = len(d.color.levels) > 1 && !slices.Equal(d.color.columns, d.x.columns)
		axis.Categories = d.x.names()
	}
	return axis
}

// split sorts a panel's groups into series.
func (d *drawing) split(groups []*group) []series {
	byColor := map[int][]*group{}
	for _, g := range groups {
		byColor[d.color.at(g)] = append(byColor[d.color.at(g)], g)
	}
	// Colours stand side by side, unless each category holds only one.
	dodge := d.categorical && len(levels(groups, d.x.columns...)) < len(groups)
	var all []series
	for i, color := range slices.Sorted(maps.Keys(byColor)) {
		one := series{groups: byColor[color], pen: d.pen(color), width: 0.84}
		if dodge {
			one.width /= float64(len(byColor))
			one.shift = (float64(i) - float64(len(byColor)-1)/2) * one.width
		}
		slices.SortFunc(one.groups, func(a, b *group) int { return d.x.at(a) - d.x.at(b) })
		all, d.drawnColors[color] = append(all, one), true
	}
	return all
}

// position returns a group's place on an axis of a key column.
func (f *figure) position(g *group) float64 {
	if f.categorical {
		return float64(f.x.at(g))
	}
	return g.number(f.X)
}

func (d *drawing) pen(color int) chart.Pen {
	all := d.color.levels
	key := &all[color].key
	switch pen, known := knownPens[key.Method]; {
	case d.Color == estimatorColumn:
		return d.estimatorPen(all[color])
	case d.Color == "method" && known:
		return pen
	case isText(all, d.Color):
		return chart.Pen{Color: communityColor(color), Dashes: dashes[color%len(dashes)]}
	}
	return orderedPen(0, color, len(all))
}

// estimatorPen returns the label's pen or, if its settings have colours too, a pen of an ordered scale.
func (d *drawing) estimatorPen(g *group) chart.Pen {
	scale := 0
	for _, first := range levels(d.color.levels, estimatorColumn) {
		family := slices.DeleteFunc(slices.Clone(d.color.levels), func(other *group) bool { return other.key.Estimator != first.key.Estimator })
		if len(family) == 1 {
			continue
		}
		if scale++; first.key.Estimator == g.key.Estimator {
			return orderedPen(scale, slices.Index(family, g), len(family))
		}
	}
	return d.pens[g.key.Estimator]
}

// drawReferences draws the reference's mean in each cell that the panel shows:
// across the panel, or across the category where the cell changes with X.
func (d *drawing) drawReferences(panel *chart.Panel, all []series, score string) {
	byColor, byX := slices.Contains(d.study.cellColumns, d.Color), slices.Contains(d.study.cellColumns, d.X)
	drawn := map[*group]bool{}
	for _, one := range all {
		pen := d.referencePen()
		if byColor {
			pen.Color = one.pen.Color
		}
		var along []chart.Point
		for _, g := range one.groups {
			reference := d.references[g.cell]
			if reference == nil || drawn[reference] || reference.stat(score) == nil {
				continue
			}
			drawn[reference], d.drawnReference = true, true
			switch mean := reference.stat(score).mean; {
			case !byX:
				panel.Add(chart.Level{Pen: pen, Y: mean})
			case d.categorical:
				panel.Add(chart.Line{Pen: pen, Points: []chart.Point{{X: d.position(g) - 0.46, Y: mean}, {X: d.position(g) + 0.46, Y: mean}}})
			default:
				along = append(along, chart.Point{X: d.position(g), Y: mean})
			}
		}
		if len(along) > 0 {
			panel.Add(chart.Line{Pen: pen, Points: along})
		}
	}
}

func (d *drawing) referencePen() chart.Pen {
	pen := chart.Pen{Color: d.pens[d.Reference].Color, Dashes: referenceDashes}
	if d.Color != estimatorColumn {
		pen.Color = rgb(0x333333)
	}
	return pen
}

func (d *drawing) legend() chart.Legend {
	var legend chart.Legend
	for color, g := range d.color.levels {
		// An axis or a panel's title that names the colours needs no legend.
		if !d.drawnColors[color] || d.Color == d.X || slices.Equal(d.color.columns, []string{d.Facet}) {
			continue
		}
		entry := chart.Entry{Pen: d.pen(color), Label: cmp.Or(g.describe(d.color.columns...), "no "+d.Color), Shape: d.kind.legend}
		if d.eachRun { // such lines are solid
			entry.Dashes = nil
		}
		legend.Entries = append(legend.Entries, entry)
	}
	if d.drawnReference {
		final := " (mean final score)"
		if d.study.byReplicate {
			final = " (final score)"
		}
		legend.Entries = append(legend.Entries, chart.Entry{Pen: d.referencePen(), Label: d.Reference + final})
	}
	if only := levels(d.groups, estimatorColumn); len(only) == 1 && d.Color != estimatorColumn && !slices.Contains(d.Pool, estimatorColumn) {
		legend.Title = only[0].key.Estimator + ":"
	}
	return legend
}

// columns gives crowded categories the full width, and otherwise a row to each score.
func (d *drawing) columns(panels, scores int) int {
	marks := len(d.groups) / max(1, len(d.facets.levels))
	switch perScore := panels / scores; {
	case d.categorical && (marks > 16 || len(d.x.levels) > 8):
		return 1
	case scores > 1 && perScore > 1 && perScore <= 4 && panels%scores == 0:
		return perScore
	case panels == 4, d.categorical && marks > 8:
		return 2
	}
	return 3
}
