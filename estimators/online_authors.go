package estimators

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/netpp/netpp/estimators/internal/online"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Further ways in which [AuthorsBatch] can end.
const (
	// Cycling means that a rate was being halved and doubled in turn.
	Cycling Stop = "cycling"
	// Explosive means that an excitation was 1 or more. Such a process has no
	// long-run rate, so the estimate has 0.99 in its place.
	Explosive Stop = "explosive"
)

// AuthorsBatchSettings control [AuthorsBatch]. The zero value is the default.
type AuthorsBatchSettings struct {
	Seed uint64
	// MaxIterations limits the passes over the events; 0 means 100.
	MaxIterations int
	// With an inhomogeneous model, a baseline that falls to ZeroBelow times its
	// step's share of the events is set to 0 for good; 0 means 0.001.
	ZeroBelow float64
	// StartDecay is the first β of a Hawkes model; 0 means 1.
	StartDecay float64
	// Observe, if set, is called after each iteration, numbered from 1, with an
	// estimate that is valid during the call.
	Observe func(iteration int, e *model.Estimate)
}

// AuthorsBatch is the paper's "non-online" method as its authors' code computes
// it: from a random start, each iteration updates all memberships at once and
// takes one gradient step, until no parameter moves by 0.01. It is for
// reproducing the paper; [Batch] fits better.
func AuthorsBatch(ctx context.Context, log *events.Log, spec model.Spec, s AuthorsBatchSettings) (*Result, error) {
	problem := Problem{Network: log.Network, Spec: spec}
	if err := cmp.Or(problem.checkFixed("the authors' batch"), checkLog(log)); err != nil {
		return nil, err
	}
	if err := checkAuthors(problem); err != nil {
		return nil, err
	}
	switch {
	case log.End == 0:
		return nil, errors.New("the log must span some time, but it ends at 0")
	case s.MaxIterations < 0:
		return nil, fmt.Errorf("the limit on iterations must not be negative, got %d", s.MaxIterations)
	case !(s.ZeroBelow >= 0 && s.StartDecay >= 0) || math.IsInf(s.ZeroBelow+s.StartDecay, 0):
		return nil, fmt.Errorf("the threshold for a baseline and the first decay must be finite and above 0, got %g and %g", s.ZeroBelow, s.StartDecay)
	}
	fit, err := online.Batch(ctx, log, spec, online.BatchSettings{
		MaxIterations: cmp.Or(s.MaxIterations, 100), ZeroBelow: cmp.Or(s.ZeroBelow, online.AuthorsZeroBelow),
		StartDecay: cmp.Or(s.StartDecay, 1), Observe: s.Observe,
	}, newRandom(s.Seed))
	if err != nil {
		return nil, err
	}
	result := &Result{Estimate: fit.Estimate, Stop: IterationLimit, Iterations: fit.Iterations}
	switch {
	case fit.Explosive:
		result.Stop = Explosive
	case fit.Converged:
		result.Stop = Converged
	case fit.Cycling:
		result.Stop = Cycling
	}
	return result, nil
}

// checkAuthors refuses what the authors' code has no arithmetic for.
func checkAuthors(p Problem) error {
	switch {
	case p.Spec.Kind.Parts().AllPairs:
		return fmt.Errorf("the authors' variant cannot fit %s, only the paper's four models", p.Spec.Kind)
	case p.Network.Bipartite:
		return errors.New("the authors' variant cannot keep the two sides of a network apart")
	case p.Network.Undirected:
		return errors.New("the authors' variant credits senders alone, and an undirected network has none")
	}
	return nil
}
