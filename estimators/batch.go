package estimators

import (
	"cmp"
	"context"
	"errors"
	"fmt"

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
	// Under [model.Auto] it is not called.
	Observe   func(iteration int, e *model.Estimate)
	Inference Inference
}

// Result is a finished batch fit.
type Result struct {
	Estimate   *model.Estimate
	Stop       Stop
	Iterations int
	// Candidates is the curve from which K was chosen, if it was.
	Candidates []Candidate
	Findings
}

// Batch fits a model to a whole log: it searches for communities, and then
// runs variational EM until the ELBO stops rising, or belief propagation where
// nodes have little evidence. With K = 0 it chooses K, and with [model.Auto] the model.
func Batch(ctx context.Context, log *events.Log, spec model.Spec, settings BatchSettings) (*Result, error) {
	problem := Problem{Network: log.Network, Spec: spec, Seed: settings.Seed}
	if err := cmp.Or(problem.check(), checkLog(log), settings.Inference.check()); err != nil {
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
	plan := driver.Plan{K: spec.K, Seed: settings.Seed, Workers: settings.Workers, Effort: driver.Always, MeanField: settings.Inference == MeanField,
		Rounds: cmp.Or(settings.MaxIterations, 500), Tolerance: search.Fine, Observe: settings.Observe}
	out, standings := driver.Compare(ctx, log, options(spec), new(search.Table), plan)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result := &Result{Estimate: out.Estimate, Stop: IterationLimit, Iterations: out.Rounds, Candidates: candidates(out.Curve)}
	var counts []float32
	if spec.K == 0 {
		counts = countByPair(log)
	}
	result.Findings = findings(problem, out.Estimate, counts, standings, out.Significant, out.Carry != nil)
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
