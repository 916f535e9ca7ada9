package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/results/report/internal/chart"
)

var (
	observedPen = chart.Pen{Color: rgb(0x555555)}
	fittedPen   = chart.Pen{Color: rgb(0x0072B2)}
	idealPen    = chart.Pen{Color: rgb(0xD55E00), Dashes: dashes[1]}
)

func communityAxis(name string, count int) *chart.Axis {
	axis := &chart.Axis{Label: name}
	for k := range count {
		axis.Categories = append(axis.Categories, strconv.Itoa(k))
	}
	return axis
}

func short(value float64) string { return strconv.FormatFloat(value, 'g', 3, 64) }

// shading maps rates to positions on the colour ramp. It is logarithmic where
// the rates span orders of magnitude, and then covers at most four of them, so
// that one all but empty block does not wash out the rest.
type shading struct {
	low, high float64
	log       bool
}

func newShading(rates []float64) shading {
	low, high := slices.Min(rates), slices.Max(rates)
	if high > 0 && low < high/30 {
		return shading{low: max(low, high/1e4), high: high, log: true}
	}
	return shading{high: cmp.Or(high, 1)}
}

func (s shading) position(rate float64) float64 {
	if s.log {
		return math.Log(max(rate, s.low)/s.low) / math.Log(s.high/s.low)
	}
	return rate / s.high
}

func (s shading) rate(position float64) float64 {
	if s.log {
		return s.low * math.Pow(s.high/s.low, position)
	}
	return position * s.high
}

func (f *Fit) ratePicture() *picture {
	made := &picture{Name: "block-rates", Title: "Block rates", Caption: withUnit("Events per pair and {time}, from one community to another.", f.TimeUnit)}
	K := len(f.Rates)
	if K == 0 {
		return made
	}
	panel := &chart.Panel{X: communityAxis("Receiver's community", K), Y: communityAxis("Sender's community", K)}
	if f.Undirected {
		panel.X.Label, panel.Y.Label = "Community", "Community"
		made.Caption = withUnit("Events per pair and {time}, within and between communities.", f.TimeUnit)
	}
	slices.Reverse(panel.Y.Categories) // the first row is on top, as in a matrix
	shades := newShading(slices.Concat(f.Rates...))
	for k, row := range f.Rates {
		for l, rate := range row {
			x, y := float64(l), float64(K-1-k)
			panel.Add(chart.Tile{Color: chart.Ramp(shades.position(rate)), Left: x - 0.49, Right: x + 0.49, Bottom: y - 0.49, Top: y + 0.49, Text: short(rate)})
		}
	}
	legend := chart.Legend{Title: withUnit("Per {time}:", f.TimeUnit)}
	for i := range 4 {
		position := float64(i) / 3
		legend.Entries = append(legend.Entries, chart.Entry{Pen: chart.Pen{Color: chart.Ramp(position)}, Shape: chart.Filled, Label: short(shades.rate(position))})
	}
	if shades.log {
		made.Caption += " Colours are on a log scale, and rates below the legend's lowest take its colour."
	}
	made.chart = &chart.Chart{Panels: []*chart.Panel{panel}, Square: true, Legend: legend}
	return made
}

func (f *Fit) sizePicture() *picture {
	made := &picture{Name: "community-sizes", Title: "Community sizes", Caption: "Each node counts in its most probable community, which memberships.csv gives."}
	if len(f.Sizes) == 0 {
		return made
	}
	panel := &chart.Panel{X: communityAxis("Community", len(f.Sizes)), Y: &chart.Axis{Label: "Nodes", Whole: true}}
	made.Caption += " The sizes are " + strings.Join(strings.Fields(strings.Trim(fmt.Sprint(f.Sizes), "[]")), ", ") + "."
	half := min(0.4, 0.08*float64(len(f.Sizes)))
	for k, size := range f.Sizes {
		panel.Add(chart.Tile{Color: fittedPen.Color, Left: float64(k) - half, Right: float64(k) + half, Top: float64(size), Text: strconv.Itoa(size)})
	}
	made.chart = &chart.Chart{Panels: []*chart.Panel{panel}}
	return made
}

