package hawkes

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
)

const (
	scanRatio  = 3.0     // between the decays that are tried
	scanSample = 1 << 14 // events and pairs on which they are tried
	scanSteps  = 3       // of Newton's method at each
)

// scanDecays returns the best decay on a geometric grid from the span of the
// log to its short gaps, for the memberships of an estimate. The likelihood
// can have several peaks in the decay.
func (b *Batch) scanDecays(e *model.Estimate) float64 {
	sample := *b.sample(scanSample)
	sample.walks = make([]keptWalk, len(sample.pieces)-1)
	trial := &model.Estimate{Params: e.Params, Membership: e.Membership}
	trial.Density = 0 // the sample stands for the listed pairs alone
	slowest := 100 * b.within.slowest
	best, highest := slowest, math.Inf(-1)
	fastest := min(max(1/sample.shortGap(), slowest), b.within.fastest)
	sample.restart(trial)
	start := trial.Params
	for decay := slowest; decay < fastest*scanRatio; decay *= scanRatio {
		trial.Params = start
		trial.Decay = decay
		var around *quadratic
		for range scanSteps {
			sample.newtonStep(trial, &around, limits{floor: b.within.floor, slowest: decay, fastest: decay, most: b.within.most})
		}
		if around.Value > highest+1e-6 {
			best, highest = decay, around.Value
		}
	}
	return best
}

// shortGap returns about the first percentile of the gaps above 0 between a pair's events.
func (t *eventsByPair) shortGap() float64 {
	var gaps []float64
	stride := 1 + len(t.times)/2048
	for pair := range t.network.Pairs() {
		for e := t.start[pair] + 1; e < t.start[pair+1]; e++ {
			if gap := t.times[e] - t.times[e-1]; gap > 0 && e%stride == 0 {
				gaps = append(gaps, gap)
			}
		}
	}
	if len(gaps) == 0 {
		return math.Inf(1)
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/100]
}

// restart sets values from which Newton's method reaches any decay's optimum:
// each block's mean rate, a quarter of it from excitation.
func (t *eventsByPair) restart(e *model.Estimate) {
	const excitation = 0.25
	counts, sizes := make([]float64, e.K*e.K*e.Steps), make([]float64, e.K*e.K)
	var blocks []blockWeight
	for pair := range int32(t.network.Pairs()) {
		blocks = blockWeights(blocks, t.network, e, pair)
		for _, s := range blocks {
			sizes[s.block] += s.weight
			for _, step := range t.steps[t.start[pair]:t.start[pair+1]] {
				counts[int(s.block)*e.Steps+int(step)] += s.weight
			}
		}
	}
	mean, _ := scales(len(t.times), t.network.Pairs(), t.end)
	for at, count := range counts {
		counts[at] = (1 - excitation) * (count + 0.1) / (sizes[at/e.Steps]*t.exposure[at%e.Steps] + 0.1/mean)
	}
	e.Baseline, e.Excitation = counts, slices.Repeat([]float64{excitation}, e.K*e.K)
	mirror(t.network, &e.Params)
}
