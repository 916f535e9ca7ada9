package score

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"gonum.org/v1/gonum/floats"
)

// parameters compares the estimated values with the true ones, after the
// communities have been matched so that the most labels agree.
type parameters struct{}

// counterparts says which values of a model have a counterpart in the truth.
func counterparts(spec, truth model.Spec) (baseline, excitation, decay bool) {
	sameK := spec.K == truth.K || spec.K == 0
	decay = spec.Kind.Excites() && truth.Kind.Excites()
	return sameK && spec.Steps == truth.Steps && (spec.Steps == 1 || spec.StepLength == truth.StepLength), sameK && decay, decay
}

func (parameters) Columns(c *Case, _ bool) []string {
	if c.Cell.Simulation == nil || !c.Method.Fits {
		return nil
	}
	spec, truth := c.Spec, c.Cell.Simulation.Truth.Spec
	if c.Method.UserCode {
		spec = truth
	}
	baseline, excitation, decay := counterparts(spec, truth)
	return slices.Concat(columnsIf(baseline, "param_rmse", "param_gap"), columnsIf(excitation, "excitation_rmse"), columnsIf(decay, "decay_error"))
}

func (parameters) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		e, truth := m.Estimate, &c.World.Truth
		if e.Baseline == nil || m.WarmingUp { // placeholders could hit the truth by chance
			return nil
		}
		baseline, excitation, decay := counterparts(e.Spec, truth.Spec)
		if decay {
			scores.DecayError = new(math.Abs(e.Decay - truth.Decay))
		}
		if e.K != truth.K {
			return nil
		}
		numbers := model.Match(c.trueLabels(m.Time), m.Labels, e.K)
		if baseline {
			scores.ParamRMSE = new(blockRMSE(e.Baseline, truth.Baseline, numbers))
			scores.ParamGap = new(math.Abs(floats.Sum(e.Baseline)-floats.Sum(truth.Baseline)) / float64(len(e.Baseline)))
		}
		if excitation {
			scores.ExcitationRMSE = new(blockRMSE(e.Excitation, truth.Excitation, numbers))
		}
		return nil
	})
}

// blockRMSE compares values by block, where true community k is the estimate's numbers[k].
func blockRMSE(estimated, truth []float64, numbers []int) float64 {
	K, total := len(numbers), 0.0
	each := len(truth) / (K * K)
	for at, value := range truth {
		block := at / each
		miss := estimated[(numbers[block/K]*K+numbers[block%K])*each+at%each] - value
		total += miss * miss
	}
	return math.Sqrt(total / float64(len(truth)))
}
