// Package hawkes fits the models with an excitation for each block.
//
// They have no finite sufficient statistic. Communities are searched for on
// bins of the excitation at which each pair's events came, which is close.
// [Batch] then finishes on the events themselves. [Tracker] cannot go back to
// them: it keeps the bins for the communities, and for the parameters a
// quadratic that it expands around each estimate in turn.
package hawkes

import (
	"encoding/gob"
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Family fits the models with an excitation for each block.
type Family struct{}

func init() { gob.RegisterName("hawkes", new(Tracker)) }

// Batch implements driver.Family.
func (Family) Batch(log *events.Log, spec model.Spec, plan driver.Plan) driver.BatchModel {
	return newBatch(log, spec, plan.Start, plan.Effort > driver.Glance, plan.Workers)
}

// Track implements driver.Family.
func (Family) Track(log *events.Log, e *model.Estimate) driver.Tracker { return newTracker(log, e) }

// Sufficient implements driver.Family.
func (Family) Sufficient() bool { return false }

// Batch fits a whole log. It implements driver.Model.
type Batch struct {
	*eventsByPair
	spec     model.Spec
	decay    float64
	binnedAt float64 // the decay of the last statistics
	scan     bool
	mean     float64
	within   limits

	fit      *search.Fit
	estimate *model.Estimate
	around   *quadratic // at the estimate
	doubtful []int32
	links    *events.Adjacency
	rounds   int
}

// newBatch starts from the decay of an earlier estimate, or else from the best
// over the whole range. With scan it tries the whole range again once it has communities.
func newBatch(log *events.Log, spec model.Spec, earlier *model.Estimate, scan bool, workers int) *Batch {
	b := &Batch{eventsByPair: newEventsByPair(log, spec, workers), spec: spec, scan: scan}
	b.mean, b.within = scales(len(log.Times), log.Network.Pairs(), log.End)
	if earlier != nil {
		b.decay = earlier.Decay
		return b
	}
	spec.K = 1
	b.decay = b.scanDecays(&model.Estimate{Params: model.Params{Spec: spec}, Membership: search.Flat(log.Network.Nodes, 1)})
	return b
}

// scales returns the mean rate of a pair, and limits that move with the unit of time.
func scales(count, pairs int, end float64) (mean float64, within limits) {
	if end == 0 {
		end = 1
	}
	mean = float64(max(count, 1)) / float64(max(pairs, 1)) / end
	return mean, limits{floor: search.RateFloor * mean, slowest: 0.01 / end, fastest: 1e13 / end, most: search.MaxExcitation}
}

// Statistics implements driver.Model.
func (b *Batch) Statistics() search.Statistics {
	b.binnedAt = b.decay
	pieces := len(b.pieces) - 1
	highest := make([]float64, pieces)
	parallel.Each(b.workers, pieces, func(piece int) {
		b.walk(piece, b.decay, new(chunk), func(_, _ int32, c *chunk) {
			top := highest[piece]
			for _, level := range c.levels {
				if level > top {
					top = level
				}
			}
			highest[piece] = top
		})
	})
	all := newBinning(b.mean, b.decay*slices.Max(highest))
	binnings, layers := slices.Repeat([]binning{all}, pieces), make([][]search.Layer, pieces)
	parallel.Each(b.workers, pieces, func(piece int) { layers[piece] = b.bin(piece, &binnings[piece]) })
	s := search.Statistics{Network: b.network, Exposure: b.exposure, Counts: layers[0]}
	for piece, part := range binnings {
		for bin := range bins {
			all.Sums[bin], all.Counts[bin] = all.Sums[bin]+part.Sums[bin], all.Counts[bin]+part.Counts[bin]
		}
		for at, layer := range layers[piece] {
			if whole := &s.Counts[at]; piece > 0 {
				whole.Pairs, whole.Values = append(whole.Pairs, layer.Pairs...), append(whole.Values, layer.Values...)
			}
		}
	}
	s.Levels, s.Compensator = all.levels(), search.Layers(nil, [][]float64{b.compensators})[0]
	return s
}

func (b *Batch) bin(piece int, binning *binning) []search.Layer {
	layers, counts := make([]search.Layer, b.spec.Steps*bins), make([]uint32, b.spec.Steps*bins)
	var used []int
	for pair := b.pieces[piece]; pair < b.pieces[piece+1]; pair++ {
		for e := b.start[pair]; e < b.start[pair+1]; e++ {
			at := int(b.steps[e])*bins + binning.note(b.decay*float64(b.levels[e]))
			if counts[at]++; counts[at] == 1 {
				used = append(used, at)
			}
		}
		for _, at := range used {
			layers[at].Add(pair, float32(counts[at]))
			counts[at] = 0
		}
		used = used[:0]
	}
	return layers
}

// Adopt implements driver.Model. Communities change which decay fits best:
// without them, a slow one stands in for the differences between pairs.
func (b *Batch) Adopt(fit *search.Fit) bool {
	if fit.Propagated() {
		return b.adoptBeliefs(fit)
	}
	if b.scan {
		fit.Refine(20, search.Rough/10)
	} else {
		fit.Refine(1, search.Rough)
	}
	b.fit, b.estimate = fit, fit.Estimate(b.spec).Clone()
	b.estimate.Decay, b.around, b.rounds = b.decay, nil, 0
	if !b.scan {
		return false
	}
	b.around = b.expand(b.estimate)
	rival := b.estimate.Clone()
	if rival.Decay = b.scanDecays(rival); math.Abs(math.Log(rival.Decay/b.decay)) < math.Log(scanRatio)*0.75 {
		b.around = nil
		return false
	}
	// The scan saw a sample, so all the events have the last word.
	b.newtonStep(b.estimate, &b.around, b.within)
	b.restart(rival)
	var around *quadratic
	for range 4 {
		b.newtonStep(rival, &around, b.within)
	}
	if around.Value > b.around.Value {
		b.estimate = rival
	}
	stale := math.Abs(math.Log(b.estimate.Decay/b.decay)) > math.Log(1.5)
	b.decay, b.around = b.estimate.Decay, nil
	return stale && fit.K > 1 || stale && b.spec.K == 0
}

// adoptBeliefs keeps a fit's rates, which only its messages can improve, and
// fits the decay to blocks drawn from them.
func (b *Batch) adoptBeliefs(fit *search.Fit) (stale bool) {
	const steps, tolerance = 2, 0.03 // the decay's own standard error is seldom less
	b.fit, b.estimate, b.drawn = fit, fit.Estimate(b.spec).Clone(), fit.DrawBlocks()
	trial, around := b.estimate.Clone(), (*quadratic)(nil)
	trial.Decay = b.decay
	for range steps {
		b.newtonStep(trial, &around, b.within)
	}
	stale = math.Abs(math.Log(trial.Decay/b.decay)) > tolerance
	b.estimate.Decay, b.decay, b.drawn = trial.Decay, trial.Decay, nil
	return stale
}

// Criterion implements driver.BatchModel.
func (b *Batch) Criterion() float64 {
	decay := math.Log(float64(len(b.times)+1)) / 2
	if b.fit.Propagated() {
		// Bins overstate the likelihood, by about as much with communities as without.
		whole := search.NewFit(b.fit.Table(), 1, search.Flat(b.network.Nodes, 1))
		e := whole.Estimate(b.spec)
		e.Decay = b.binnedAt
		return b.fit.Evidence() + b.expand(e).Value - whole.Bound - decay
	}
	return b.around.Value + b.estimate.LabelTerm() + b.sideTerm() - b.fit.Penalty() - decay
}

// sideTerm takes out of the labels' term what it charges for the sides of a two-sided network, which are known.
func (b *Batch) sideTerm() float64 {
	out, _ := search.Effects(b.network)
	nodes, senders := float64(len(out)), floats.Sum(out)
	if senders == 0 || senders == nodes {
		return 0
	}
	return nodes*math.Log(nodes) - senders*math.Log(senders) - (nodes-senders)*math.Log(nodes-senders)
}

// Again implements driver.BatchModel.
func (b *Batch) Again(plan driver.Plan) driver.BatchModel {
	if b.scan = plan.Effort > driver.Glance; plan.Start != nil {
		b.decay = plan.Start.Decay
	}
	return b
}

// Round implements driver.Model: an exact E step, and a Newton step in all the parameters.
func (b *Batch) Round() float64 {
	e := b.estimate
	if b.fit.Propagated() {
		return 0
	}
	if b.around == nil {
		b.around = b.expand(e)
	}
	before := b.around.Value + e.LabelTerm()
	if !b.fit.Whole() && b.eStep() {
		e.Proportions, b.around = search.Proportions(e.Membership, e.K), nil
	}
	b.newtonStep(e, &b.around, b.within)
	b.around.fitDensity(e, b.exposure)
	b.rounds++
	// A large network must not end the search for its few parameters early.
	nodes := float64(b.network.Nodes)
	if len(b.doubtful) == 0 {
		nodes = 1
	}
	return (b.around.Value + e.LabelTerm() - before) / max(nodes, 1)
}

// Estimate implements driver.Model.
func (b *Batch) Estimate() *model.Estimate { return b.estimate }
