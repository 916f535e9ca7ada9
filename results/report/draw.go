package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/netpp/netpp/results/report/internal/chart"
)

// drawing turns a figure whose data are collected into a chart.
type drawing struct {
	*figure
	pens                     map[string]chart.Pen // by estimator
	facetAt, colorAt, slotAt map[string]int
	drawnColors              map[int]bool
	drawnReference           bool
}

// series is the groups of one colour in one panel: one group for a trace, and
// otherwise one for each value of X, in order.
type series struct {
	groups []*group
	color  int
	// shift and width place the series within a slot that it shares with others.
	shift, width float64
}

// chart returns nil if there is nothing to draw.
func (f *figure) chart() *chart.Chart {
	d := drawing{
		figure: f, pens: estimatorPens(f.study.groups), drawnColors: map[int]bool{},
		facetAt: positions(f.facets, f.facetColumns...), colorAt: positions(f.colors, f.Color),
	}
	if !f.traced() {
		d.slotAt = positions(f.slots, f.X)
	}
	cautions := f.failures() // these stay with the figure when it leaves the page
	if f.study.Reduced {
		cautions = append(cautions, "Reduced run: not the full study.")
	}
	made := &chart.Chart{Footer: strings.Join(cautions, " ")}
	scores := 0
	for i := range f.Y {
		panels := d.panels(i)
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
func (d *drawing) panels(scoreIndex int) []*chart.Panel {
	score := d.Y[scoreIndex]
	byFacet := make([][]*group, len(d.facets))
	for _, g := range d.groups {
		if d.traced() && d.curves[g][scoreIndex].drawable() || !d.traced() && g.stat(score) != nil {
			at := d.facetAt[identify(&g.key, d.facetColumns...)]
			byFacet[at] = append(byFacet[at], g)
		}
	}
	// Scores of unlike data sets, and ELBOs of unlike sizes, do not compare.
	ownScales := score == "elbo" || slices.Contains(d.facetColumns, datasetColumn)
	var panels []*chart.Panel
	var y *chart.Axis
	for _, groups := range byFacet {
		if len(groups) == 0 {
			continue
		}
		if y == nil || ownScales {
			y = d.yAxis(score)
		}
		panel := &chart.Panel{Title: describe(&groups[0].key, d.facetColumns...), X: d.xAxis(), Y: y}
		all := d.split(groups)
		var layers [][]chart.Mark // colours take turns, so that many lines of one do not bury another
		for _, one := range all {
			d.drawnColors[one.color] = true
			for i, mark := range d.marks(one, scoreIndex) {
				if i == len(layers) {
					layers = append(layers, nil)
				}
				layers[i] = append(layers[i], mark)
			}
		}
		for _, mark := range slices.Concat(layers...) {
			panel.Add(mark)
		}
		d.drawReferences(panel, all, score)
		if d.LogY && !y.Logarithmic() {
			d.note("A y axis with values of 0 or less stays linear.")
		}
		panels = append(panels, panel)
	}
	return panels
}

func (d *drawing) yAxis(score string) *chart.Axis {
	axis := &chart.Axis{Label: label(score, d.study.TimeUnit), Log: d.LogY, Whole: score == "chosen_K" && d.Kind == "box"}
	if slices.Contains(shares, score) && !d.LogY {
		axis.Cover(0, 1)
	}
	return axis
}

func (d *drawing) xAxis() *chart.Axis {
	axis := &chart.Axis{Label: label(d.X, d.study.TimeUnit), Log: d.LogX, Whole: slices.Contains([]string{"n", "K", "window"}, d.X)}
	if d.categorical() {
		axis.Striped = d.X != d.Color && len(d.colors) > 1
		for _, g := range d.slots {
			axis.Categories = append(axis.Categories, cmp.Or(keyText(&g.key, d.X), "none"))
		}
	}
	return axis
}

// split sorts a panel's groups into series.
func (d *drawing) split(groups []*group) []series {
	byColor := map[int][]*group{}
	for _, g := range groups {
		at := d.colorAt[identify(&g.key, d.Color)]
		byColor[at] = append(byColor[at], g)
	}
	// Colours stand side by side, unless each slot holds only one.
	dodge := d.categorical() && len(levels(groups, d.X)) < len(groups)
	var all []series
	for i, at := range slices.Sorted(maps.Keys(byColor)) {
		one := series{groups: byColor[at], color: at, width: 0.84}
		if dodge {
			one.width /= float64(len(byColor))
			one.shift = (float64(i) - float64(len(byColor)-1)/2) * one.width
		}
		if !d.traced() {
			slices.SortFunc(one.groups, func(a, b *group) int { return cmp.Compare(d.position(a), d.position(b)) })
		}
		all = append(all, one)
	}
	return all
}

// position returns a group's place on an axis of a key column.
func (d *drawing) position(g *group) float64 {
	if d.categorical() {
		return float64(d.slotAt[identify(&g.key, d.X)])
	}
	return g.number(d.X)
}

func (d *drawing) pen(color int) chart.Pen {
	key := &d.colors[color].key
	if d.Color == estimatorColumn {
		return d.pens[key.Estimator]
	}
	if pen, known := knownPens[key.Method]; known && d.Color == "method" {
		return pen
	}
	return orderedPen(color, len(d.colors))
}

func (d *drawing) marks(one series, scoreIndex int) (marks []chart.Mark) {
	pen, score := d.pen(one.color), d.Y[scoreIndex]
	var lines [][]chart.Point
	switch {
	case d.traced():
		found := d.curves[one.groups[0]][scoreIndex]
		lines = found.lines()
		for _, note := range found.notes() {
			d.note("%s", note)
		}
	case d.Kind == "box":
		for _, g := range one.groups {
			marks = append(marks, d.box(g.stat(score), pen, d.position(g)+one.shift, one.width))
		}
	case d.Kind == "runs":
		lines = d.runLines(one, score)
	default:
		lines = d.meanLines(one, score)
	}
	for _, points := range lines {
		line := chart.Line{Pen: pen, Points: points, Dots: !d.traced() && d.Kind == "line" && len(points) <= maxSlots}
		if d.Kind == "runs" {
			line.Among = max(2, len(lines))
		}
		marks = append(marks, line)
	}
	return marks
}

func (d *drawing) box(s *stat, pen chart.Pen, x, width float64) chart.Box {
	outliers, all := s.whiskers.outliers()
	if !all {
		d.note("Where a box has over %d outliers, the first of them and the farthest are drawn.", maxOutliers)
	}
	return chart.Box{
		Pen: pen, X: x, Width: width, Outliers: outliers,
		Low: s.whiskers.low, Q1: s.q1, Median: s.median, Q3: s.q3, High: s.whiskers.high,
	}
}

// meanLines joins the means along numbers, and leaves those of categories apart.
func (d *drawing) meanLines(one series, score string) [][]chart.Point {
	var points []chart.Point
	for _, g := range one.groups {
		found := g.stat(score)
		point := chart.Point{X: d.position(g) + one.shift, Y: found.mean}
		if found.mcse != nil {
			point.Spread = spread(d.Band, *found.mcse, found.count)
		}
		points = append(points, point)
	}
	if d.categorical() {
		return slices.Collect(slices.Chunk(points, 1))
	}
	return [][]chart.Point{points}
}

// spread returns the half-height of a band from the standard error of a mean.
func spread(band string, standardError float64, count int64) float64 {
	switch band {
	case "none":
		return 0
	case "sd":
		return standardError * math.Sqrt(float64(count))
	}
	return standardError
}

// runLines joins each replicate's scores across the values of X.
func (d *drawing) runLines(one series, score string) [][]chart.Point {
	byReplicate := map[int64][]chart.Point{}
	for _, g := range one.groups {
		found := g.stat(score).sample
		for i, replicate := range found.replicates {
			byReplicate[replicate] = append(byReplicate[replicate], chart.Point{X: d.position(g) + one.shift, Y: found.values[i]})
		}
	}
	var lines [][]chart.Point
	for _, replicate := range slices.Sorted(maps.Keys(byReplicate)) {
		lines = append(lines, byReplicate[replicate])
	}
	return lines
}

// drawReferences draws the reference's mean in each cell that the panel shows:
// across the panel, or across the slot where the cell changes with X.
func (d *drawing) drawReferences(panel *chart.Panel, all []series, score string) {
	byColor, byX := slices.Contains(d.study.cellColumns, d.Color), slices.Contains(d.study.cellColumns, d.X)
	drawn := map[*group]bool{}
	for _, one := range all {
		pen := d.referencePen()
		if byColor {
			pen.Color = d.pen(one.color).Color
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
			case d.categorical():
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
	for at, g := range d.colors {
		// An axis or a panel's title that names the colours needs no legend.
		if !d.drawnColors[at] || d.Color == d.X || d.Color == d.Facet {
			continue
		}
		entry := chart.Entry{Pen: d.pen(at), Label: cmp.Or(describe(&g.key, d.Color), "no "+d.Color)}
		switch d.Kind {
		case "box":
			entry.Shape = chart.Boxed
		case "runs":
			entry.Dashes = nil
		}
		legend.Entries = append(legend.Entries, entry)
	}
	if d.drawnReference {
		legend.Entries = append(legend.Entries, chart.Entry{Pen: d.referencePen(), Label: d.Reference + " (mean final score)"})
	}
	if only := levels(d.groups, estimatorColumn); len(only) == 1 && d.Color != estimatorColumn {
		legend.Title = only[0].key.Estimator + ":"
	}
	return legend
}

// columns gives crowded boxes the full width, and otherwise a row to each score.
func (d *drawing) columns(panels, scores int) int {
	marks := len(d.groups) / max(1, len(d.facets))
	switch perScore := panels / scores; {
	case d.categorical() && (marks > 16 || len(d.slots) > 8):
		return 1
	case scores > 1 && perScore > 1 && perScore <= 4 && panels%scores == 0:
		return perScore
	case panels == 4, d.categorical() && marks > 8:
		return 2
	}
	return 3
}
