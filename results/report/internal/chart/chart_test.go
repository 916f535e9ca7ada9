package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/cmplx"
	"os/exec"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

func names(ticks plot.ConstantTicks) string {
	var labels []string
	for _, tick := range ticks {
		if !tick.IsMinor() {
			labels = append(labels, tick.Label)
		}
	}
	return strings.Join(labels, " ")
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string]plot.ConstantTicks{
		"0 0.2 0.4 0.6 0.8 1.0":                linearTicks(-0.04, 1.04, 7, false),
		"3 4":                                  linearTicks(2.9, 4.1, 7, true),
		"−300,000 −200,000 −100,000":           linearTicks(-3.1e5, -0.9e5, 4, false),
		"1e9 1.5e9 2e9":                        linearTicks(0.9e9, 2.1e9, 4, false),
		"0.02 0.05 0.1 0.2 0.5":                logTicks(0.015, 0.6, 7),
		"0.001 0.01 0.1 1 10 100":              logTicks(0.0009, 200, 7),
		"1e−20 1e−10 1 1e10":                   logTicks(1e-20, 1e10, 4),
		"Tue 20\nNov 2012 Wed 21 Thu 22":       calendarTicks(1353303380, 1353600000, 5, time.UTC),
		"Oct\n2012 Jan\n2013 Apr":              calendarTicks(1346500000, 1366000000, 3, time.UTC),
		"18:00\n31 Dec 1969 00:00\n1 Jan 1970": calendarTicks(-30000, 1000, 2, time.FixedZone("", 3600)),
		"2 3 4 5":                              logTicks(1.9, 5.5, 7),
	} {
		if got := names(ticks); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

var red = Pen{Color: color.NRGBA{R: 255, A: 255}}

func single(x, y *Axis, marks ...Mark) *Chart {
	panel := &Panel{X: x, Y: y}
	for _, mark := range marks {
		panel.Add(mark)
	}
	return &Chart{Panels: []*Panel{panel}}
}

func TestABoxOfEqualValuesShows(t *testing.T) {
	y := &Axis{}
	y.Cover(0, 1)
	var out bytes.Buffer
	if err := single(&Axis{Categories: []string{"a"}}, y, Box{Pen: red, Width: 1, Low: 1, Q1: 1, Median: 1, Q3: 1, High: 1}).PNG(&out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	count, size := 0, picture.Bounds().Size()
	for i := range size.X * size.Y / 10 { // the top tenth
		if color.NRGBAModel.Convert(picture.At(i%size.X, i/size.X)) == red.Color {
			count++
		}
	}
	if count < 800 {
		t.Errorf("the box has %d pixels", count)
	}
}

func TestAnyFiniteValuesCanBeDrawn(t *testing.T) {
	values := []float64{-math.MaxFloat64, -1, 0, 5e-324, 1e-300, 1, 1 + 1e-15, 1 + 1e-8, 1e200, math.MaxFloat64}
	for i, low := range values {
		for _, high := range values[i:] {
			for _, log := range []bool{false, true} {
				var out strings.Builder
				line := Line{Pen: red, Points: []Point{{X: low, Y: low}, {X: high, Y: high, Spread: math.Abs(high)}}}
				err := single(&Axis{Log: log, Whole: true}, &Axis{Log: log}, line).SVG(&out)
				if err != nil || strings.Contains(out.String(), "NaN") || strings.Contains(out.String(), "Inf") {
					t.Errorf("%v to %v, log %v: no sound drawing (%v)", low, high, log, err)
				}
			}
		}
	}
}

func TestPDFKeepsItsTextAndRepeats(t *testing.T) {
	made := single(&Axis{Label: "Edge density, ρ 😀"}, &Axis{Label: "(Größe)"}, Line{Pen: red, Points: []Point{{X: -2}, {X: 2, Y: 1}}})
	var first, second bytes.Buffer
	for _, out := range []io.Writer{&first, &second} {
		if err := made.PDF(out); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(first.Bytes(), second.Bytes()) {
		t.Error("the same chart gave two files")
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not on the PATH")
	}
	command := exec.CommandContext(t.Context(), "pdftotext", "-enc", "UTF-8", "-", "-")
	command.Stdin = &first
	text, err := command.Output()
	for _, want := range []string{"Edge density, ρ", "(Größe)", "−2"} {
		if err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%q is missing from %q (%v)", want, text, err)
		}
	}
}

func TestLongLabelsStayOnThePage(t *testing.T) {
	long := "a very long name of an estimator with several settings, number "
	for _, columns := range []int{1, 3} {
		made := &Chart{Columns: columns, Footer: strings.Repeat("A long caution. ", 12)}
		for range columns {
			panel := &Panel{Title: long, X: &Axis{Label: long, Categories: []string{long + "1", "b", long + "2"}}, Y: &Axis{Label: "Rolling forecast RMSE, gaps left out (events)"}}
			panel.Add(Box{Pen: red, Width: 1, High: 1})
			made.Panels = append(made.Panels, panel)
		}
		canvas := &recorder.Canvas{}
		width, height := made.size()
		made.draw(sized{canvas, width, height})
		if outside := textOutside(canvas, width, height); len(outside) > 0 {
			t.Errorf("with %d columns, %q leave the page", columns, outside)
		}
	}
}

type sized struct {
	vg.Canvas
	width, height vg.Length
}

func (s sized) Size() (width, height vg.Length) { return s.width, s.height }

// textOutside replays a drawing, and returns the texts that have a corner off the page.
func textOutside(canvas *recorder.Canvas, width, height vg.Length) (outside []string) {
	angle := 0.0
	for _, action := range canvas.Actions {
		switch action := action.(type) {
		case *recorder.Rotate:
			angle = action.Angle
		case *recorder.Pop:
			angle = 0
		case *recorder.FillString:
			length := style(action.Font.Size, 0, 0).Width(action.String)
			for _, corner := range []vg.Point{{}, {X: length}, {Y: 0.7 * action.Font.Size}, {X: length, Y: 0.7 * action.Font.Size}} {
				at := action.Point.Add(corner)
				turned := complex(at.X.Points(), at.Y.Points()) * cmplx.Rect(1, angle)
				if off := real(turned) < 0 || real(turned) > width.Points() || imag(turned) < 0 || imag(turned) > height.Points(); off && action.String != " " {
					outside = append(outside, action.String)
					break
				}
			}
		}
	}
	return outside
}

func TestTheBandOfAShareEndsAtZeroAndOne(t *testing.T) {
	y := &Axis{}
	single(&Axis{}, y, Line{Share: true, Points: []Point{{Y: 0.9, Spread: 0.35}, {X: 1, Y: -0.01, Spread: 0.2}}})
	if y.low != -0.01 || y.high != 1 {
		t.Errorf("the axis runs from %v to %v", y.low, y.high)
	}
}
