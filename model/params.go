package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Params are the values of a model. Block (k, l) has the number k·K + l.
type Params struct {
	Spec
	// Proportions is π, the share of nodes in each community.
	Proportions []float64
	// Baseline is a, by block and then by step.
	Baseline []float64
	// Excitation is b by block, and Decay is β. Only a model with a BlockExcitation has them.
	Excitation []float64
	Decay      float64
	// Out and In are the node effects, and Ladder is the shared excitation, of a model
	// with those [Parts]. On an undirected network Out equals In, and Reply is 0.
	Out, In []float64
	Ladder  []Rung
	// Density, if above 0, says that the set A of a model of listed pairs was
	// not given: each pair of nodes is in it with this probability, ρ. The
	// rates then allow for the pairs of A that have had no event.
	Density float64
	// SenderK is, on a two-sided network, how many of the communities are
	// those of the senders. They come first, and the rest are the receivers'.
	SenderK int
}

// Block returns the baseline of block (k, l), by step.
func (p *Params) Block(k, l int) []float64 {
	return p.Baseline[(k*p.K+l)*p.Steps:][:p.Steps]
}

// Branching returns the mean number of events that one event of block (k, l) brings directly.
func (p *Params) Branching(k, l int) float64 {
	if p.Kind.Excites() {
		return p.Excitation[k*p.K+l]
	}
	total := 0.0
	for _, r := range p.Ladder {
		total += r.Total()
	}
	return total
}

// Rate returns the long-run rate of a pair in block (k, l), mean(a) / (1 − b).
// With node effects it is that of a pair whose effects are 1, when the
// opposite pair has the same baseline and no node is excited more than others.
func (p *Params) Rate(k, l int) float64 {
	return floats.Sum(p.Block(k, l)) / float64(p.Steps) / (1 - p.Branching(k, l))
}

// Check reports a value of the wrong shape or out of range, for a network of
// the given number of nodes.
func (p *Params) Check(nodes int) error {
	if err := p.Spec.Check(); err != nil {
		return err
	}
	if p.K == 0 {
		return errors.New("the number of communities must be at least 1, got 0")
	}
	if p.Kind == Auto {
		return errors.New("auto has no parameters: name a model")
	}
	if p.SenderK < 0 || p.SenderK >= p.K {
		return fmt.Errorf("the senders must have from 1 to %d of the %d communities, got %d", p.K-1, p.K, p.SenderK)
	}
	if !(p.Density >= 0 && p.Density <= 1) || p.Density > 0 && p.Kind.Parts().AllPairs {
		return fmt.Errorf("a density must be in (0, 1] and needs a model of listed pairs, got %g for %s", p.Density, p.Kind)
	}
	huge := math.MaxFloat64
	err := errors.Join(
		checkValues("proportions", p.Proportions, p.K, 1+1e-9),
		checkValues("baseline", p.Baseline, p.K*p.K*p.Steps, huge))
	var decays []float64
	if p.Kind.Excites() {
		err = errors.Join(err, checkValues("excitation", p.Excitation, p.K*p.K, 1))
		decays = append(decays, p.Decay)
	}
	if p.Kind.Parts().NodeEffects {
		err = errors.Join(err, checkValues("out", p.Out, nodes, huge), checkValues("in", p.In, nodes, huge))
	}
	if p.Kind.Parts().SharedExcitation {
		for _, r := range p.Ladder {
			weights := make([]float64, len(termNames))
			for term := range weights {
				weights[term] = *Term(term).Weight(&r)
			}
			err = errors.Join(err, checkValues("a rung's weights", weights, len(weights), 1))
			decays = append(decays, r.Decay)
		}
		if total := p.Branching(0, 0); err == nil && total >= 1 {
			err = fmt.Errorf("the ladder's weights must sum to less than 1, got %g", total)
		}
	}
	for _, decay := range decays {
		if !(decay > 0 && decay < huge) {
			err = errors.Join(err, fmt.Errorf("decay must be above 0, got %g", decay))
		}
	}
	return err
}

func checkValues(name string, values []float64, count int, limit float64) error {
	if len(values) != count {
		return fmt.Errorf("%s must have %d values, got %d", name, count, len(values))
	}
	for _, v := range values {
		if !(v >= 0 && v < limit) {
			return fmt.Errorf("%s must be in [0, %.3g), got %g", name, limit, v)
		}
	}
	return nil
}

// Estimate is what an estimator believes. One that only clusters leaves
// Baseline nil.
type Estimate struct {
	Params
	// Membership is τ: the probability that node i is in community k is at i·K + k.
	Membership []float64
}

// Clone returns a copy that shares no memory with e.
func (e *Estimate) Clone() *Estimate {
	c := *e
	for _, values := range []*[]float64{&c.Proportions, &c.Baseline, &c.Excitation, &c.Out, &c.In, &c.Membership} {
		*values = slices.Clone(*values)
	}
	c.Ladder = slices.Clone(c.Ladder)
	return &c
}

// Labels returns each node's most probable community; the first, on a tie.
func (e *Estimate) Labels() []int {
	labels := make([]int, len(e.Membership)/e.K)
	for i := range labels {
		row := e.Membership[i*e.K:][:e.K]
		for k, weight := range row {
			if weight > row[labels[i]] {
				labels[i] = k
			}
		}
	}
	return labels
}

// Certain returns the membership that puts each node wholly in its label.
func Certain(labels []int, K int) []float64 {
	membership := make([]float64, len(labels)*K)
	for i, k := range labels {
		membership[i*K+k] = 1
	}
	return membership
}

// LabelTerm returns the ELBO's term for the labels, Σ τ_ik·log(π_k / τ_ik).
func (e *Estimate) LabelTerm() float64 {
	total := 0.0
	for k, share := range e.Proportions {
		logShare := math.Log(max(share, smallest))
		for at := k; at < len(e.Membership); at += e.K {
			switch weight := e.Membership[at]; {
			case weight == 1:
				total += logShare
			case weight > 0:
				total += weight * (logShare - math.Log(weight))
			}
		}
	}
	return total
}
