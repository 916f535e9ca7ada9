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

// blockOrder returns the numbers of one side's blocks that have nodes, by main community, and their names.
func (p *fitPage) blockOrder(side, count int) (numbers []int, names []string) {
	home := func(number int) *community {
		if t := p.nodes; t != nil && t.finer {
			return t.home[t.blocks.byID[communityID{side, number}].index]
		}
		return &community{}
	}
	numbers = slices.DeleteFunc(sequence(count), func(k int) bool { return p.nodes != nil && p.nodes.blocks.byID[communityID{side, k}] == nil })
	slices.SortStableFunc(numbers, func(k, l int) int { return cmp.Compare(home(k).index, home(l).index) })
	return numbers, mapped(numbers, func(k int) string {
		return strings.TrimSuffix(fmt.Sprintf("%s (%s)", p.communityName(communityID{side, k}), home(k).name), " ()")
	})
}

// blockWord is what the page calls a fitted block.
func (p *fitPage) blockWord() string {
	if p.nodes != nil && p.nodes.finer {
		return "group"
	}
	return "community"
}

// pairRateUnit returns a unit in which a typical pair's rate is not tiny, as in "per 100 pairs and year".
func (p *fitPage) pairRateUnit(typical float64) timeUnit {
	unit, longest := p.time.rateUnit(typical), p.time.units[len(p.time.units)-1]
	if unit.length > longest.length && typical*longest.length >= 0.1 { // which reads well enough
		unit = longest
	}
	if unit.length <= longest.length {
		return timeUnit{"per pair and " + unit.name, unit.length}
	}
	span := " and " + longest.name
	if p.time.seconds == 0 && p.hasEvents() {
		longest.length, span = p.Log.End, " over the whole span"
	}
	pairs := math.Pow10(max(0, min(15, -exponent(typical*longest.length))))
	return timeUnit{"per " + strings.TrimPrefix(plural(int64(pairs), "pair"), "1 ") + span, pairs * longest.length}
}

func (p *fitPage) rateFigure() (*chart.Chart, string) {
	if len(p.Rates) == 0 {
		return nil, ""
	}
	receivingSide := 0
	if p.twoSided() {
		receivingSide = 1
	}
	rows, rowNames := p.blockOrder(0, len(p.Rates))
	columns, columnNames := p.blockOrder(receivingSide, len(p.Rates[0]))
	if len(rows) == 0 || len(columns) == 0 {
		return nil, ""
	}
	rates := mapped(rows, func(k int) []float64 { return mapped(columns, func(l int) float64 { return p.Rates[k][l] }) })
	slices.Reverse(rowNames) // the first row is on top, as in a matrix
	word := p.blockWord()
	panel := &chart.Panel{X: &chart.Axis{Label: "Receiver's " + word, Categories: columnNames}, Y: &chart.Axis{Label: "Sender's " + word, Categories: rowNames}}
	if p.Undirected && !p.twoSided() {
		panel.X.Label, panel.Y.Label = "One node's "+word, "The other's "+word
	}
	peaks := mapped(rates, slices.Max)
	slices.Sort(peaks)
	unit := p.pairRateUnit(peaks[len(peaks)/2])
	low, high := slices.Min(slices.Concat(rates...))*unit.length, peaks[len(peaks)-1]*unit.length
	// Rates that span orders of magnitude get a log scale, over at most four of them,
	// so that one all but empty block does not wash out the rest.
	scale := &chart.Axis{Label: "Events " + unit.name, Log: low < high/30, Tight: true}
	caption := "The long-run number of events " + unit.name + "."
	if scale.Cover(cmp.Or(high, 1)); scale.Log {
		scale.Cover(max(low, high/1e4))
		caption += " Colours are on a log scale."
	} else {
		scale.Cover(0)
	}
	for i, row := range rates {
		for j := range row {
			x, y, rate := float64(j), float64(len(rows)-1-i), row[j]*unit.length
			text := rounded(rate)
			if rate > 0 && rate < 0.01 {
				text = "<0.01"
			}
			panel.Add(chart.Tile{Color: scale.Shade(rate), Left: x - 0.49, Right: x + 0.49, Bottom: y - 0.49, Top: y + 0.49, Text: text})
		}
	}
	if p.Estimate != nil && p.Estimate.Kind.Parts().NodeEffects {
		caption += " It is for nodes whose own effects are 1; busier nodes have more."
	}
	if word == "group" {
		caption += " Each group's community is in brackets."
	}
	return &chart.Chart{Panels: []*chart.Panel{panel}, Square: true, Height: 240, Legend: chart.Legend{Scale: scale}}, sentences(caption, p.time.hint())
}

