package trial

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/harness/internal/forecast"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"gonum.org/v1/gonum/floats"
)

// compare checks an estimate, and returns the scores that need no events.
func (t *trial) compare(e *model.Estimate, asked model.Spec, now float64) (scores results.Scores, err error) {
	if err := checkEstimate(e, t.network.Nodes); err != nil {
		return scores, fmt.Errorf("the estimate at time %g is invalid: %w", now, err)
	}
	if asked.K == 0 {
		scores.ChosenK = new(float64(e.K))
	}
	if t.world == nil {
		return scores, nil
	}
	truth, labels, trueLabels := &t.world.Truth, e.Labels(), t.labels(now)
	scores.ARI = new(adjustedRand(labels, trueLabels))
	if asked.K == 0 {
		if scores.CorrectK = new(0.0); e.K == truth.K {
			*scores.CorrectK = 1
		}
	}
	if e.Baseline == nil {
		return scores, nil
	}
	excite := e.Kind.Excites() && truth.Kind.Excites()
	if excite {
		scores.DecayError = new(math.Abs(e.Decay - truth.Decay))
	}
	if e.K != truth.K {
		return scores, nil
	}
	numbers := model.Match(trueLabels, labels, e.K)
	if e.Steps == truth.Steps && (e.Steps == 1 || e.StepLength == truth.StepLength) {
		scores.ParamRMSE = new(blockRMSE(e.Baseline, truth.Baseline, numbers))
		scores.ParamGap = new(math.Abs(floats.Sum(e.Baseline)-floats.Sum(truth.Baseline)) / float64(len(e.Baseline)))
	}
	if excite {
		scores.ExcitationRMSE = new(blockRMSE(e.Excitation, truth.Excitation, numbers))
	}
	return scores, nil
}

func checkEstimate(e *model.Estimate, nodes int) error {
	switch {
	case e == nil:
		return errors.New("there is none")
	case e.K < 1 || e.K > model.MaxK:
		return fmt.Errorf("its K must be from 1 to %d, got %d", model.MaxK, e.K)
	case len(e.Membership) != nodes*e.K:
		return fmt.Errorf("the membership must have %d × %d values, got %d", nodes, e.K, len(e.Membership))
	}
	for i := range nodes {
		if row := e.Membership[i*e.K:][:e.K]; !(math.Abs(floats.Sum(row)-1) < 1e-6 && slices.Min(row) >= 0) {
			return fmt.Errorf("the membership of node %d must be probabilities that sum to 1, got %v", i, row)
		}
	}
	if e.Baseline == nil {
		return nil
	}
	return e.Check(nodes)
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

// adjustedRand returns the adjusted Rand index of Hubert and Arabie. Two equal
// partitions score 1, even where chance would make them equal too.
func adjustedRand(a, b []int) float64 {
	rows, columns := make([]float64, slices.Max(a)+1), make([]float64, slices.Max(b)+1)
	table := make([]float64, len(rows)*len(columns))
	var both, inA, inB float64 // pairs of nodes that are together
	for i, k := range a {
		cell := &table[k*len(columns)+b[i]]
		both, inA, inB = both+*cell, inA+rows[k], inB+columns[b[i]]
		*cell++
		rows[k]++
		columns[b[i]]++
	}
	if 2*both == inA+inB {
		return 1
	}
	chance := inA * inB / (float64(len(a)) * float64(len(a)-1) / 2)
	return (both - chance) / ((inA+inB)/2 - chance)
}

// point completes a checkpoint with the ELBO of all events, if the study asks for it.
func (t *trial) point(e *model.Estimate, p results.Point) results.Point {
	if t.checkpoints.ELBO && e.Baseline != nil {
		p.ELBO = t.elbos(e)[0]
	}
	return p
}

// elbos returns the ELBO of all events under each estimate, in one pass.
func (s *stream) elbos(estimates ...*model.Estimate) []*float64 {
	likelihoods, sums := make([]*model.Likelihood, len(estimates)), make([]*float64, len(estimates))
	for i, e := range estimates {
		likelihoods[i], sums[i] = model.NewLikelihood(s.network), new(e.LabelTerm())
	}
	for w := range s.pass(s.end) {
		for i, e := range estimates {
			*sums[i] += likelihoods[i].Score(w, &e.Params, e.Membership)[0]
		}
	}
	return sums
}

// scoreFinal adds the scores that take a pass over the events to finished fits.
func (t *trial) scoreFinal(fits ...*fit) {
	fits = slices.DeleteFunc(fits, func(f *fit) bool {
		return f.Status != results.StatusOK || f.estimate == nil || f.estimate.Baseline == nil || t.ctx.Err() != nil
	})
	if t.wants.elbo && len(fits) > 0 {
		estimates := make([]*model.Estimate, len(fits))
		for i, f := range fits {
			estimates[i] = f.estimate
		}
		for i, elbo := range t.elbos(estimates...) {
			fits[i].ELBO = elbo
		}
	}
	if t.data == nil || t.data.split == nil {
		return
	}
	for _, f := range fits {
		f.try(func() error {
			if t.wants.heldout {
				f.HeldoutLoglikPerEvent = new(t.data.split.Heldout(f.estimate))
			}
			return t.scoreForecasts(&f.Scores, forecast.Fitted(f.estimate))
		})
	}
}

func (t *trial) scoreForecasts(scores *results.Scores, forecaster forecast.Forecaster) error {
	active, all := t.data.split.RMSE(forecaster)
	scores.ForecastRMSE, scores.ForecastRMSEAll = &active, &all
	if !t.wants.rolling || t.data.Horizon == 0 {
		return nil
	}
	rolling, withoutGaps, err := t.data.split.Rolling(t.ctx, forecaster, t.data.Horizon)
	scores.RollingRMSE, scores.RollingRMSENoGaps = &rolling, withoutGaps
	return err
}
