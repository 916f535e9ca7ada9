package score

import (
	"slices"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// loss scores each window under the estimate from before it. The loss of a
// window is minus its log-likelihood for each pair that can have events, and
// the regrets subtract the loss of the truth. A method that reads no windows
// has its loss in hindsight, under its final estimate.
type loss struct{}

// losses says which of the three apply.
type losses struct{ mean, regret, empiricalRegret bool }

func (c *Case) losses(final bool) (l losses) {
	if c.Online && c.Spec.Kind == model.Auto {
		return l // its windows could be scored under models that cover different pairs
	}
	l.mean = c.Method.Fits && (c.Online || final) && c.Cell.Wants("online_loss")
	// Losses over all pairs do not compare with losses over the listed ones.
	if sim := c.Cell.Simulation; c.Online && sim != nil && c.Spec.Kind.Parts().AllPairs == sim.Truth.Kind.Parts().AllPairs {
		l.regret, l.empiricalRegret = c.askedK() == sim.Truth.K && c.Cell.Wants("regret"), c.Cell.Wants("empirical_regret")
	}
	return l
}

func (loss) Columns(c *Case, final bool) []string {
	l := c.losses(final)
	return slices.Concat(columnsIf(l.mean, "online_loss"), columnsIf(l.regret, "regret"), columnsIf(l.empiricalRegret, "empirical_regret"))
}

func (loss) Start(c *Case) Observer {
	// The warm-up is the same for every estimator of a cell, so that their losses compare.
	spec := model.Spec{Steps: 1}
	if c.World != nil {
		spec = c.World.Truth.Spec
	}
	return &lossObserver{Case: c, losses: c.losses(true), likelihood: model.NewLikelihood(c.Network), warmup: estimators.WarmupWindows(c.Schedule, spec)}
}

type lossObserver struct {
	*Case
	losses
	likelihood      *model.Likelihood
	warmup, windows int // the first windows, which count in no loss, and all so far

	labels, matchedLabels []int     // the estimated ones, and the true ones that matched holds
	own, matched          []float64 // memberships: the estimated labels, and the true ones in the estimate's numbering

	sum, regretSum, empiricalSum float64 // log-likelihoods: under own, and the truth's excess over matched and over own
}

func (l *lossObserver) Observe(w events.Window) {
	l.windows++
	counts, e, truth := l.windows > l.warmup, l.Estimator.Estimate(), &l.truth
	if l.regret || l.empiricalRegret {
		truth.advance(l.Case, l.windows, w, counts)
	}
	if e == nil || e.Baseline == nil {
		if counts {
			l.losses = losses{} // a sum with a window missing would look too good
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
	if l.regret = l.regret && e.K == l.World.Truth.K; l.regret {
		if moved || !slices.Equal(l.matchedLabels, truth.labels) {
			l.match(truth.labels, e.K)
		}
		scores = l.likelihood.Score(w, &e.Params, l.own, l.matched)
		l.regretSum += truth.value - scores[1]
	} else {
		scores = l.likelihood.Score(w, &e.Params, l.own)
	}
	l.sum, l.empiricalSum = l.sum+scores[0], l.empiricalSum+(truth.value-scores[0])
}

func (l *lossObserver) match(trueLabels []int, K int) {
	numbers := model.Match(trueLabels, l.labels, K)
	l.matchedLabels, l.matched = trueLabels, make([]float64, len(trueLabels)*K)
	for i, k := range trueLabels {
		l.matched[i*K+numbers[k]] = 1
	}
}

// hindsight scores all windows at once under one estimate.
func (l *lossObserver) hindsight(m Moment) {
	e, source := m.Estimate, l.Log.Source()
	before := events.Window{End: float64(l.warmup) * l.Schedule.Length}
	before.Pairs, before.Times = source.Next(before.End, false)
	l.likelihood.Score(before, &e.Params)
	after := events.Window{Start: before.End, End: l.Schedule.End, Last: true}
	after.Pairs, after.Times = source.Next(after.End, true)
	l.sum, l.windows = l.likelihood.Score(after, &e.Params, model.Certain(m.Labels, e.K))[0], l.Schedule.Count()
}

func (l *lossObserver) Report(m Moment, scores *results.Scores) error {
	if !l.Online && m.Estimate.Baseline != nil {
		l.hindsight(m)
	}
	if l.windows <= l.warmup {
		return nil
	}
	pairs := possiblePairs(l.Network, m.Estimate.Kind)
	if l.regret {
		scores.Regret = new(l.regretSum / pairs)
	}
	if l.empiricalRegret {
		scores.EmpiricalRegret = new(l.empiricalSum / pairs)
	}
	if l.mean {
		scores.OnlineLoss = new(-l.sum / pairs / float64(l.windows-l.warmup))
	}
	return nil
}

// possiblePairs returns the size of A under a model, and at least 1.
func possiblePairs(network *events.Network, kind model.Kind) float64 {
	if !kind.Parts().AllPairs {
		return float64(max(1, network.Pairs()))
	}
	if network.Bipartite {
		receivers := 0
		for _, receives := range network.Receiving {
			if receives {
				receivers++
			}
		}
		return float64(max(1, receivers*(network.Nodes-receivers)))
	}
	pairs := float64(network.Nodes) * float64(network.Nodes-1)
	if network.Undirected {
		return pairs / 2
	}
	return pairs
}

// trueLoss scores each window under the truth, once for all estimators of a cell.
type trueLoss struct {
	likelihood *model.Likelihood
	windows    int
	labels     []int
	membership []float64
	value      float64 // the last window's log-likelihood
}

// advance scores the window of that number, from 1, unless it has been scored.
func (t *trueLoss) advance(c *Case, number int, w events.Window, counts bool) {
	if t.windows == number {
		return
	}
	if t.windows = number; number == 1 {
		t.likelihood = model.NewLikelihood(c.Network)
	}
	truth := &c.World.Truth
	if !counts {
		t.likelihood.Score(w, truth)
		return
	}
	if labels := c.trueLabels((w.Start + w.End) / 2); !slices.Equal(labels, t.labels) {
		t.labels, t.membership = labels, model.Certain(labels, truth.K)
	}
	t.value = t.likelihood.Score(w, truth, t.membership)[0]
}
