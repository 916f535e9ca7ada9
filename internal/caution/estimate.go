package caution

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// unseenShare is the share of a block's pairs that may go unseen without a caution.
	unseenShare = 0.02
	// critical is the branching ratio from which the long-run rate, a / (1 − b), is poorly determined.
	critical = 0.95
)

// unseenPairs reports rates that are too high because A lacks the pairs that could have met and did not.
//
// A pair whose baseline integrates to μ is seen with probability 1 − exp(−μ),
// so a fit to the pairs seen finds μ / (1 − exp(−μ)): the mean of a
// zero-truncated Poisson count. The caution is for the block whose excess is
// largest, among those where it is beyond the standard error of the rate.
func unseenPairs(f *Fit) *Caution {
	e := f.Estimate
	if !f.PairsSeen || e.Baseline == nil || e.Density > 0 {
		return nil
	}
	labels, pairs := e.Labels(), make([]float64, e.K*e.K)
	for p, i := range f.Network.Senders {
		k, l := labels[i], labels[f.Network.Receivers[p]]
		if f.Network.Undirected && l < k {
			k, l = l, k
		}
		pairs[k*e.K+l]++
	}
	exposure := e.Exposure(nil, 0, max(f.Fitted.End, f.HeldOut.End))
	worst, unseen := 0, 0.0
	for block, seen := range pairs {
		mean := floats.Dot(e.Block(block/e.K, block%e.K), exposure)
		if share := math.Exp(-untruncated(mean)); share > max(unseen, unseenShare, 1/math.Sqrt(seen*max(mean, 1))) {
			worst, unseen = block, share
		}
	}
	if unseen == 0 {
		return nil
	}
	amount := fmt.Sprintf("about %s of such pairs are missing, and the baseline is about %s too high", percent(unseen), percent(unseen/(1-unseen)))
	if unseen > 0.9 {
		amount = "most such pairs are missing, and the baseline may be many times too high"
	}
	if e.K > 1 {
		amount += fmt.Sprintf(" (at worst, from community %d to %d)", worst/e.K, worst%e.K-e.SenderK)
	}
	return &Caution{
		Kind: "unseen-pairs",
		Problem: fmt.Sprintf("%s was fitted to the pairs seen, but its rates are so low that many pairs that could meet would have had no event: %s. The intervals do not allow for this.",
			e.Kind, amount),
		Advice: "List the pairs that can have events with --pairs, or use --model dc-hawkes, which counts the silent pairs.",
	}
}

// untruncated solves mean = μ / (1 − exp(−μ)) for μ, which is 0 for a mean of 1 or less.
// Newton's steps on the convex μ − mean·(1 − exp(−μ)) fall to the root from above.
func untruncated(mean float64) float64 {
	if mean <= 1+1e-6 {
		return 0
	}
	mu := mean
	for range 40 {
		mu -= (mu + mean*math.Expm1(-mu)) / (1 - mean*math.Exp(-mu))
	}
	return mu
}

// nearCritical reports shared excitation that explains nearly every event.
// A long gap has the same effect, and then the model is not to blame.
func nearCritical(f *Fit) *Caution {
	e := f.Estimate
	if len(e.Ladder) == 0 || e.Branching(0, 0) < critical || f.silence(&f.Fitted) != nil {
		return nil
	}
	return &Caution{
		Kind: "near-critical",
		Problem: fmt.Sprintf("The fit is near-critical: each event triggers %.3f more, so the long-run rates are poorly determined. That is to be expected of long bursts. "+
			"But if a fixed set of pairs is busy throughout, %s misses communities that differ only in how busy those pairs are.", e.Branching(0, 0), e.Kind),
		Advice: "In that case try --model poisson or hawkes, or their inhom- forms with --steps.",
	}
}

func notConverged(f *Fit) *Caution {
	if f.IterationLimit == 0 {
		return nil
	}
	return &Caution{
		Kind:    "not-converged",
		Problem: fmt.Sprintf("The fit stopped at its limit of %s, with the ELBO still rising.", count(int64(f.IterationLimit), "iteration")),
		Advice:  "Raise the limit with --max-iterations.",
	}
}
