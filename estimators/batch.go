package estimators

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// BatchSettings control [Batch]. The zero value is the default.
type BatchSettings struct {
	Seed uint64
	// MaxIterations limits the rounds of EM that follow the search; 0 means 500.
	MaxIterations int
	// Workers is how many goroutines the fit may use; 0 means 1. The result is the same for any number.
	Workers int
	// Observe, if set, is called after each of those rounds, numbered from 1,
	// with an estimate that is valid during the call.
	Observe func(iteration int, e *model.Estimate)
}

// Result is a finished batch fit.
type Result struct {
	Estimate   *model.Estimate
	Stop       Stop
	Iterations int
	// Candidates is the curve from which K was chosen, if it was.
	Candidates []Candidate
}

// Batch fits a model to a whole log: it searches for communities, and then
// runs variational EM until the ELBO stops rising. With K = 0 it chooses K,
// up to 20, by the integrated classification likelihood.
func Batch(ctx context.Context, log *events.Log, spec model.Spec, settings BatchSettings) (*Result, error) {
	problem := Problem{Network: log.Network, Spec: spec}
	if err := cmp.Or(problem.check(), checkLog(log)); err != nil {
		return nil, err
	}
	switch {
	case spec.K > log.Network.Nodes:
		return nil, problem.checkFixed("batch")
	case log.End == 0:
		return nil, errors.New("the log must span some time, but it ends at 0")
	case settings.MaxIterations < 0:
		return nil, fmt.Errorf("the limit on iterations must not be negative, got %d", settings.MaxIterations)
	}
	plan := driver.Plan{K: spec.K, Seed: settings.Seed, Workers: settings.Workers, Effort: driver.Always,
		Rounds: cmp.Or(settings.MaxIterations, 500), Tolerance: search.Fine, Observe: settings.Observe}
	out := driver.Run(ctx, families[spec.Kind].Batch(log, spec, plan), new(search.Table), plan)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result := &Result{Estimate: out.Estimate, Stop: IterationLimit, Iterations: out.Rounds, Candidates: candidates(out.Curve)}
	if out.Converged {
		result.Stop = Converged
	}
	return result, nil
}

func checkLog(log *events.Log) error {
	if log.Network == nil {
		return nil
	}
	return log.Window().Check(0, log.Network.Pairs())
}

func candidates(curve []float64) []Candidate {
	var list []Candidate
	for at, icl := range curve {
		list = append(list, Candidate{K: at + 1, ICL: icl - slices.Max(curve)})
	}
	return list
}
