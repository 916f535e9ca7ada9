package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/netpp/netpp/results/report/internal/chart"
)

const maxPeriods = 400 // of a figure over time

// countEvents counts the events of each of the given main communities by bin. An event counts once for each community that it touches.
func (p *fitPage) countEvents(shown []*community, bins int, bin func(t float64) int) [][]float64 {
	counts := make([][]float64, len(p.nodes.main.all))
	for _, c := range shown {
		counts[c.index] = make([]float64, bins)
	}
	weight := p.eventWeight()
	for e, pair := range p.Log.Pairs {
		at := max(0, min(bins-1, bin(p.Log.Times[e])))
		from, to := p.nodes.main.of[p.Network.Senders[pair]], p.nodes.main.of[p.Network.Receivers[pair]]
		if counts[from.index] != nil {
			counts[from.index][at] += weight
		}
		if to != from && counts[to.index] != nil {
			counts[to.index][at] += weight
		}
	}
	return mapped(shown, func(c *community) []float64 { return counts[c.index] })
}

// ridges draws a row of bars for each community, between the given edges, scaled to its own peak.
func ridges(x *chart.Axis, shown []*community, heights [][]float64, edges []float64) *chart.Panel {
	panel := &chart.Panel{X: x, Y: &chart.Axis{Label: "Community"}}
	x.Cover(edges...)
	for row, c := range shown {
		panel.Y.Categories = slices.Insert(panel.Y.Categories, 0, c.name)
		floor, peak := float64(len(shown)-1-row)-0.5, max(slices.Max(heights[row]), math.SmallestNonzeroFloat64)
		ends := [2]chart.Point{{X: edges[len(edges)-1], Y: floor}, {X: edges[0], Y: floor}}
		outline := slices.Clone(ends[:])
		for bin, height := range heights[row] {
			top := floor + 0.88*(height/peak)
			outline = append(outline, chart.Point{X: edges[bin], Y: top}, chart.Point{X: edges[bin+1], Y: top})
		}
		panel.Add(chart.Segments{Color: rgb(0xCCCCCC), Width: 0.4, Ends: [][2]chart.Point{ends}}, chart.Area{Color: c.color, Outline: outline})
	}
	return panel
}

// ridgeHeight gives each row room for its name, and few rows more.
func ridgeHeight(rows int) vg.Length { return vg.Length(max(13*rows, min(30*rows, 240), 70)) }

func (p *fitPage) hasEvents() bool {
	return p.nodes != nil && p.Log != nil && len(p.Log.Times) > 0 && p.Log.End > 0
}

func (p *fitPage) sampleNote() string {
	if p.eventWeight() == 1 {
		return ""
	}
	return fmt.Sprintf("This is drawn from a sample of %s of the %s.", comma(len(p.Log.Times)), plural(p.Events, "event"))
}

func (p *fitPage) activityFigure() (*chart.Chart, string) {
	if !p.hasEvents() {
		return nil, ""
	}
	shown, end := p.nodes.main.largest(), p.Log.End
	// With under ten events to a row's bar, the bars would show mostly noise.
	length := p.time.period(end, max(30, min(maxPeriods, float64(len(p.Log.Times)/len(shown)/10))))
	bins := max(1, int(end/length)) // the last takes what is left over
	counts := p.countEvents(shown, bins, func(t float64) int { return int(t / length) })
	x, place := p.time.axis(end)
	edges := append(mapped(sequence(bins), func(bin int) float64 { return place(float64(bin) * length) }), place(end))
	for _, row := range counts {
		row[bins-1] /= end/length - float64(bins-1)
	}
	panel := ridges(x, shown, counts, edges)
	panel.Y.Label = "Community (highest count)"
	for row, counted := range counts {
		panel.Y.Categories[len(shown)-1-row] += " (" + rounded(math.Round(slices.Max(counted))) + ")"
	}
	caption := fmt.Sprintf("Events with an end in the community, in periods of %s. Each row is scaled to its own highest count.", p.time.duration(length))
	if p.Stream {
		caption += " A node counts in its last community throughout."
	}
	return &chart.Chart{Panels: []*chart.Panel{panel}, Height: ridgeHeight(len(shown))}, sentences(caption, p.sampleNote(), onlyLargest(len(shown), len(p.nodes.main.all)))
}

// calendarCycle is the hours of a day or the days of a week.
type calendarCycle struct {
	label string
	step  float64 // in seconds
	steps int
	ticks []chart.Tick
}

var (
	hoursOfDay = calendarCycle{"Hour of the day", hour, 24, mapped([]int{0, 3, 6, 9, 12, 15, 18, 21, 24}, func(h int) chart.Tick {
		return chart.Tick{Value: float64(h), Label: strconv.Itoa(h)}
	})}
	daysOfWeek = calendarCycle{"Day of the week", day, 7, mapped(sequence(7), func(d int) chart.Tick {
		return chart.Tick{Value: float64(d) + 0.5, Label: "MonTueWedThuFriSatSun"[3*d:][:3]}
	})}
)

// exposure returns the seconds from 0 to t that fall in the given step of the cycle.
func (c calendarCycle) exposure(step int, t float64) float64 {
	turns, rest := math.Modf(t / (c.step * float64(c.steps)))
	return c.step * (turns + max(0, min(1, rest*float64(c.steps)-float64(step))))
}

// cycleRates returns each community's events per second in each step of the cycle, or nil if the events
// do not span the cycle or all fall in one step, as dates without a time of day do.
func (p *fitPage) cycleRates(c calendarCycle, shown []*community) [][]float64 {
	start := p.time.start
	// Time is counted from the midnight that began the first week's Monday.
	offset := float64((int(start.Weekday())+6)%7*day+start.Hour()*hour+start.Minute()*minute+start.Second()) + float64(start.Nanosecond())/1e9
	const rounding = 1e-3 // seconds, lest an event on the hour fall before it
	step := func(t float64) int { return int((offset+t*p.time.seconds+rounding)/c.step) % c.steps }
	span, first := p.Log.End*p.time.seconds, step(p.Log.Times[0])
	if span < c.step*float64(c.steps) || !slices.ContainsFunc(p.Log.Times, func(t float64) bool { return step(t) != first }) {
		return nil
	}
	rates := p.countEvents(shown, c.steps, step)
	for _, row := range rates {
		for h := range row {
			row[h] /= c.exposure(h, offset+span) - c.exposure(h, offset)
		}
	}
	return rates
}

func (p *fitPage) cycleFigure() (*chart.Chart, string) {
	if !p.hasEvents() || !p.time.dated {
		return nil, ""
	}
	shown := p.nodes.main.largest()
	made := &chart.Chart{Columns: 2, Height: ridgeHeight(len(shown))}
	for _, c := range []calendarCycle{hoursOfDay, daysOfWeek} {
		if rates := p.cycleRates(c, shown); rates != nil {
			x := &chart.Axis{Label: c.label + " (" + p.time.zone() + ")", Ticks: c.ticks, Tight: true}
			made.Panels = append(made.Panels, ridges(x, shown, rates, mapped(sequence(c.steps+1), func(h int) float64 { return float64(h) })))
		}
	}
	if len(made.Panels) == 0 {
		return nil, ""
	}
	return made, sentences("The mean rate of the community's events. Each row is scaled to its own peak. The clock is "+p.time.zone()+
		" throughout, which may not be the local one.", p.sampleNote(), onlyLargest(len(shown), len(p.nodes.main.all)))
}
