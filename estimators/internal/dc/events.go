package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// leastShare of a round's gain is what a step in the weights must promise. While communities
// drift the weights hardly move, and a round without that step does not read the levels at all.
const leastShare = 0.1

// numberCells numbers each step's cells by their first events. Events that are close in time then find their cells close in memory.
func (h *history) numberCells(spec model.Spec) {
	log, places := h.log, make([][]int32, spec.Steps) // by step and pair: 1 + its place in cellPairs
	h.cells = make([]int32, laneCount*vectors(len(log.Pairs)))
	for e, pair := range log.Pairs {
		step := spec.Step(log.Times[e])
		place := &search.Widen(&places[step], log.Network.Pairs())[pair]
		if *place == 0 {
			h.cellPairs[step] = append(h.cellPairs[step], pair)
			*place = int32(len(h.cellPairs[step]))
		}
		h.cells[e] = *place - 1
	}
	firsts := make([]int32, spec.Steps+1)
	for step, pairs := range h.cellPairs {
		firsts[step+1] = firsts[step] + int32(len(pairs))
	}
	h.counts = make([]float64, firsts[spec.Steps])
	for e, t := range log.Times {
		h.cells[e] += firsts[spec.Step(t)]
		h.counts[h.cells[e]]++
	}
}

// setRates works out the rates of each cell under the current estimate.
func (b *Batch) setRates() {
	rates, first := newPairRates(b.network, b.Estimate(), b.choices), 0
	for step, pairs := range b.cellPairs {
		for run := range slices.Chunk(pairs, 1024) {
			rates.set(&b.intensities, first, run, step)
			first += len(run)
		}
	}
}

// fitExcitation raises the likelihood in the weights and in a factor on the baseline, whose
// integral is given. It returns the factor, and Σ log λ less the integral of the
// excitation and the change in that of the baseline. It leaves the intensities of the result.
// Even is the value at which the round would have gained nothing.
func (b *Batch) fitExcitation(integral, even float64) (scale, value float64) {
	v, c := &b.intensities, b.columns()
	valueAt := func(scale float64) float64 {
		v.excite(c.gains())
		return v.evaluate(scale) - c.integral(b.compensators) - (scale-1)*integral
	}
	before, weights := valueAt(1), c.weights()
	// A fit's first and last rounds always take the step. Its gain is taken to double with each round that it waits.
	if gain := before - even; !math.IsInf(gain, 1) && gain > search.Fine*float64(max(v.events, b.network.Nodes)) && b.weightsGain < leastShare*gain {
		b.weightsGain *= 2
		return 1, before
	}
	defer func() { b.weightsGain = value - before }()
	expectedOffspring := v.expectedOffspring(c.gains())
	all := append(slices.Clone(expectedOffspring), float64(v.events)-floats.Sum(expectedOffspring))
	slopes := slices.Clone(all)
	for column, weight := range weights {
		slopes[column] -= weight * b.compensators[column%len(c.ladder)]
	}
	slopes[len(weights)] -= integral
	changes, ok := newtonStep(v.information(c, all), slopes, weights)
	for stepSize := 1.0; ok && stepSize > 0.1; stepSize /= 3 {
		for column, weight := range weights {
			*c.weight(column) = max(weight*(1+stepSize*changes[column]), leastWeight)
		}
		if scale = 1 + stepSize*changes[len(weights)]; !(b.Current.Branching(0, 0) < 1) {
			continue
		}
		if value = valueAt(scale); value >= before {
			return scale, value
		}
	}
	c.fit(expectedOffspring, b.compensators)
	return 1, valueAt(1)
}

// eStep sums the shares of the events of the last evaluation.
func (b *Batch) eStep(scale float64) {
	b.responsibilities = b.intensities.responsibilities(b.responsibilities, scale)
	b.setShares(b.responsibilities)
}

func (b *Batch) setShares(responsibilities [][]float64) {
	b.choices.forget()
	first := 0
	for step, pairs := range b.cellPairs {
		clear(b.Shares[step])
		b.addShares(b.choices, responsibilities, first, pairs, step)
		first += len(pairs)
	}
}

// addShares adds the responsibilities of the cells from first on, which are those of some pairs in a step.
func (b *blocks) addShares(c *choices, responsibilities [][]float64, first int, pairs []int32, step int) {
	if len(pairs) == 0 {
		return
	}
	net := b.network
	shares, baseline := search.Widen(&b.Shares[step], net.Pairs()), responsibilities[fromPair][first:]
	if c != nil && c.Immigrants != nil {
		immigrants := search.Widen(&c.Immigrants[step], net.Pairs())
		for at, pair := range pairs {
			immigrants[pair] += baseline[at]
		}
	}
	if len(responsibilities) == 1 {
		for at, pair := range pairs {
			shares[pair] += baseline[at]
		}
		return
	}
	sender, receiver, network := responsibilities[fromSender][first:], responsibilities[fromReceiver][first:], responsibilities[fromNetwork][first:]
	for at, pair := range pairs {
		shares[pair] += baseline[at] + sender[at] + receiver[at] + network[at]
		c.ByNode[0][net.Senders[pair]] += sender[at]
		c.ByNode[1][net.Receivers[pair]] += receiver[at]
	}
	c.ByNetwork += floats.Sum(network[:len(pairs)])
}
