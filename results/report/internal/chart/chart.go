// Package chart lays out panels of boxes, lines, heat maps and networks in one style,
// and encodes them as SVG, PDF and PNG. It knows nothing of studies.
package chart

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Lengths are in points. A chart is as wide as the text of a letter page.
const (
	fullWidth = 6.5 * vg.Inch
	margin    = 5
	lineSpace = 13
	leading   = 10.5
	tickSize  = 8
	labelSize = 9
	maxRunes  = 64
)

var ink = color.NRGBA{0x22, 0x22, 0x22, 0xff}

// Chart is a grid of panels under one legend.
type Chart struct {
	Panels  []*Panel
	Columns int // 0 means 1
	// Square narrows a chart of one panel until the panel is about square.
	Square bool
	// Height, unless 0, is about the length of each panel's y axis.
	Height vg.Length
	Legend Legend
	Footer string
}

// Panel is one pair of axes. Panels that point to the same Axis share its range.
type Panel struct {
	Title string
	X, Y  *Axis
	marks []Mark
}

// Mark is something drawn in a panel, such as a [Box], a [Line] or a [Tile].
type Mark interface {
	plot.Plotter
	cover(x, y *Axis)
}

// Add draws marks above the earlier ones, and widens the axes to hold them.
func (p *Panel) Add(marks ...Mark) {
	for _, mark := range marks {
		mark.cover(p.X, p.Y)
	}
	p.marks = append(p.marks, marks...)
}

func (c *Chart) grid() (rows, columns int) {
	columns = max(1, min(c.Columns, len(c.Panels)))
	return (len(c.Panels) + columns - 1) / columns, columns
}

func (c *Chart) width() vg.Length {
	if c.Square {
		return 330
	}
	return fullWidth
}

func (c *Chart) panelWidth() vg.Length {
	_, columns := c.grid()
	return c.width()/vg.Length(columns) - 45
}

// panelHeight is about the length of a panel's y axis.
func (c *Chart) panelHeight() vg.Length {
	switch _, columns := c.grid(); {
	case c.Height > 0:
		return c.Height
	case c.Square:
		return 270
	case len(c.Panels) == 1:
		return 225
	case columns > 2:
		return 115
	}
	return 140
}

func (c *Chart) size() (width, height vg.Length) {
	rows, _ := c.grid()
	_, slanted := c.Panels[0].X.slant(c.panelWidth())
	_, legend := c.Legend.arrange(c.width())
	return c.width(), (c.panelHeight()+33+slanted)*vg.Length(rows) + legend + 2*margin + lineSpace*vg.Length(len(c.footer()))
}

func (c *Chart) footer() []string { return wrap(c.Footer, " ", c.width()) }

func (c *Chart) draw(target vg.CanvasSizer) {
	page := draw.New(target)
	// A bitmap starts white, and filling it again is slow.
	if _, bitmap := page.Canvas.(*vgimg.Canvas); !bitmap {
		page.SetColor(color.White)
		page.Fill(page.Path())
	}
	page = draw.Crop(page, margin, -margin, margin, -margin)
	page.Max.Y -= c.Legend.draw(page, c.width())
	for _, line := range slices.Backward(c.footer()) {
		page.FillText(style(tickSize, draw.XLeft, draw.YBottom), page.Min.Add(vg.Point{Y: 2}), line)
		page.Min.Y += lineSpace
	}
	rows, columns := c.grid()
	plots := make([][]*plot.Plot, rows)
	for row := range plots {
		plots[row] = make([]*plot.Plot, columns)
	}
	for i := range c.Panels {
		plots[i/columns][i%columns] = c.plot(i)
	}
	areas := plot.Align(plots, draw.Tiles{Rows: rows, Cols: columns, PadX: 8, PadY: 8}, page)
	for i := range c.Panels {
		made, area := plots[i/columns][i%columns], areas[i/columns][i%columns]
		made.Draw(area)
		data := made.DataCanvas(area)
		title, x, y := c.labels(i)
		writeLines(area, style(labelSize, draw.XCenter, draw.YBottom), vg.Point{X: data.Center().X, Y: data.Max.Y + 6}, vg.Point{Y: -leading}, title, len(title)-1)
		writeLines(area, style(labelSize, draw.XCenter, draw.YBottom), vg.Point{X: data.Center().X, Y: area.Min.Y + 2}, vg.Point{Y: -leading}, x, len(x)-1)
		upright := style(labelSize, draw.XCenter, draw.YTop)
		upright.Rotation = math.Pi / 2
		writeLines(area, upright, vg.Point{X: area.Min.X - 2, Y: data.Center().Y}, vg.Point{X: leading}, y, 0)
	}
}

