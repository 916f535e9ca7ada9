package fit

import (
	"fmt"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/model"
)

// cautions says where the data break the fit.
func (p *plan) cautions(in *input, e *model.Estimate, result *estimators.Result) []caution.Caution {
	c := caution.Fit{
		Estimate: e, Findings: result.Findings, Network: in.Network, Clock: in.Clock, Lines: map[float64]int{in.Times[0]: in.FirstLine, in.Times[len(in.Times)-1]: in.LastLine},
		PairsSeen: p.Read.Pairs == "" && !p.allPairs(),
	}
	if p.info.Fits || method.Misplaced(p.Method, binKey) == nil { // the others take no account of time
		c.Fitted.Add(in.training.Log.Window())
	}
	if in.split != nil {
		c.HeldOut.Add(in.split.Test())
	}
	if result.Stop == estimators.IterationLimit {
		c.IterationLimit = result.Iterations
	}
	return caution.Find(c)
}

// pairNotes says which pairs the fitted model covers, where that may surprise.
func (p *plan) pairNotes() (notes []string) {
	if p.allPairs() && p.Read.Pairs != "" {
		notes = append(notes, fitted.PairsOnlyName(p.Spec.Kind))
	}
	if !p.allPairs() && p.TestFrom != "" {
		if p.Read.Pairs == "" {
			notes = append(notes, fmt.Sprintf("as in the paper, %s takes its set of pairs from the whole file, test period included, "+
				"so pairs that first meet after the cut shape the fit; give --pairs to fix the set in advance", p.Spec.Kind))
		}
		notes = append(notes, fmt.Sprintf("the held-out log-likelihood of %s is over its set of pairs only, "+
			"so it does not compare with that of dc-hawkes, which is over all pairs", p.Spec.Kind))
	}
	return notes
}

// notes says where the settings do less than they seem to.
func (p *plan) notes() (notes []string) {
	if p.Window != 0 && !p.usesWindow() {
		notes = append(notes, p.Method+" reads all events at once, so --window has no effect")
	}
	if p.info.Fits && !p.info.Maximizes {
		notes = append(notes, "this method does not reach a maximum of the likelihood, so its estimates have no standard errors")
	}
	return notes
}
