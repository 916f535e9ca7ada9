package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results/report/internal/chart"
)

// kernel is a sum of exponentials, φ(lag) = Σ weight·decay·exp(−decay·lag): the rate of the events that one event sets off directly.
type kernel struct {
	name            string
	weights, decays []float64
}

// at returns φ(lag) and its integral from 0 to lag.
func (k kernel) at(lag float64) (rate, count float64) {
	for r, weight := range k.weights {
		rate += weight * k.decays[r] * math.Exp(-k.decays[r]*lag)
		count -= weight * math.Expm1(-k.decays[r]*lag)
	}
	return rate, count
}

func (k kernel) total() float64 {
	_, count := k.at(math.Inf(1))
	return count
}

// halfTime returns the lag within which half of the events come, by bisection on the log scale.
func (k kernel) halfTime() float64 {
	low, high := math.Ln2/slices.Max(k.decays), math.Ln2/slices.Min(k.decays)
	for range 40 {
		middle := math.Sqrt(low * high)
		if _, count := k.at(middle); count < k.total()/2 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// termWords say where the events fall that an event sets off.
var termWords = map[model.Term]string{
	model.Self: "on the same pair", model.Reply: "in reply",
	model.SenderSends: "from its sender to anyone", model.ReceiverSends: "from its receiver to anyone",
	model.ReceiverReceives: "from anyone to its receiver", model.SenderReceives: "from anyone to its sender",
	model.EitherEnd: "between either end and anyone", model.Network: "on any pair",
}

// kernels lists the estimate's kernels that set off at least one event in a thousand.
func (p *fitPage) kernels() []kernel {
	e := p.Estimate
	if e == nil {
		return nil
	}
	all := p.blockKernels()
	for _, term := range slices.Sorted(maps.Keys(termWords)) {
		all = append(all, kernel{
			name:    termWords[term],
			weights: mapped(e.Ladder, func(r model.Rung) float64 { return *term.Weight(&r) }),
			decays:  mapped(e.Ladder, func(r model.Rung) float64 { return r.Decay }),
		})
	}
	return slices.DeleteFunc(all, func(k kernel) bool { return k.total() < 1e-3 })
}

// blockKernels returns those of the strongest, the median and the weakest block that has events. All have one shape.
func (p *fitPage) blockKernels() []kernel {
	e, t := p.Estimate, p.nodes
	if len(e.Excitation) == 0 || t == nil {
		return nil
	}
	labels, seen := e.Labels(), make([]bool, len(e.Excitation))
	var all []kernel
	for pair, count := range t.pairEvents {
		i, j, joint := p.Network.Senders[pair], p.Network.Receivers[pair], " to "
		if p.Undirected && !p.twoSided() {
			if joint = " with "; labels[i] > labels[j] {
				i, j = j, i
			}
		}
		if block := labels[i]*e.K + labels[j]; count > 0 && !seen[block] {
			seen[block] = true
			all = append(all, kernel{"on its pair, " + p.blockWord() + " " + t.blocks.of[i].name + joint + t.blocks.of[j].name, []float64{e.Excitation[block]}, []float64{e.Decay}})
		}
	}
	slices.SortStableFunc(all, func(a, b kernel) int { return cmp.Compare(b.total(), a.total()) })
	if len(all) <= 4 {
		return all
	}
	all = thin(all, 3)
	for i, rank := range []string{"strongest", "median", "weakest"} {
		all[i].name += " (the " + rank + " block)"
	}
	return all
}

func (p *fitPage) excitationFigure() (*chart.Chart, string) {
	kernels := p.kernels()
	if len(kernels) == 0 {
		return nil, ""
	}
	// The lags run from before the fastest decay shows to when the slowest has all but ended.
	shortest, longest := 0.05/slices.Max(kernels[0].decays), 4/slices.Min(kernels[0].decays)
	typical, _ := kernels[0].at(kernels[0].halfTime())
	peak, _ := kernels[0].at(shortest)
	unit := p.time.rateUnit(math.Sqrt(typical * peak))
	const lagLabel = "Time since the event"
	rates := &chart.Panel{X: p.time.lagAxis(lagLabel), Y: &chart.Axis{Label: "Extra events per " + unit.name, Log: len(kernels[0].decays) > 1}}
	counts := &chart.Panel{X: p.time.lagAxis(lagLabel), Y: &chart.Axis{Label: "Extra events so far"}}
	counts.Y.Cover(0)
	made := &chart.Chart{Panels: []*chart.Panel{rates, counts}, Columns: 2}
	for i, k := range kernels {
		pen := chart.Pen{Color: communityColor(i), Dashes: dashes[i%len(dashes)]}
		rateLine, countLine := chart.Line{Pen: pen}, chart.Line{Pen: pen}
		for step := range maxPoints {
			lag := shortest * math.Pow(longest/shortest, float64(step)/(maxPoints-1))
			rate, count := k.at(lag)
			// A rate is drawn until its kernel is spent, or the log scale would run on to nothing.
			if !rates.Y.Log || count < 0.99*k.total() && rate > 1e-12*peak {
				rateLine.Points = append(rateLine.Points, chart.Point{X: lag, Y: rate * unit.length})
			}
			countLine.Points = append(countLine.Points, chart.Point{X: lag, Y: count})
		}
		rates.Add(rateLine)
		counts.Add(countLine)
		made.Legend.Entries = append(made.Legend.Entries, chart.Entry{Pen: pen, Label: k.name})
	}
	rates.X.Cover(longest)
	totals := mapped(kernels, func(k kernel) string {
		return fmt.Sprintf("%s more %s, half of them within %s", rounded(k.total()), k.name, p.time.duration(k.halfTime()))
	})
	return made, "The rate of the events that one event sets off directly, and their running total. On average it brings " + strings.Join(totals, "; ") + "."
}
