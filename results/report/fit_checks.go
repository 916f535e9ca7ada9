package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/netpp/netpp/results/report/internal/chart"
)

var (
	observedPen = chart.Pen{Color: grey}
	fittedPen   = chart.Pen{Color: rgb(0x0072B2)}
	idealPen    = chart.Pen{Color: rgb(0xD55E00), Dashes: dashes[1]}
	bandColor   = rgb(0xCCE3F0)
)

// residualTest compares rescaled waiting times with the standard exponential distribution.
type residualTest struct {
	// distance is Kolmogorov and Smirnov's, and limit the value that it passes in 5 % of samples if the model holds.
	distance, limit float64
	// short says that, where the distance is reached, too many waits are shorter.
	short bool
}

func testResiduals(sorted []float64) (test residualTest) {
	n := float64(len(sorted))
	test.limit = 1.358 / (math.Sqrt(n) + 0.12 + 0.11/math.Sqrt(n)) // Stephens (1970)
	for i, residual := range sorted {
		expected := -math.Expm1(-residual)
		if above, below := float64(i+1)/n-expected, expected-float64(i)/n; max(above, below) > test.distance {
			test.distance, test.short = max(above, below), above > below
		}
	}
	return test
}

// verdict grades the distance by its size, since a large sample rejects any model.
func (t residualTest) verdict() string {
	const closely, roughly = 0.03, 0.1
	how := "poorly"
	switch {
	case t.distance <= t.limit:
		return "The timing of the events agrees with the model: a Kolmogorov–Smirnov test of the waiting times finds no departure at the 5% level."
	case t.distance < closely:
		how = "closely, though not exactly"
	case t.distance < roughly:
		how = "roughly"
	}
	text := fmt.Sprintf("The model describes the timing of the events %s: the distribution of waiting times is off by up to %s percentage points.", how, rounded(100*t.distance))
	if t.distance >= closely {
		text += " So its probabilities and standard errors may be too confident."
	}
	return text
}

// quantilePoints pairs sorted residuals with the standard exponential's quantiles, −log(1 − (i + ½)/count).
// It keeps points evenly spread along the given function of those, and so all of a sparse tail.
func quantilePoints(residuals []float64, along func(float64) float64) []chart.Point {
	quantile := func(i int) float64 { return -math.Log1p(-(float64(i) + 0.5) / float64(len(residuals))) }
	gap := (along(quantile(len(residuals)-1)) - along(quantile(0))) / maxPoints
	var points []chart.Point
	next := math.Inf(-1)
	for i, residual := range residuals {
		if at := along(quantile(i)); at >= next || i == len(residuals)-1 {
			points, next = append(points, chart.Point{X: quantile(i), Y: residual}), at+gap
		}
	}
	return points
}

// residualBand returns the 2.5% and 97.5% points of the residual that is drawn at the given quantile.
// The i-th of n sorted uniform values is Beta(i, n + 1 − i), and −log(1 − u) makes it exponential.
func residualBand(quantile float64, count int) (low, high float64) {
	n := float64(count)
	i := math.Round(-math.Expm1(-quantile)*n + 0.5)
	order := distuv.Beta{Alpha: i, Beta: n + 1 - i}
	point := order.Quantile
	if min(order.Alpha, order.Beta) > 1000 { // all but normal, and slow to invert
		point = distuv.Normal{Mu: order.Mean(), Sigma: order.StdDev()}.Quantile
	}
	return -math.Log1p(-point(0.025)), -math.Log1p(-point(0.975))
}

func quantilePanel(title string, points []chart.Point, count int, log bool) *chart.Panel {
	panel := &chart.Panel{Title: title, X: &chart.Axis{Label: "Standard exponential quantile", Log: log}, Y: &chart.Axis{Label: "Rescaled waiting time", Log: log}}
	band := chart.Area{Color: bandColor}
	for _, point := range points {
		low, high := residualBand(point.X, count)
		band.Outline = append(slices.Insert(band.Outline, 0, chart.Point{X: point.X, Y: low}), chart.Point{X: point.X, Y: high})
	}
	first, last := points[0].X, points[len(points)-1].X
	panel.Add(band, chart.Line{Pen: observedPen, Points: points, Dots: true, Unjoined: true}, chart.Line{Pen: idealPen, Points: []chart.Point{{X: first, Y: first}, {X: last, Y: last}}})
	return panel
}

func (p *fitPage) residualFigure() (*chart.Chart, string) {
	if len(p.Residuals) == 0 {
		return nil, ""
	}
	test := testResiduals(p.Residuals)
	made := &chart.Chart{Columns: 2, Height: 175, Legend: chart.Legend{Entries: []chart.Entry{
		{Pen: idealPen, Label: "a perfect fit"}, {Pen: chart.Pen{Color: bandColor}, Label: "95% band of each point", Shape: chart.Filled},
	}}}
	made.Panels = append(made.Panels, quantilePanel("All waits", quantilePoints(p.Residuals, func(x float64) float64 { return x }), len(p.Residuals), false))
	// The shortest thousandth, and waits of 0, would take up the log scales.
	short := slices.DeleteFunc(quantilePoints(p.Residuals, math.Log), func(point chart.Point) bool { return point.X < 1e-3 || point.Y < 1e-9 })
	if len(short) > 1 {
		made.Panels = append(made.Panels, quantilePanel("On log scales, to show the short waits", short, len(p.Residuals), true))
	}
	cause := "The largest gap is a lack of short waits: events are more evenly spaced than the model expects, as when times are rounded or contacts are logged at fixed intervals."
	if test.distance <= test.limit {
		cause = ""
	} else if test.short {
		cause = "The largest gap is an excess of short waits: events come in bursts that the model misses."
	}
	return made, sentences("If the model holds, waiting times measured in fitted intensity are standard exponential, and the points follow the dashed line. "+
		"With many events the band is as narrow as the line.", test.verdict(), cause, tailNote(p.Residuals))
}

