package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Legend is the key to a chart's colours. It stands above the panels, clear of
// the data, in as many lines as it needs.
type Legend struct {
	Title   string
	Entries []Entry
	// Scale, if set, is shown as a bar of colours in place of the entries.
	Scale *Axis
}

// Entry names a pen, beside a sample of the given shape.
type Entry struct {
	Pen
	Label string
	Shape Shape
}

// Shape is the sample that a legend shows of a pen.
type Shape int

// The shapes match the marks: a [Line] or [Level], a [Box], and an [Area].
const (
	Stroke Shape = iota
	Boxed
	Filled
)

func (s Shape) width() vg.Length {
	if s == Stroke {
		return 22
	}
	return 10
}

// arrange returns each entry's offset from the legend's top left, and the
// legend's height.
func (l Legend) arrange(width vg.Length) (places []vg.Point, height vg.Length) {
	if l.Scale != nil {
		return nil, 2*lineSpace + 4
	}
	if len(l.Entries) == 0 {
		return nil, 0
	}
	sty := style(labelSize, 0, 0)
	var at vg.Point
	if l.Title != "" {
		at.X = sty.Width(clean(l.Title)) + 10
	}
	for _, entry := range l.Entries {
		needed := entry.Shape.width() + 4 + sty.Width(clean(entry.Label))
		if at.X > 0 && at.X+needed > width-2*margin {
			at = vg.Point{Y: at.Y - lineSpace}
		}
		places = append(places, at)
		at.X += needed + 12
	}
	if at.Y == 0 { // a single line is centred
		for i := range places {
			places[i].X += max(0, width-2*margin-at.X+12) / 2
		}
	}
	return places, lineSpace + 5 - at.Y
}

// draw puts the legend at the top of page and returns its height.
func (l Legend) draw(page draw.Canvas, width vg.Length) vg.Length {
	places, height := l.arrange(width)
	sty := style(labelSize, draw.XLeft, draw.YCenter)
	if l.Scale != nil {
		l.drawScale(page)
	}
	for i, entry := range l.Entries {
		at := places[i].Add(vg.Point{X: page.Min.X, Y: page.Max.Y - lineSpace/2})
		if i == 0 && l.Title != "" {
			title := vg.Point{X: max(page.Min.X, at.X-sty.Width(clean(l.Title))-10), Y: page.Max.Y - lineSpace/2 + 2}
			page.FillText(sty, title, clean(l.Title))
		}
		end := at.X + entry.Shape.width()
		switch sample := rectangle(at.X, at.Y-4, end, at.Y+4); entry.Shape {
		case Stroke:
			page.StrokeLine2(entry.stroke(1.4), at.X, at.Y, end, at.Y)
		case Boxed:
			entry.paint(page, sample)
			page.StrokeLine2(entry.solid(2.2), at.X, at.Y, end, at.Y)
		case Filled:
			page.SetColor(entry.Color)
			page.Fill(sample)
		}
		page.FillText(sty, vg.Point{X: end + 4, Y: at.Y + 2}, clean(entry.Label))
	}
	return height
}

// Shade returns the colour of a value, on an axis that serves as a [Legend]'s Scale.
// A value beyond the axis takes the colour of its end.
func (a *Axis) Shade(value float64) color.NRGBA {
	axis := plot.Axis{Scale: plot.LinearScale{}}
	if axis.Min, axis.Max = a.limits(); a.Logarithmic() {
		axis.Scale = plot.LogScale{}
	}
	return Ramp(axis.Norm(max(axis.Min, min(axis.Max, value))))
}

// drawScale centres the scale's label and its bar of colours at the top of page.
func (l Legend) drawScale(page draw.Canvas) {
	const length, shades = 145, 64
	axis := plot.New().X
	l.Scale.apply(&axis, length, true)
	sty, label := style(labelSize, draw.XRight, draw.YCenter), clean(l.Scale.Label)
	left, top := page.Center().X+(sty.Width(label)+10-length)/2, page.Max.Y-2
	page.FillText(sty, vg.Point{X: left - 10, Y: top - 2}, label)
	for i := range shades { // each is drawn over the last, so that no seam shows
		page.SetColor(Ramp(float64(i) / (shades - 1)))
		page.Fill(rectangle(left+length*vg.Length(i)/shades, top-8, left+length, top))
	}
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		if x := left + length*vg.Length(axis.Norm(tick.Value)); !tick.IsMinor() {
			page.StrokeLine2(Pen{Color: ink}.solid(0.5), x, top-8, x, top-11)
			page.FillText(style(tickSize, draw.XCenter, draw.YTop), vg.Point{X: x, Y: top - 10}, tick.Label)
		}
	}
}
