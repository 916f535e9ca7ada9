package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Legend is the key to a chart's colours. It stands above the panels, clear of
// the data, in as many lines as it needs.
type Legend struct {
	Title   string
	Entries []Entry
}

// Entry names a pen, beside a sample of the given shape.
type Entry struct {
	Pen
	Label string
	Shape Shape
}

// Shape is the sample that a legend shows of a pen.
type Shape int

// The shapes match the marks: a [Line] or [Level], a [Box], and a [Tile].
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
