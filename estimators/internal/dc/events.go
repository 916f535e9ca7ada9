package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/parallel"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// computeBaselines works out the baseline of each pair and step that has events.
func (b *Batch) computeBaselines() {
	baselines, net := newBaselines(b.Current), b.network
	for step, layer := range b.layers {
		for _, pair := range layer.Pairs {
			b.byPair[step][pair] = baselines.of(net.Senders[pair], net.Receivers[pair], step)
		}
	}
}

// fitExcitation raises the likelihood in the weights and in a factor on the
// baseline, whose integral is given. It returns the factor, and the value
// that evaluate gives less the change in that integral.
func (b *Batch) fitExcitation(integral float64) (scale, value float64) {
	ladder := b.Current.Ladder
	expectedOffspring, before := b.evaluate(1)
	weights := columns(ladder, b.network, func(model.Rung) float64 { return 1 })
	all := append(slices.Clone(expectedOffspring), float64(len(b.byEvent))-floats.Sum(expectedOffspring))
	slopes := slices.Clone(all)
	for column, weight := range weights {
		slopes[column] -= weight * b.compensators[column%len(ladder)]
	}
	slopes[len(weights)] -= integral
	changes, ok := newtonStep(b.information(gains(ladder, b.network), all), slopes, weights)
	for stepSize := 1.0; ok && stepSize > 0.1; stepSize /= 3 {
		for column, weight := range weights {
			*weightOf(ladder, column) = max(weight*(1+stepSize*changes[column]), leastWeight)
		}
		scale = 1 + stepSize*changes[len(weights)]
		if !(b.Current.Branching(0, 0) < 1) {
			continue
		}
		if _, value = b.evaluate(scale); value-(scale-1)*integral >= before {
			return scale, value - (scale-1)*integral
		}
	}
	fitWeights(ladder, expectedOffspring, b.compensators)
	_, value = b.evaluate(1)
	return 1, value
}

// evaluate leaves each event's intensity in byEvent, with the baseline times a
// factor. It returns the events that each column is expected to have caused, and Σ log λ
// less the integral of the excitation.
func (b *Batch) evaluate(scale float64) (expectedOffspring []float64, value float64) {
	gains := gains(b.Current.Ladder, b.network)
	sums := make([][]float64, (len(b.byEvent)+pieceSize-1)/pieceSize)
	parallel.Each(b.workers, len(sums), func(piece int) {
		lo := piece * pieceSize
		intensities := b.byEvent[lo:min(lo+pieceSize, len(b.byEvent))]
		for at := range intensities {
			intensities[at] = scale * b.byPair[b.steps[lo+at]][b.log.Pairs[lo+at]]
		}
		sums[piece] = make([]float64, len(gains)+1, len(gains)+16) // the rest keeps workers off one cache line
		addExcitation(b.rows[lo*len(gains):], gains, intensities, sums[piece])
		var buffer [pieceSize]float64
		logs := buffer[:copy(buffer[:], intensities)]
		kernel.Log(logs)
		sums[piece][len(gains)] = floats.Sum(logs)
	})
	expectedOffspring = make([]float64, len(gains)+1)
	for _, part := range sums {
		floats.Add(expectedOffspring, part)
	}
	expectedOffspring, value = expectedOffspring[:len(gains)], expectedOffspring[len(gains)]
	floats.Mul(expectedOffspring, gains)
	for d, rung := range b.Current.Ladder {
		value -= (rung.Self + rung.Reply) * b.compensators[d]
	}
	return expectedOffspring, value
}

// eStep sums the baseline's shares of the events of the last evaluation.
func (b *Batch) eStep(scale float64) {
	for _, shares := range b.Shares {
		clear(shares)
	}
	for at, pair := range b.log.Pairs {
		// A pair must stay in its layer, however small its share.
		b.Shares[b.steps[at]][pair] += max(scale*b.byPair[b.steps[at]][pair]/b.byEvent[at], 1e-20)
	}
}
