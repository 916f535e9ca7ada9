package fit

import (
	"math"
	"slices"

	"github.com/netpp/netpp/results/report"
	"gonum.org/v1/gonum/floats"
)

// residuals returns one rescaled waiting time for each event, in rising order.
// They are standard exponential if the model holds.
//
// The pairs of one owner are superposed, and the owner's time is rescaled by
// their exact compensator. The owners' axes are then joined end to end, so the
// wait after an owner's last event runs on into the next owner's first. To drop
// those unfinished waits would favour short ones, badly so on sparse data.
func (f *intensity) residuals() []float64 {
	log, gains := f.log, f.meanGains()
	touching := f.eventsByNode()
	gaps := make([]float64, 0, len(log.Times))
	pending := make([]float64, len(f.rungs))
	baseline := cycle{length: f.StepLength, rates: make([]float64, f.Steps), sums: make([]float64, f.Steps+1)}
	wait := 0.0
	for _, node := range f.order {
		f.fillCycle(&baseline, node)
		clear(pending)
		now, spent := 0.0, 0.0
		advance := func(t float64) {
			total := baseline.integral(t)
			wait += max(0, total-spent) + f.release(pending, t-now)
			now, spent = t, total
		}
		for _, e := range touching[node] {
			advance(log.Times[e])
			pair := log.Pairs[e]
			owner, _ := f.ends(pair)
			if owner == node {
				gaps, wait = append(gaps, wait), 0
			}
			for r, rung := range f.rungs {
				if owner == node {
					pending[r] += gains[pair] * rung.Self
				} else {
					pending[r] += rung.Reply
				}
			}
		}
		advance(log.End)
	}
	slices.Sort(gaps)
	return gaps
}

// eventsByNode lists, in time order, the events that excite each node's pairs.
func (f *intensity) eventsByNode() [][]int32 {
	lists := make([][]int32, f.log.Network.Nodes)
	for e, pair := range f.log.Pairs {
		i, j := f.ends(pair)
		lists[i] = append(lists[i], int32(e))
		if f.replies() {
			lists[j] = append(lists[j], int32(e))
		}
	}
	return lists
}

// release lets a span of time pass. Pending holds, by rung, the events that the
// past is still expected to bring; the result is how many of them fall in the span.
func (f *intensity) release(pending []float64, span float64) float64 {
	total := 0.0
	for r, rung := range f.rungs {
		if pending[r] > 0 {
			part := -pending[r] * math.Expm1(-rung.Decay*span)
			pending[r] -= part
			total += part
		}
	}
	return total
}

// cycle is a rate that repeats in steps.
type cycle struct {
	length      float64
	rates, sums []float64 // sums[h] adds the rates before step h
}

// fillCycle sets c to the summed baseline of a node's pairs.
func (f *intensity) fillCycle(c *cycle, node int) {
	clear(c.rates)
	for k, weight := range f.membership(node) {
		if weight < negligible {
			continue
		}
		for l, reach := range f.reach[node*f.K:][:f.K] {
			floats.AddScaled(c.rates, weight*reach, f.Block(k, l))
		}
	}
	floats.CumSum(c.sums[1:], c.rates)
}

// integral returns the integral of the rate from 0 to t.
func (c *cycle) integral(t float64) float64 {
	steps := len(c.rates)
	if steps == 1 {
		return c.rates[0] * t
	}
	ticks, part := math.Modf(t / c.length)
	turns, h := int64(ticks)/int64(steps), int64(ticks)%int64(steps)
	return c.length * (float64(turns)*c.sums[steps] + c.sums[h] + part*c.rates[h])
}

// distance returns the Kolmogorov–Smirnov distance of sorted values from the
// standard exponential distribution.
func distance(sorted []float64) float64 {
	largest, n := 0.0, float64(len(sorted))
	for i, x := range sorted {
		p := -math.Expm1(-x)
		largest = max(largest, p-float64(i)/n, float64(i+1)/n-p)
	}
	return largest
}

// activity cuts the log into periods, and returns for each the events seen and
// the integral of the whole network's intensity.
func (f *intensity) activity(periods int) []report.Period {
	log, gains := f.log, f.meanGains()
	rates := make([]float64, f.Steps)
	for block, size := range f.size {
		floats.AddScaled(rates, size, f.Baseline[block*f.Steps:][:f.Steps])
	}
	source, pending := log.Source(), make([]float64, len(f.rungs))
	all := make([]report.Period, periods)
	now := 0.0
	for m := range all {
		p := &all[m]
		p.Start, p.End = now, log.End*(float64(m+1)/float64(periods))
		pairs, times := source.Next(p.End, m == periods-1)
		p.Observed, p.Fitted = float64(len(times)), floats.Dot(rates, f.Exposure(nil, p.Start, p.End))
		for e, t := range times {
			p.Fitted += f.release(pending, t-now)
			now = t
			for r, rung := range f.rungs {
				pending[r] += gains[pairs[e]] * (rung.Self + rung.Reply)
			}
		}
		p.Fitted += f.release(pending, p.End-now)
		now = p.End
	}
	return all
}
