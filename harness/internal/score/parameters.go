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
	if spec.K = c.askedK(); c.Method.UserCode {
		spec = truth
	} else if spec.Kind == model.Auto {
		spec.Kind = truth.Kind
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
		if e.K != truth.K || e.SenderK != truth.SenderK {
			return nil
		}
		numbers := model.Match(c.trueLabels(m.Time), m.Labels, e.K)
		if baseline {
			scores.ParamRMSE, scores.ParamGap = blockErrors(e.Baseline, truth.Baseline, numbers, truth.SenderK)
		}
		if excitation {
			scores.ExcitationRMSE, _ = blockErrors(e.Excitation, truth.Excitation, numbers, truth.SenderK)
		}
		return nil
	})
}

// blockErrors returns the root mean squared error of values by block, where true
// community k is the estimate's numbers[k], and the absolute error of their
// mean. A two-sided network has only the blocks from senders to receivers.
func blockErrors(estimated, truth []float64, numbers []int, senderK int) (rmse, gap *float64) {
	K := len(numbers)
	each := len(truth) / (K * K)
	var got, want []float64
	squares := 0.0
	for at, value := range truth {
		if k, l := at/each/K, at/each%K; senderK == 0 || k < senderK && l >= senderK {
			miss := estimated[(numbers[k]*K+numbers[l])*each+at%each] - value
			got, want, squares = append(got, estimated[at]), append(want, value), squares+miss*miss
		}
	}
	count := float64(len(want))
	return new(math.Sqrt(squares / count)), new(math.Abs(floats.Sum(got)-floats.Sum(want)) / count)
}