func (f *Fit) activityPicture() *picture {
	made := &picture{
		Name: "activity", Title: "Observed and fitted rates",
		Caption: "Events in the whole network, and the fitted intensity summed over all pairs, in each period. Where the model has excitation, its intensity follows the events seen so far.",
	}
	if len(f.Activity) == 0 {
		return made
	}
	panel := &chart.Panel{X: &chart.Axis{Label: withUnit("Time since the start ({time}s)", f.TimeUnit)}, Y: &chart.Axis{Label: withUnit("Events per {time}", f.TimeUnit)}}
	panel.Y.Cover(0)
	observed, fitted := chart.Line{Pen: observedPen, Among: 2}, chart.Line{Pen: fittedPen}
	// Periods too short to draw are joined, so that no event is lost.
	for periods := range slices.Chunk(f.Activity, 1+(len(f.Activity)-1)/(2*maxPoints)) {
		var length, seen, expected float64
		for _, period := range periods {
			length, seen, expected = length+period.End-period.Start, seen+period.Observed, expected+period.Fitted
		}
		for _, x := range []float64{periods[0].Start, periods[len(periods)-1].End} {
			observed.Points = append(observed.Points, chart.Point{X: x, Y: seen / length})
			fitted.Points = append(fitted.Points, chart.Point{X: x, Y: expected / length})
		}
	}
	panel.Add(fitted)
	panel.Add(observed)
	made.chart = &chart.Chart{Panels: []*chart.Panel{panel}, Legend: chart.Legend{Entries: []chart.Entry{{Pen: observedPen, Label: "observed"}, {Pen: fittedPen, Label: "fitted"}}}}
	return made
}

// quantilePoints pairs sorted residuals with the standard exponential's
// quantiles, −log(1 − (i + ½)/count). It keeps points evenly spread along
// those, and so all of the sparse upper tail.
func quantilePoints(residuals []float64) []chart.Point {
	count := float64(len(residuals))
	gap := math.Log(2*count) / maxPoints
	var points []chart.Point
	for i, residual := range residuals {
		expected := -math.Log1p(-(float64(i) + 0.5) / count)
		if i == 0 || i == len(residuals)-1 || expected-points[len(points)-1].X >= gap {
			points = append(points, chart.Point{X: expected, Y: residual})
		}
	}
	return points
}

func (f *Fit) residualPicture() *picture {
	made := &picture{
		Name: "time-rescaling", Title: "Does the model fit? Time-rescaling Q–Q plot",
		Caption: "If the model holds, waiting times measured in fitted intensity are standard exponential, and the points follow the dashed line. " +
			"Points below it on the left and above it on the right mean that events come in bursts that the model misses.",
	}
	if len(f.Residuals) == 0 {
		return made
	}
	points := quantilePoints(f.Residuals)
	end := points[len(points)-1].X
	panel := &chart.Panel{X: &chart.Axis{Label: "Standard exponential quantile"}, Y: &chart.Axis{Label: "Rescaled waiting time"}}
	panel.Add(chart.Line{Pen: fittedPen, Points: points, Dots: true, Unjoined: true})
	panel.Add(chart.Line{Pen: idealPen, Points: []chart.Point{{}, {X: end, Y: end}}})
	made.chart = &chart.Chart{Panels: []*chart.Panel{panel}, Square: true, Legend: chart.Legend{Entries: []chart.Entry{{Pen: idealPen, Label: "a perfect fit"}}}}
	return made
}

func (f *Fit) candidatePicture() *picture {
	made := &picture{Name: "icl", Title: "Choice of K"}
	if len(f.ICL) == 0 {
		return made
	}
	tried := slices.Sorted(maps.Keys(f.ICL))
	best := slices.MaxFunc(tried, func(a, b int) int { return cmp.Compare(f.ICL[a], f.ICL[b]) })
	made.Caption = fmt.Sprintf("The integrated classification likelihood (ICL) of each number of communities that was tried. It is highest at K = %d.", best)
	panel := &chart.Panel{X: &chart.Axis{Label: "Communities, K", Whole: true}, Y: &chart.Axis{Label: "ICL minus its highest value (nats)"}}
	line := chart.Line{Pen: fittedPen, Dots: true}
	for _, K := range tried {
		line.Points = append(line.Points, chart.Point{X: float64(K), Y: f.ICL[K] - f.ICL[best]})
	}
	panel.Add(chart.Level{Pen: idealPen})
	panel.Add(line)
	made.chart = &chart.Chart{Panels: []*chart.Panel{panel}}
	return made
}
