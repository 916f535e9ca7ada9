package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/internal/vector"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// leastRate keeps a product of laneCount intensities from underflow.
const leastRate = 1e-30

// pairRates gives the rates of any pair under one estimate, on a network that may grow.
// They are averaged over the pair's blocks on the log scale, which keeps the ELBO a bound.
type pairRates struct {
	*model.Estimate
	network *events.Network
	choices *choices // or nil
	// By block, for each step and then for the mean over steps.
	values, logs [][]float64

	labels   []int     // or −1 for a node in doubt
	bySender []float64 // at i·K + l: Σ_k τ_ik·log a[k][l]
	steps    []int     // by node: 1 + the step for which bySender holds

	doubtful         []int
	exponents, means []float64
}

func newPairRates(network *events.Network, e *model.Estimate, c *choices) *pairRates {
	r := &pairRates{Estimate: e, network: network, choices: c, values: make([][]float64, e.Steps)}
	for at, rate := range e.Baseline {
		r.values[at%e.Steps] = append(r.values[at%e.Steps], rate)
	}
	r.values = append(r.values, e.Affinities())
	r.logs = make([][]float64, len(r.values))
	return r
}

// set puts the rates of some pairs in a step into the cells from first on.
func (r *pairRates) set(v *intensities, first int, pairs []int32, step int) {
	r.average(pairs, step)
	baselines := v.rates[fromPair][first:]
	for at, mean := range r.means {
		baselines[at] = float32(v.unit*mean + leastRate)
	}
	if r.choices == nil {
		return
	}
	if r.Steps > 1 {
		r.average(pairs, r.Steps)
	}
	net, totals := r.network, &r.choices.Totals
	// An undirected event is half its sender's and half its receiver's, and it counts twice in the total.
	share := 1 / directions(net)
	for at, mean := range r.means {
		v.rates[fromSender][first+at] = float32(share * mean / totals[0][net.Senders[pairs[at]]])
		v.rates[fromReceiver][first+at] = float32(share * mean / totals[1][net.Receivers[pairs[at]]])
		v.rates[fromNetwork][first+at] = float32(mean / (share * r.choices.Total))
	}
}

// average sets means to Out[i]·In[j]·exp(Σ τ_ik·τ_jl·log a[k][l]).
func (r *pairRates) average(pairs []int32, step int) {
	K, net, values := r.K, r.network, r.values[step]
	for len(r.labels)*K < len(r.Membership) {
		r.labels = append(r.labels, slices.Index(r.Membership[len(r.labels)*K:][:K], 1))
	}
	r.means, r.doubtful, r.exponents = scratch.Reuse(r.means, len(pairs)), r.doubtful[:0], r.exponents[:0]
	for at, pair := range pairs {
		i, j := int(net.Senders[pair]), int(net.Receivers[pair])
		r.means[at] = r.Out[i] * r.In[j]
		if k, l := r.labels[i], r.labels[j]; k >= 0 && l >= 0 {
			r.means[at] *= values[k*K+l]
			continue
		}
		exponent := floats.Dot(r.Membership[j*K:][:K], r.logsOf(i, step))
		r.doubtful, r.exponents = append(r.doubtful, at), append(r.exponents, exponent)
	}
	kernel.Exp(r.exponents)
	for place, at := range r.doubtful {
		r.means[at] *= r.exponents[place]
	}
}

func (r *pairRates) logsOf(sender, step int) []float64 {
	K := r.K
	if sender < len(r.steps) && r.steps[sender] == 1+step {
		return r.bySender[sender*K:][:K]
	}
	if r.logs[step] == nil {
		for _, value := range r.values[step] {
			r.logs[step] = append(r.logs[step], math.Log(value))
		}
	}
	search.Widen(&r.steps, len(r.labels))[sender] = 1 + step
	sums := search.Widen(&r.bySender, len(r.labels)*K)[sender*K:][:K]
	clear(sums)
	vector.AddRows(sums, r.Membership[sender*K:][:K], r.logs[step])
	return sums
}

// directions is how many ordered pairs one pair of a network stands for.
func directions(net *events.Network) float64 {
	if net.Undirected {
		return 2
	}
	return 1
}