// tailNote says if the longest thousandth of the waits is too long. They stand out in the plot, but hardly count in the distance.
func tailNote(sorted []float64) string {
	count := len(sorted)
	at := count - 1 - count/1000
	if _, high := residualBand(-math.Log1p(-(float64(at)+0.5)/float64(count)), count); sorted[at] <= high {
		return ""
	}
	return "The longest waits, which are few, are longer than the model expects: some pairs fall silent for a time."
}

func (p *fitPage) intensityFigure() (*chart.Chart, string) {
	if len(p.Activity) == 0 {
		return nil, ""
	}
	// Periods too short to draw are joined, so that no event is lost.
	var joined []Period
	var total Period
	for periods := range slices.Chunk(p.Activity, 1+(len(p.Activity)-1)/maxPeriods) {
		sum := Period{Start: periods[0].Start, End: periods[len(periods)-1].End}
		for _, period := range periods {
			sum.Observed, sum.Fitted = sum.Observed+period.Observed, sum.Fitted+period.Fitted
		}
		joined, total.End, total.Observed = append(joined, sum), sum.End, total.Observed+sum.Observed
	}
	unit := p.time.rateUnit(total.Observed / (total.End - joined[0].Start))
	x, place := p.time.axis(total.End)
	panel := &chart.Panel{X: x, Y: &chart.Axis{Label: "Events per " + unit.name}}
	panel.Y.Cover(0)
	observed, fitted := chart.Line{Pen: observedPen, Among: 2}, chart.Line{Pen: fittedPen}
	for _, period := range joined {
		units := (period.End - period.Start) / unit.length
		for _, t := range []float64{period.Start, period.End} {
			observed.Points = append(observed.Points, chart.Point{X: place(t), Y: period.Observed / units})
			fitted.Points = append(fitted.Points, chart.Point{X: place(t), Y: period.Fitted / units})
		}
	}
	panel.Add(fitted, observed)
	legend := chart.Legend{Entries: []chart.Entry{{Pen: observedPen, Label: "observed"}, {Pen: fittedPen, Label: "fitted"}}}
	return &chart.Chart{Panels: []*chart.Panel{panel}, Height: 150, Legend: legend},
		"Events in the whole network, and the fitted intensity summed over all pairs, in each period. Where the model has excitation, its intensity follows the events seen so far."
}

func (p *fitPage) checkFigure() (*chart.Chart, string) {
	if len(p.Checks) == 0 {
		return nil, ""
	}
	made := &chart.Chart{Columns: 2, Legend: chart.Legend{Entries: []chart.Entry{
		{Pen: observedPen, Label: "observed"}, {Pen: chart.Pen{Color: bandColor}, Label: "range of the draws", Shape: chart.Filled},
	}}}
	// A value from the model is as likely as each of d draws to be the least or the greatest of all d + 1.
	draws := len(p.Checks[0].Draws)
	caption := fmt.Sprintf("The same summaries of the events, and of %s from the fitted model. A line far outside the band shows something that the model misses. "+
		"Events from the model itself would be inside at about %s of the points.", plural(draws, "draw"), percent(float64(draws-1)/float64(draws+1)))
	for _, c := range p.Checks {
		x, place := p.time.axis(c.X[len(c.X)-1])
		if c.Gaps {
			x, place = p.time.lagAxis("Gap"), func(length float64) float64 { return length }
		}
		panel := &chart.Panel{Title: c.Title, X: x, Y: &chart.Axis{Label: c.Label}}
		band, observed, inside := chart.Area{Color: bandColor}, chart.Line{Pen: observedPen}, 0
		for i, value := range c.Observed {
			drawn := mapped(c.Draws, func(draw []float64) float64 { return draw[i] })
			at, low, high := place(c.X[i]), slices.Min(drawn), slices.Max(drawn)
			panel.Y.Cover(0, low, high)
			band.Outline = append(slices.Insert(band.Outline, 0, chart.Point{X: at, Y: low}), chart.Point{X: at, Y: high})
			if observed.Points = append(observed.Points, chart.Point{X: at, Y: value}); low <= value && value <= high {
				inside++
			}
		}
		// The outline keeps a narrow band in sight.
		panel.Add(band, chart.Line{Pen: fittedPen, Points: band.Outline, Among: 20}, observed)
		made.Panels = append(made.Panels, panel)
		caption += fmt.Sprintf(" %s: inside at %s of the points.", c.Title, percent(float64(inside)/float64(len(c.X))))
	}
	return made, caption
}
