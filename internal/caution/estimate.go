package caution

import (
	"cmp"
	"fmt"
	"math"

	"github.com/netpp/netpp/model"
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
		Advice: "List the pairs that can have events with --pairs, or use --model auto, which allows for the silent pairs.",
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
	c := &Caution{
		Kind:    "near-critical",
		Problem: fmt.Sprintf("The fit is near-critical: each event triggers %.3f more, so the long-run rates are poorly determined. That is to be expected of long bursts.", e.Branching(0, 0)),
		Advice:  "Compare communities by their baselines, and forecast only a short time ahead.",
	}
	if len(f.Findings.Models) == 0 && !e.Kind.Parts().NodeExcitation {
		c.Problem += fmt.Sprintf(" But if a fixed set of pairs is busy throughout, %s misses communities that differ only in how busy those pairs are.", e.Kind)
		c.Advice = "In that case try --model auto, which compares it with the models of fixed pairs."
	}
	return c
}

// noCommunities reports a given K under which the events show no more than noise.
func noCommunities(f *Fit) *Caution {
	if !f.Findings.NoStructure {
		return nil
	}
	return &Caution{
		Kind:    "no-communities",
		Problem: fmt.Sprintf("No communities were found: the %d that were asked for explain the events no better than one does, so the labels are noise.", cmp.Or(f.Estimate.SenderK, f.Estimate.K)),
		Advice:  "Leave -k out to let the data choose it. Communities that are too faint to find need more events, or a model that suits them better.",
	}
}

func limitOfK(f *Fit) *Caution {
	if !f.Findings.AtLimit {
		return nil
	}
	return &Caution{
		Kind:    "limit-of-K",
		Problem: fmt.Sprintf("The search for K stopped at its limit of %d, so the data may hold more groups than were fitted.", model.MaxK),
		Advice:  "Use the main communities, or fit the events within each of them on their own to see the finer groups.",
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
