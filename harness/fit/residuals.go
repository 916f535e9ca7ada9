package fit

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// residuals returns one rescaled waiting time for each event, in rising order.
// They are standard exponential if the model holds.
//
// Each pair's time is rescaled by its exact compensator, and the axes of all
// pairs, silent ones included, are joined end to end in an order that does not
// depend on the events. The wait after a pair's last event thus runs on into
// the next pair's first. To drop those unfinished waits would favour short
// ones, and to superpose pairs would hide their bursts.
func (f *intensity) residuals() []float64 {
	axis := &joinedAxis{
		intensity: f, times: make([][]float64, f.log.Network.Pairs()), pending: make([]float64, len(f.rungs)),
		baseline: cycle{length: f.StepLength, rates: make([]float64, f.Steps), sums: make([]float64, f.Steps+1)},
	}
	for e, pair := range f.log.Pairs {
		axis.times[pair] = append(axis.times[pair], f.log.Times[e])
	}
	silent := f.silence()
	for i, lanes := range f.lanes() {
		owner, next := f.order[i], 0
		for _, l := range lanes {
			axis.wait += silent(owner, next, l.place)
			axis.add(owner, l)
			next = l.place + 1
		}
		axis.wait += silent(owner, next, len(f.order))
	}
	slices.Sort(axis.gaps)
	return axis.gaps
}

// lane is a pair that is listed or, through replies, excited.
type lane struct {
	place         int   // of its far end in the shuffle
	own, opposite int32 // pair numbers, or −1
}

// lanes lists each owner's lanes. Both are in the order of the shuffle.
func (f *intensity) lanes() [][]lane {
	net := f.log.Network
	all, opposites := make([][]lane, net.Nodes), slices.Repeat([]int32{-1}, net.Pairs())
	if f.replies() {
		opposites = net.Opposites()
	}
	for pair, opposite := range opposites {
		i, j := f.ends(int32(pair))
		all[f.rank[i]] = append(all[f.rank[i]], lane{f.rank[j], int32(pair), opposite})
		if f.replies() && opposite < 0 {
			all[f.rank[j]] = append(all[f.rank[j]], lane{f.rank[i], -1, int32(pair)})
		}
	}
	for _, lanes := range all {
		slices.SortFunc(lanes, func(a, b lane) int { return a.place - b.place })
	}
	return all
}

// silence returns the summed compensator of the pairs from an owner to the
// nodes at places from up to to, none of which is a lane. Only in dc-hawkes
// can such pairs have events.
func (f *intensity) silence() func(owner, from, to int) float64 {
	if f.Kind != model.DCHawkes {
		return func(int, int, int) float64 { return 0 }
	}
	K, exposure := f.K, f.Exposure(nil, 0, f.log.End)
	before := make([]float64, (len(f.order)+1)*K) // by place and community: Σ In·τ
	for place, j := range f.order {
		floats.AddScaledTo(before[(place+1)*K:][:K], before[place*K:][:K], f.In[j], f.membership(j))
	}
	integrals := make([]float64, K*K)
	for block := range integrals {
		integrals[block] = floats.Dot(f.Block(block/K, block%K), exposure)
	}
	between := func(owner, from, to int) (total float64) {
		for k, weight := range f.membership(owner) {
			for l := 0; l < K && weight >= negligible && from < to; l++ {
				total += weight * integrals[k*K+l] * (before[to*K+l] - before[from*K+l])
			}
		}
		return total * f.Out[owner]
	}
	return func(owner, from, to int) float64 {
		total := between(owner, max(from, f.rank[owner]+1), to)
		if !f.log.Network.Undirected {
			total += between(owner, from, min(to, f.rank[owner]))
		}
		return total
	}
}

// joinedAxis is the rescaled time of the pairs so far.
type joinedAxis struct {
	*intensity
	times    [][]float64 // by pair
	baseline cycle
	pending  []float64
	gaps     []float64
	wait     float64 // since the last event
}

// add appends one lane's rescaled time.
func (a *joinedAxis) add(owner int, l lane) {
	other, gain := a.order[l.place], 0.0
	clear(a.baseline.rates)
	for block, weight := range a.blocksOf(owner, other) {
		floats.AddScaled(a.baseline.rates, weight*a.scale(owner, other), a.Baseline[block*a.Steps:][:a.Steps])
		gain += weight * a.gain(block)
	}
	floats.CumSum(a.baseline.sums[1:], a.baseline.rates)
	clear(a.pending)
	now, spent := 0.0, 0.0
	advance := func(t float64) {
		total := a.baseline.integral(t)
		a.wait += max(0, total-spent) + a.release(a.pending, t-now)
		now, spent = t, total
	}
	var own, opposite []float64
	if l.own >= 0 {
		own = a.times[l.own]
	}
	if l.opposite >= 0 {
		opposite = a.times[l.opposite]
	}
	for len(own)+len(opposite) > 0 {
		if len(own) == 0 || len(opposite) > 0 && opposite[0] < own[0] {
			advance(opposite[0])
			opposite = opposite[1:]
			for r, rung := range a.rungs {
				a.pending[r] += rung.Reply
			}
			continue
		}
		advance(own[0])
		own, a.gaps, a.wait = own[1:], append(a.gaps, a.wait), 0
		for r, rung := range a.rungs {
			a.pending[r] += gain * rung.Self
		}
	}
	advance(a.log.End)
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
