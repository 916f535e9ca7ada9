package method

import (
	"context"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
)

// variant is the setting that online and batch share.
type variant struct {
	Variant string `key:"variant" choices:"printed authors" zero:"printed" doc:"With authors, the arithmetic of the code that made the paper's figures."`
}

func (v variant) authors() bool { return v.Variant == "authors" }

// checkAuthors refuses what the authors' code has no arithmetic for.
func checkAuthors(p Problem) error {
	switch {
	case p.Spec.Kind.Parts().AllPairs:
		return refuse("model", "variant authors cannot fit %s: give it one of the paper's models", p.Spec.Kind)
	case p.Spec.K == 0:
		return refuse("K", "variant authors cannot choose K: give it")
	case p.Network.Bipartite:
		return refuse("variant", "variant authors cannot keep the two sides of a network apart")
	case p.Network.Undirected:
		return refuse("variant", "variant authors credits senders alone, and an undirected network has none")
	}
	return nil
}

// authorsBatch holds the settings of batch that lead to [estimators.AuthorsBatch].
type authorsBatch struct {
	variant
	ZeroBelow  float64 `key:"zero_below" in:"(0, inf)" doc:"With variant authors: a baseline that falls to this times its step's share of the events is set to 0. Default: 0.001."`
	StartDecay float64 `key:"start_decay" in:"(0, inf)" doc:"With variant authors: the decay at the start. Default: 1."`
}

func (m *authorsBatch) checkVariant(p Problem) error {
	switch parts := p.Spec.Kind.Parts(); {
	case m.ZeroBelow > 0 && (!m.authors() || !parts.Steps):
		return refuse("zero_below", "zero_below applies only to variant authors with an inhomogeneous model")
	case m.StartDecay > 0 && (!m.authors() || !parts.BlockExcitation):
		return refuse("start_decay", "start_decay applies only to variant authors with a Hawkes model")
	case m.authors():
		return checkAuthors(p)
	}
	return nil
}

// authorsCost allows for a third of the iterations, with each event in every block.
func (*authorsBatch) authorsCost(s Size, iterations int) Cost {
	K := s.communities()
	iteration := s.Events*(K*s.ByModel(2, 4*K, 0)+s.ByModel(0, 40, 0)) + 4*s.Pairs*K
	return Cost{iteration * float64(iterations) / 3, s.nodeBytes() + 96*s.Pairs + s.Events*s.ByModel(8, 96, 0)}
}

func (m *authorsBatch) fitAuthors(ctx context.Context, p Problem, log *events.Log, iterations int) (*estimators.Result, error) {
	return estimators.AuthorsBatch(ctx, log, p.Spec, estimators.AuthorsBatchSettings{
		Seed: p.Seed, MaxIterations: iterations, ZeroBelow: m.ZeroBelow, StartDecay: m.StartDecay, Observe: p.Observe,
	})
}