// writeLines puts the line numbered anchor at the given point, and the others a step apart.
func writeLines(c draw.Canvas, sty text.Style, at, step vg.Point, lines []string, anchor int) {
	for i, line := range lines {
		c.FillText(sty, at.Add(step.Scale(vg.Length(i-anchor))), line)
	}
}

// labels returns the lines of panel i's title and axis labels, without the
// labels that the panel below it or to its left already has.
func (c *Chart) labels(i int) (title, x, y []string) {
	_, columns := c.grid()
	panel := c.Panels[i]
	if i+columns >= len(c.Panels) || panel.X.Label != c.Panels[i+columns].X.Label {
		x = wrap(panel.X.Label, " ", c.panelWidth()+5)
	}
	if i%columns == 0 || panel.Y.Label != c.Panels[i-1].Y.Label {
		y = wrap(panel.Y.Label, " ", c.panelHeight())
		if name, unit, found := strings.Cut(clean(panel.Y.Label), " ("); found && len(y) > 1 && len(wrap(name, " ", c.panelHeight())) == 1 {
			y = append([]string{name}, wrap("("+unit, " ", c.panelHeight())...)
		}
	}
	for _, line := range wrap(panel.Title, ", ", c.panelWidth()+5) {
		title = append(title, wrap(line, " ", c.panelWidth()+5)...)
	}
	return title, x, y
}

// plot sets up panel i with blank lines in place of its title and labels.
// gonum makes room for a log axis's label as if it stood near the axis's end,
// which squeezes the panel, and centres a title on more than the data.
func (c *Chart) plot(i int) *plot.Plot {
	panel, made := c.Panels[i], plot.New()
	made.BackgroundColor = nil
	panel.X.apply(&made.X, c.panelWidth(), true)
	panel.Y.apply(&made.Y, c.panelHeight(), false)
	title, x, y := c.labels(i)
	room := func(lines []string) (string, vg.Length) {
		if len(lines) == 0 {
			return "", 0
		}
		return " ", 4 + leading*vg.Length(len(lines)-1)
	}
	blank := style(labelSize, draw.XCenter, draw.YBottom)
	made.Title.TextStyle, made.X.Label.TextStyle, made.Y.Label.TextStyle = blank, blank, blank
	made.Title.Text, made.Title.Padding = room(title)
	made.X.Label.Text, made.X.Label.Padding = room(x)
	made.Y.Label.Text, made.Y.Label.Padding = room(y)
	if panel.Y.Categories == nil && panel.Y.Ticks == nil {
		made.Add(guides{categories: len(panel.X.Categories), striped: panel.X.Striped})
	}
	for _, mark := range panel.marks {
		made.Add(mark)
	}
	return made
}

func style(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: ink, XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler,
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

// clean makes a user's text one short line that XML can hold.
func clean(s string) string {
	runes := []rune(s)
	for i, r := range runes {
		if !unicode.IsGraphic(r) {
			runes[i] = ' '
		}
	}
	if len(runes) > maxRunes {
		// Long names tend to differ at their ends.
		return string(runes[:maxRunes/2]) + "…" + string(runes[len(runes)-maxRunes/2:])
	}
	return string(runes)
}

// wrap breaks a label after a separator where it would outgrow width.
func wrap(label, separator string, width vg.Length) []string {
	var lines []string
	for part := range strings.SplitAfterSeq(label, separator) {
		part = clean(part)
		if last := len(lines) - 1; last >= 0 && style(labelSize, 0, 0).Width(lines[last]+part) <= width {
			lines[last] += part
		} else if part != "" {
			lines = append(lines, part)
		}
	}
	return lines
}

// Mix returns the colour that lies the given share of the way from a to b.
func Mix(a, b color.NRGBA, share float64) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), mix(a.A, b.A)}
}

// Ramp returns the viridis colour at a position from 0 (dark) to 1 (light).
// Its lightness rises steadily, so it reads in grey and with any colour vision.
func Ramp(position float64) color.NRGBA {
	return Gradient([]color.NRGBA{{68, 1, 84, 255}, {59, 82, 139, 255}, {33, 145, 140, 255}, {94, 201, 98, 255}, {253, 231, 37, 255}}, position)
}

// Gradient returns the colour at a position from 0 to 1 along evenly spaced stops.
func Gradient(stops []color.NRGBA, position float64) color.NRGBA {
	scaled := max(0, min(1, position)) * float64(len(stops)-1)
	below := min(int(scaled), len(stops)-2)
	return Mix(stops[below], stops[below+1], scaled-float64(below))
}