func (p *fitPage) iclFigure() (*chart.Chart, string) {
	if len(p.ICL) < 2 {
		return nil, ""
	}
	tried := slices.Sorted(maps.Keys(p.ICL))
	best := slices.MaxFunc(tried, func(a, b int) int { return cmp.Compare(p.ICL[a], p.ICL[b]) })
	panel := &chart.Panel{X: &chart.Axis{Label: "Number of fitted blocks, K", Whole: true}, Y: &chart.Axis{Label: "ICL minus its highest value (nats)"}}
	points := mapped(tried, func(K int) chart.Point { return chart.Point{X: float64(K), Y: p.ICL[K] - p.ICL[best]} })
	panel.Add(chart.Level{Pen: idealPen}, chart.Line{Pen: fittedPen, Dots: true, Points: points})
	return &chart.Chart{Panels: []*chart.Panel{panel}, Height: 140},
		fmt.Sprintf("The integrated classification likelihood (ICL) of each number of blocks that was tried. It is highest at K = %d.", best)
}

func (p *fitPage) modelTable() *textTable {
	if len(p.Models) < 2 {
		return nil
	}
	made := &textTable{
		Header: []string{"model", "K", "nats behind the best"}, Labels: 1,
		Caption: "One criterion over all pairs, which counts each model's parameters against it. The default model is kept unless another is clearly better.",
	}
	ranked := slices.SortedStableFunc(slices.Values(p.Models), func(a, b Candidate) int { return cmp.Compare(b.Criterion, a.Criterion) })
	for _, c := range ranked {
		if c.Model == p.Model {
			c.Model += " (chosen)"
		} else if !c.Searched {
			c.Model += " (given up early)"
		}
		made.add(false, c.Model, strconv.Itoa(c.K), rounded(ranked[0].Criterion-c.Criterion))
	}
	return made
}

func (p *fitPage) parameterTable() *textTable {
	if len(p.Parameters) == 0 {
		return nil
	}
	made := &textTable{
		Labels: 1, Header: []string{"parameter", "estimate", "standard error"}, Folded: true,
		Caption: "As in parameters.csv, with rates per " + cmp.Or(p.TimeUnit, "unit of the input's time") + ".",
	}
	family := func(parameter Parameter) string {
		name, _, _ := strings.Cut(parameter.Name, "[")
		return name
	}
	largest := map[string]float64{}
	for _, parameter := range p.Parameters {
		largest[family(parameter)] = max(largest[family(parameter)], math.Abs(parameter.Estimate))
	}
	for _, parameter := range p.Parameters[:min(maxRows, len(p.Parameters))] {
		standardError, size := missing, largest[family(parameter)]
		if parameter.StandardError != nil {
			standardError = estimate(denoise(*parameter.StandardError, size), nil)
		}
		made.add(false, parameter.Name, estimate(denoise(parameter.Estimate, size), nil), standardError)
	}
	if len(p.Parameters) > maxRows {
		made.Caption += fmt.Sprintf(" These are the first %d of %s.", maxRows, plural(len(p.Parameters), "parameter"))
	}
	return made
}
