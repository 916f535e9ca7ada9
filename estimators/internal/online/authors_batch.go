package online

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// batchTolerance is the largest change of a parameter at which the authors' scripts stop.
const batchTolerance = 0.01

// BatchSettings are those of [Batch], with every default filled in.
type BatchSettings struct {
	MaxIterations         int
	ZeroBelow, StartDecay float64
	// Observe, if set, is called after each iteration, numbered from 1.
	Observe func(iteration int, e *model.Estimate)
}

// BatchResult is a finished [Batch] fit.
type BatchResult struct {
	Estimate   *model.Estimate
	Iterations int
	// Cycling is set if two iterations in turn made the same largest change, as when a rate is halved and doubled.
	Converged, Cycling bool
	// Explosive is set if an excitation ended at 1 or more, and so was cut in the estimate.
	Explosive bool
}

// Batch is the authors' "non-online" method: the steps of [state.learn] again
// and again on one window that holds the whole log, with S reset each time.
func Batch(ctx context.Context, log *events.Log, spec model.Spec, settings BatchSettings, random *rand.Rand) (BatchResult, error) {
	rules, g, parts := authorsBatchRules(spec, settings), newGraph(log.Network), spec.Kind.Parts()
	s := newState(g, randomStart(g, spec, rules, random), rules)
	result := BatchResult{Estimate: new(model.Estimate)}

	// Their Poisson fit also watches π. The others end the period at the last event.
	w, watched := log.Window(), [][]float64{s.Baseline, s.Excitation}
	if !parts.Steps && !parts.BlockExcitation {
		watched = append(watched, s.Proportions)
	} else if len(w.Times) > 0 {
		w.End = w.Times[len(w.Times)-1]
	}
	stopsOnRepeat, lastChange := parts.Steps && !parts.BlockExcitation, 0.0
	for !result.Converged && !result.Cycling && result.Iterations < settings.MaxIterations {
		if err := ctx.Err(); err != nil {
			return BatchResult{}, err
		}
		result.Iterations++
		before := slices.Concat(watched...)
		s.forget()
		s.learn(w, result.Iterations)
		s.report(result.Estimate)
		if settings.Observe != nil {
			settings.Observe(result.Iterations, result.Estimate)
		}
		change := floats.Distance(before, slices.Concat(watched...), math.Inf(1))
		result.Converged, result.Cycling = change < batchTolerance, stopsOnRepeat && change == lastChange
		lastChange = change
	}
	result.Explosive = !slices.Equal(s.Excitation, result.Estimate.Excitation)
	return result, nil
}
