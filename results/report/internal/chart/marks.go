package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var white = color.NRGBA{0xff, 0xff, 0xff, 0xff}

// Pen is how a series looks. Dashes keep apart lines that coincide, and lines
// printed in grey.
type Pen struct {
	Color  color.NRGBA
	Dashes []vg.Length
}

func (p Pen) stroke(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: p.Color, Width: width, Dashes: p.Dashes}
}

func (p Pen) solid(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: p.Color, Width: width}
}

func (p Pen) dot(radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: p.Color, Radius: radius, Shape: draw.CircleGlyph{}}
}

func (p Pen) faded(opacity float64) Pen {
	p.Color.A = uint8(255 * opacity)
	return p
}

// transforms map data to the canvas. What lies beyond an axis lands on its end.
func transforms(c draw.Canvas, p *plot.Plot) (x, y func(float64) vg.Length) {
	within := func(axis *plot.Axis, value float64) float64 { return axis.Norm(max(axis.Min, min(axis.Max, value))) }
	return func(value float64) vg.Length { return c.X(within(&p.X, value)) },
		func(value float64) vg.Length { return c.Y(within(&p.Y, value)) }
}

func rectangle(left, bottom, right, top vg.Length) vg.Path {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}.Path()
}

// Box is a box plot at X, as wide as Width in the units of the axis.
type Box struct {
	Pen
	X, Width                  float64
	Low, Q1, Median, Q3, High float64
	Outliers                  []float64
}

func (b Box) cover(_, y *Axis) {
	y.Cover(b.Low, b.Q1, b.Q3, b.High)
	y.Cover(b.Outliers...)
}

// Plot draws the median thick and in colour, so a box of equal values shows.
func (b Box) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	middle := x(b.X)
	half := min(16, 0.84*(x(b.X+b.Width/2)-middle))
	c.StrokeLine2(b.solid(0.7), middle, y(b.Low), middle, y(b.High))
	b.paint(c, rectangle(middle-half, y(b.Q1), middle+half, y(b.Q3)))
	c.StrokeLine2(b.solid(2.2), middle-half, y(b.Median), middle+half, y(b.Median))
	for _, value := range b.Outliers {
		c.DrawGlyph(b.faded(0.7).dot(min(1.3, max(0.7, half))), vg.Point{X: middle, Y: y(value)})
	}
}

func (p Pen) paint(c draw.Canvas, outline vg.Path) {
	c.SetColor(Mix(p.Color, white, 0.6))
	c.Fill(outline)
	c.SetLineStyle(p.solid(0.7))
	c.Stroke(outline)
}

// Point is a value, and the half-height of the band around it.
type Point struct {
	X, Y, Spread float64
}

// Line joins points, over their band. A single point is a dot with an error bar.
type Line struct {
	Pen
	Points []Point
	// Dots marks each point, and Unjoined leaves out the line between them.
	Dots, Unjoined bool
	// Among is the number of like lines that this one is drawn with. The
	// more there are, the fainter each is.
	Among int
	// Share ends the band at 0 and at 1.
	Share bool
}

// band returns the ends of a point's band.
func (l Line) band(p Point) (low, high float64) {
	if l.Share {
		return max(p.Y-p.Spread, min(0, p.Y)), min(p.Y+p.Spread, max(1, p.Y))
	}
	return p.Y - p.Spread, p.Y + p.Spread
}

func (l Line) cover(x, y *Axis) {
	for _, point := range l.Points {
		x.Cover(point.X)
		low, high := l.band(point)
		y.Cover(point.Y, high)
		// On a log scale, a band that dives towards 0 runs off the panel.
		if !y.Log || point.Y <= 0 || point.Spread < 0.9*point.Y {
			y.Cover(low)
		}
	}
}

// Plot draws the band, the line and the dots.
func (l Line) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	count := len(l.Points)
	path, band := make([]vg.Point, count), make([]vg.Point, 2*count)
	banded := false
	for i, point := range l.Points {
		path[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
		low, high := l.band(point)
		band[i] = vg.Point{X: path[i].X, Y: y(high)}
		band[2*count-1-i] = vg.Point{X: path[i].X, Y: y(low)}
		banded = banded || point.Spread > 0
	}
	switch {
	case banded && count == 1:
		c.StrokeLines(l.solid(1), band)
	case banded:
		c.FillPolygon(l.faded(0.18).Color, band)
	}
	switch {
	case l.Unjoined || count == 1:
	case l.Among > 1:
		c.StrokeLines(l.faded(max(0.3, min(0.8, 6/float64(l.Among)))).solid(0.7), path)
	default:
		c.StrokeLines(l.stroke(1.4), path)
	}
	if l.Dots || count == 1 {
		for _, at := range path {
			c.DrawGlyph(l.dot(1.9), at)
		}
	}
}

// Level is a horizontal line across the panel.
type Level struct {
	Pen
	Y float64
}

func (l Level) cover(_, y *Axis) { y.Cover(l.Y) }

// Plot edges the line in white, to show over a crowd of others.
func (l Level) Plot(c draw.Canvas, p *plot.Plot) {
	_, y := transforms(c, p)
	c.StrokeLine2(Pen{Color: white, Dashes: l.Dashes}.stroke(2.4), c.Min.X, y(l.Y), c.Max.X, y(l.Y))
	c.StrokeLine2(l.stroke(1.2), c.Min.X, y(l.Y), c.Max.X, y(l.Y))
}

// Tile is a rectangle: a cell of a heat map, or a bar.
type Tile struct {
	Color                    color.NRGBA
	Left, Bottom, Right, Top float64
	// Text is written in the middle, if it fits.
	Text string
}

func (t Tile) cover(x, y *Axis) {
	x.Cover(t.Left, t.Right)
	y.Cover(t.Bottom, t.Top)
}

// Plot draws the text in black or white, whichever stands out more.
func (t Tile) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	left, bottom, right, top := x(t.Left), y(t.Bottom), x(t.Right), y(t.Top)
	c.SetColor(t.Color)
	c.Fill(rectangle(left, bottom, right, top))
	if t.Text == "" || min(top-bottom, right-left) < 10 {
		return
	}
	sty := style(min(tickSize, max(5.5, (right-left)/4.5)), draw.XCenter, draw.YCenter)
	if color.GrayModel.Convert(t.Color).(color.Gray).Y < 130 {
		sty.Color = white
	}
	if sty.Width(t.Text) < right-left-1 {
		c.FillText(sty, vg.Point{X: (left + right) / 2, Y: (bottom+top)/2 + 2}, t.Text)
	}
}

// guides are the stripes and grid lines behind the data.
type guides struct {
	categories int
	striped    bool
}

func (g guides) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	for i := 1; g.striped && i < g.categories; i += 2 {
		c.SetColor(color.Gray{Y: 0xf4})
		c.Fill(rectangle(x(float64(i)-0.5), c.Min.Y+0.3, x(float64(i)+0.5), c.Max.Y))
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{Y: 0xdd}, Width: 0.4}, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
		}
	}
}
