package chart

import (
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// unbounded is part of the marks that do not widen the axes: what lies beyond lands on their ends.
type unbounded struct{}

func (unbounded) cover(_, _ *Axis) {}

// Area is a filled polygon.
type Area struct {
	unbounded
	Color   color.NRGBA
	Outline []Point
}

// Plot fills the polygon.
func (a Area) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	corners := make([]vg.Point, len(a.Outline))
	for i, point := range a.Outline {
		corners[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
	}
	c.FillPolygon(a.Color, corners)
}

// Segments are straight lines of one colour and width.
type Segments struct {
	unbounded
	Color color.NRGBA
	Width vg.Length
	Ends  [][2]Point
}

// Plot strokes a few lines at a time. One path for each would swell the file, and
// the time to fill a bitmap grows with the square of the lines in a path.
func (s Segments) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	c.SetLineStyle(draw.LineStyle{Color: s.Color, Width: s.Width})
	for few := range slices.Chunk(s.Ends, 8) {
		var path vg.Path
		for _, ends := range few {
			path.Move(vg.Point{X: x(ends[0].X), Y: y(ends[0].Y)})
			path.Line(vg.Point{X: x(ends[1].X), Y: y(ends[1].Y)})
		}
		c.Stroke(path)
	}
}

// Dot is a disc or a square with a white rim.
type Dot struct {
	Point
	Color  color.NRGBA
	Radius vg.Length
	Square bool
}

func (d Dot) cover(x, y *Axis) {
	x.Cover(d.X)
	y.Cover(d.Y)
}

// Plot draws the rim and then the dot.
func (d Dot) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	var shape draw.GlyphDrawer = draw.CircleGlyph{}
	if d.Square {
		shape = draw.BoxGlyph{}
	}
	at := vg.Point{X: x(d.X), Y: y(d.Y)}
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: white, Radius: d.Radius + 0.35, Shape: shape}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: d.Color, Radius: d.Radius, Shape: shape}, at)
}

// Tag is a short text on a white card with a coloured border.
type Tag struct {
	unbounded
	Point
	Color color.NRGBA
	Text  string
}

// Plot centres the card on its point.
func (t Tag) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	sty, at := style(labelSize, draw.XCenter, draw.YCenter), vg.Point{X: x(t.X), Y: y(t.Y)}
	half := sty.Width(clean(t.Text))/2 + 2.5
	card := rectangle(at.X-half, at.Y-5.5, at.X+half, at.Y+5.5)
	c.SetColor(Pen{Color: white}.faded(0.85).Color)
	c.Fill(card)
	c.SetLineStyle(Pen{Color: t.Color}.solid(1))
	c.Stroke(card)
	c.FillText(sty, at.Add(vg.Point{Y: 2}), clean(t.Text))
}

// Raster is a grid of coloured cells, too many to draw as tiles.
type Raster struct {
	image                    image.Image
	left, bottom, right, top float64
}

// rasterSize is the least number of pixels along a raster's side. Viewers blur a smaller image as they enlarge it.
const rasterSize = 800

// NewRaster fills the rectangle between two corners with cells. Row 0 is on top.
func NewRaster(from, to Point, rows, columns int, cell func(row, column int) color.NRGBA) Raster {
	tall, wide := 1+rasterSize/rows, 1+rasterSize/columns
	bitmap := image.NewRGBA(image.Rect(0, 0, columns*wide, rows*tall))
	for row := range rows {
		for column := range columns {
			shade := cell(row, column)
			for x := range wide {
				bitmap.SetRGBA(column*wide+x, row*tall, color.RGBA{shade.R, shade.G, shade.B, 0xff})
			}
		}
		line := bitmap.Pix[row*tall*bitmap.Stride:][:bitmap.Stride]
		for y := 1; y < tall; y++ {
			copy(bitmap.Pix[(row*tall+y)*bitmap.Stride:], line)
		}
	}
	return Raster{bitmap, from.X, from.Y, to.X, to.Y}
}

func (r Raster) cover(x, y *Axis) {
	x.Cover(r.left, r.right)
	y.Cover(r.bottom, r.top)
}

// Plot draws the cells as one image.
func (r Raster) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := transforms(c, p)
	c.DrawImage(vg.Rectangle{Min: vg.Point{X: x(r.left), Y: y(r.bottom)}, Max: vg.Point{X: x(r.right), Y: y(r.top)}}, r.image)
}
