package dc

import "math"

// effectsPenalty returns the log-posterior at the effects' mode less their
// log-evidence. A node with shares d, where an effect of 1 expects E, has under a Gamma
// prior of shape s and rate r the negative binomial evidence
//
//	log Γ(d + s) − log Γ(s) + s·log r − (d + s)·log(E + r)
//
// The prior is chosen here by that evidence. Otherwise a model that sorts nodes
// into classes by their activity would win wherever the fit's own prior suits them badly.
func (b *blocks) effectsPenalty() (total float64) {
	for side, effects := range [2][]float64{b.Current.Out, b.Current.In} {
		var shares, expected []float64
		for i, effect := range effects {
			if d := b.degrees[side][i]; effect > 0 {
				E := max((d+shrinkage)/effect-shrinkage, 0)
				shares, expected = append(shares, d), append(expected, E)
				total += d*math.Log(effect) - effect*E + shrinkage*(math.Log(effect)-effect+1)
			}
		}
		// The evidence has one peak in the shape, so the search ends past it.
		highest := math.Inf(-1)
		for shape := 1.0 / 16; shape <= 1024; shape *= 2 {
			evidence := negativeBinomial(shares, expected, shape)
			if evidence <= highest {
				break
			}
			highest = evidence
		}
		total -= highest - math.Log(float64(len(shares)+1))
	}
	return total / directions(b.network)
}

// negativeBinomial returns the evidence under a prior of one shape, with its mean fitted by a few rounds of EM.
func negativeBinomial(shares, expected []float64, shape float64) (total float64) {
	rate := shape
	for round := 0; round < 5 && len(shares) > 0; round++ {
		mean := 0.0
		for i, d := range shares {
			mean += (d + shape) / (expected[i] + rate)
		}
		rate = shape * float64(len(shares)) / mean
	}
	base, _ := math.Lgamma(shape)
	for i, d := range shares {
		term, _ := math.Lgamma(d + shape)
		total += term - base + shape*math.Log(rate) - (d+shape)*math.Log(expected[i]+rate)
	}
	return total
}
