package trial

import (
	"slices"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// warmupWindows returns the windows that count in no loss. They are the same
// for every estimator of a cell, so that the losses compare.
func (s *stream) warmupWindows(schedule events.Schedule) int {
	spec := model.Spec{Kind: model.Poisson, K: 1, Steps: 1}
	if s.world != nil {
		spec = s.world.Truth.Spec
	}
	return estimators.WarmupWindows(schedule, spec)
}

// possiblePairs returns the size of A under a model, and at least 1.
func possiblePairs(network *events.Network, kind model.Kind) float64 {
	if kind != model.DCHawkes {
		return float64(max(1, network.Pairs()))
	}
	pairs := float64(network.Nodes) * float64(network.Nodes-1)
	if network.Undirected {
		return pairs / 2
	}
	return pairs
}

// trueLoss scores each window under the truth, once for all estimators.
type trueLoss struct {
	*stream
	likelihood *model.Likelihood
	current    []int // the true labels
	membership []float64
	value      float64 // the last window's log-likelihood
}

func (t *trueLoss) score(w events.Window, counts bool) {
	truth := &t.world.Truth
	if !counts {
		t.likelihood.Score(w, truth)
		return
	}
	if labels := t.labels((w.Start + w.End) / 2); !slices.Equal(labels, t.current) {
		t.current, t.membership = labels, model.Certain(labels, truth.K)
	}
	t.value = t.likelihood.Score(w, truth, t.membership)[0]
}

// loss sums an online estimator's losses, each window under the estimate from before it.
type loss struct {
	wants
	likelihood *model.Likelihood
	pairs      float64

	labels, trueLabels []int
	own, matched       []float64 // memberships: the estimated labels, and the true ones in the estimate's numbering

	windows                 int
	sum, regretSum, realSum float64 // log-likelihoods: its own, and what the truth gains on matched and on own
}

// newLoss returns nil if no loss is wanted of a model.
func (t *trial) newLoss(spec model.Spec) *loss {
	l := &loss{wants: t.wants, pairs: possiblePairs(t.network, spec.Kind)}
	// dc-hawkes and the other models cover different pairs, so their losses do not compare.
	alike := t.world != nil && (spec.Kind == model.DCHawkes) == (t.world.Truth.Kind == model.DCHawkes)
	l.empiricalRegret = l.empiricalRegret && alike
	if l.regret = l.regret && alike && spec.K == t.world.Truth.K; !l.regret && !l.empiricalRegret && !l.onlineLoss {
		return nil
	}
	l.likelihood = model.NewLikelihood(t.network)
	return l
}

func (l *loss) score(w events.Window, e *model.Estimate, truth *trueLoss, counts bool) {
	if e == nil || e.Baseline == nil {
		if counts {
			l.wants = wants{} // a sum with a window missing would look too good
		}
		return
	}
	if !counts {
		l.likelihood.Score(w, &e.Params) // the excitation still builds up
		return
	}
	labels := e.Labels()
	moved := len(l.own) != len(e.Membership) || !slices.Equal(labels, l.labels)
	if moved {
		l.labels, l.own = labels, model.Certain(labels, e.K)
	}
	var scores []float64
	if l.regret = l.regret && e.K == truth.world.Truth.K; l.regret {
		if moved || !slices.Equal(l.trueLabels, truth.current) {
			l.match(truth.current, e.K)
		}
		scores = l.likelihood.Score(w, &e.Params, l.own, l.matched)
		l.regretSum += truth.value - scores[1]
	} else {
		scores = l.likelihood.Score(w, &e.Params, l.own)
	}
	if l.empiricalRegret {
		l.realSum += truth.value - scores[0]
	}
	l.sum += scores[0]
	l.windows++
}

func (l *loss) match(trueLabels []int, K int) {
	numbers := model.Match(trueLabels, l.labels, K)
	l.trueLabels, l.matched = trueLabels, make([]float64, len(trueLabels)*K)
	for i, k := range trueLabels {
		l.matched[i*K+numbers[k]] = 1
	}
}

func (l *loss) report(scores *results.Scores) {
	if l.windows == 0 {
		return
	}
	if l.regret {
		scores.Regret = new(l.regretSum / l.pairs)
	}
	if l.empiricalRegret {
		scores.EmpiricalRegret = new(l.realSum / l.pairs)
	}
	if l.onlineLoss {
		scores.OnlineLoss = new(-l.sum / l.pairs / float64(l.windows))
	}
}

// hindsight returns the mean loss of a cell's windows under one final estimate.
func (t *trial) hindsight(e *model.Estimate, dT float64) *float64 {
	schedule := events.Schedule{End: t.end, Length: dT}
	warmup := t.warmupWindows(schedule)
	if warmup >= schedule.Count() {
		return nil
	}
	likelihood, source := model.NewLikelihood(t.network), t.log.Source()
	before := events.Window{End: float64(warmup) * dT}
	before.Pairs, before.Times = source.Next(before.End, false)
	likelihood.Score(before, &e.Params)
	after := events.Window{Start: before.End, End: t.end, Last: true}
	after.Pairs, after.Times = source.Next(t.end, true)
	total := likelihood.Score(after, &e.Params, model.Certain(e.Labels(), e.K))[0]
	return new(-total / possiblePairs(t.network, e.Kind) / float64(schedule.Count()-warmup))
}
