package assess

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Residuals returns one rescaled waiting time for each event, in rising order.
// They are standard exponential if the model holds (the time-rescaling
// theorem; Brown, Barbieri, Ventura, Kass and Frank 2002).
//
// Each pair's time is rescaled by its compensator, and the axes of all pairs,
// silent ones included, are joined end to end in an order that does not depend
// on the events. The wait after a pair's last event thus runs on into the next
// pair's first. To drop those censored waits would favour short ones, and to
// superpose pairs would hide their bursts.
func (f *Fit) Residuals() []float64 {
	axis := &rescaledTime{
		Fit: f, eventsByPair: make([][]int32, f.log.Network.Pairs()+1), offspring: make([]float64, len(f.rungs)),
		rates: make([]float64, f.Steps), ratesBefore: make([]float64, f.Steps+1),
	}
	for e, pair := range f.log.Pairs {
		axis.eventsByPair[pair+1] = append(axis.eventsByPair[pair+1], int32(e))
	}
	if axis.nodes = model.NewNodeCompensator(f.log, f.Estimate); axis.nodes != nil {
		axis.nodeTerms = f.nodeTerms(axis.nodes)
	}
	silent := f.overOthers(append(f.baselineTerm(), axis.nodeTerms...))
	for rank, pairs := range f.activePairs() {
		sender, next := f.order[rank], 0
		for _, pair := range pairs {
			axis.wait += silent(sender, next, pair.receiverRank)
			axis.add(sender, pair)
			next = pair.receiverRank + 1
		}
		axis.wait += silent(sender, next, len(f.order))
	}
	slices.Sort(axis.residuals)
	return axis.residuals
}

// activePair is a pair that is in the network, or whose opposite is and excites it.
type activePair struct {
	receiverRank  int
	own, opposite int32 // pair numbers, or −1
}

// activePairs lists them by the rank of the sender and then of the receiver.
func (f *Fit) activePairs() [][]activePair {
	net, replies := f.log.Network, f.Replies(f.log.Network)
	all, opposites := make([][]activePair, net.Nodes), slices.Repeat([]int32{-1}, net.Pairs())
	if replies {
		opposites = net.Opposites()
	}
	for pair, opposite := range opposites {
		i, j := f.ends(int32(pair))
		all[f.rank[i]] = append(all[f.rank[i]], activePair{f.rank[j], int32(pair), opposite})
		if replies && opposite < 0 {
			all[f.rank[j]] = append(all[f.rank[j]], activePair{f.rank[i], -1, int32(pair)})
		}
	}
	for _, pairs := range all {
		slices.SortFunc(pairs, func(a, b activePair) int { return a.receiverRank - b.receiverRank })
	}
	return all
}

// rescaledTime is the joined axis of the pairs so far.
type rescaledTime struct {
	*Fit
	eventsByPair [][]int32              // at 1 + the pair's number, so that −1 has no events
	nodes        *model.NodeCompensator // or nil
	nodeTerms    []product
	residuals    []float64
	wait         float64 // since the last event

	// Of the pair at hand: its baseline by step, the running sums of that, and its expected offspring by rung.
	rates, ratesBefore, offspring []float64
}

// add appends one pair's rescaled time.
func (a *rescaledTime) add(sender int, pair activePair) {
	receiver, gain := a.order[pair.receiverRank], 0.0
	clear(a.rates)
	for block, weight := range a.blocks(sender, receiver) {
		floats.AddScaled(a.rates, weight*a.Scale(sender, receiver), a.Baseline[block*a.Steps:][:a.Steps])
		gain += weight * a.Gain(block)
	}
	floats.CumSum(a.ratesBefore[1:], a.rates)
	clear(a.offspring)
	now, integral, earlier := 0.0, 0.0, len(a.residuals)
	advance := func(t float64) {
		next := a.integrateBaseline(t)
		baseline := max(0, next-integral)
		if len(a.residuals) == earlier {
			baseline = a.firstWait(baseline)
		}
		a.wait += baseline + a.integrateExcitation(a.offspring, t-now)
		now, integral = t, next
	}
	times, byNodes := a.log.Times, 0.0
	for own, opposite := a.eventsByPair[pair.own+1], a.eventsByPair[pair.opposite+1]; len(own)+len(opposite) > 0; {
		if len(own) == 0 || len(opposite) > 0 && times[opposite[0]] < times[own[0]] {
			advance(times[opposite[0]])
			opposite = opposite[1:]
			for r, rung := range a.rungs {
				a.offspring[r] += rung.Reply
			}
			continue
		}
		if advance(times[own[0]]); a.nodes != nil {
			a.wait, byNodes = a.wait+max(0, a.nodes.AtEvents[own[0]]-byNodes), a.nodes.AtEvents[own[0]]
		}
		own, a.residuals, a.wait = own[1:], append(a.residuals, a.wait), 0
		for r, rung := range a.rungs {
			a.offspring[r] += gain * rung.Self
		}
	}
	advance(a.log.End)
	for _, term := range a.nodeTerms {
		a.wait += term.between(a.K, sender, a.rank[receiver], a.rank[receiver]+1)
	}
	a.wait = max(0, a.wait-byNodes)
}

// integrateBaseline returns the integral of the pair's baseline from 0 to t.
func (a *rescaledTime) integrateBaseline(t float64) float64 {
	if a.Steps == 1 {
		return a.rates[0] * t
	}
	steps, part := math.Modf(t / a.StepLength)
	cycles, h := int64(steps)/int64(a.Steps), int64(steps)%int64(a.Steps)
	return a.StepLength * (float64(cycles)*a.ratesBefore[a.Steps] + a.ratesBefore[h] + part*a.rates[h])
}

// Distance returns the Kolmogorov–Smirnov distance of sorted values from the
// standard exponential distribution.
func Distance(sorted []float64) float64 {
	largest, n := 0.0, float64(len(sorted))
	for i, x := range sorted {
		p := -math.Expm1(-x)
		largest = max(largest, p-float64(i)/n, float64(i+1)/n-p)
	}
	return largest
}
