package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"gonum.org/v1/gonum/floats"
)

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
func (b *Batch) fitExcitation(integral float64) (scale, value float64) {
	v, c := &b.intensities, b.columns()
	valueAt := func(scale float64) float64 {
		v.excite(c.gains())
		return v.evaluate(scale) - c.integral(b.compensators) - (scale-1)*integral
	}
	before, weights := valueAt(1), c.weights()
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
	shares := search.Widen(&b.Shares[step], net.Pairs())
	for source, byCell := range responsibilities {
		for at, share := range byCell[first:][:len(pairs)] {
			pair := pairs[at]
			switch shares[pair] += share; {
			case source == fromSender:
				c.ByNode[0][net.Senders[pair]] += share
			case source == fromReceiver:
				c.ByNode[1][net.Receivers[pair]] += share
			case source == fromNetwork:
				c.ByNetwork += share
			case c != nil && c.Immigrants != nil:
				search.Widen(&c.Immigrants[step], net.Pairs())[pair] += share
			}
		}
	}
}
