// Package dc fits dc-hawkes and node-hawkes by EM on the branching structure (Veen and Schoenberg 2008).
//
// The E step gives each term of the intensity its responsibility for each
// event, term/λ. In the M step a decay's weight is its expected offspring over
// its compensator. The baseline's responsibilities, summed by pair, are its
// shares: the counts of a degree-corrected Poisson block model (Karrer and
// Newman 2011), which the common search can fit. A burst thus counts for
// little more than its first event. With a NodeExcitation the shares include the
// events on pairs that a node or the network chose; see [choices].
package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/vector"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// shrinkage is the events that a node effect's Gamma prior is worth, and
// blockPrior those that a block's is worth. Without them a node or block that
// was silent so far could never have an event.
const (
	shrinkage  = 1.0
	blockPrior = 0.5
)

// blocks is the degree-corrected Poisson model of the baseline's shares. Its
// exported fields are its state in a checkpoint.
type blocks struct {
	Shares  [][]float64 // by step, then by pair
	Now     float64
	Current *model.Estimate

	network *events.Network
	layers  []search.Layer
	degrees [2][]float64 // shares sent and received, by node
	fit     *search.Fit
}

// statistics lays out the shares, with the given node effects.
func (b *blocks) statistics(out, in []float64) search.Statistics {
	return search.Statistics{Network: b.network, Exposure: b.Current.Exposure(nil, 0, b.Now), Counts: b.layers,
		Out: out, In: in, Prior: blockPrior / float64(b.Current.Steps)}
}

// sumByNode brings the layers and the degrees up to date with the shares.
func (b *blocks) sumByNode() {
	net := b.network
	b.layers = search.Layers(b.layers, b.Shares)
	b.degrees[0] = make([]float64, net.Nodes)
	if b.degrees[1] = b.degrees[0]; !net.Undirected {
		b.degrees[1] = make([]float64, net.Nodes)
	}
	for _, layer := range b.layers {
		for at, pair := range layer.Pairs {
			b.degrees[0][net.Senders[pair]] += float64(layer.Values[at])
			b.degrees[1][net.Receivers[pair]] += float64(layer.Values[at])
		}
	}
}

// Statistics implements driver.Model. For the search, effects follow the
// degrees: up to a factor for each community, which its rates take up, those
// are the best effects whatever the communities.
func (b *blocks) Statistics() search.Statistics {
	b.sumByNode()
	var effects [2][]float64
	effects[0], effects[1] = search.Effects(b.network)
	for side, degrees := range b.degrees {
		mean := floats.Sum(degrees) / max(floats.Sum(effects[side]), 1)
		for i, degree := range degrees {
			effects[side][i] *= (degree + shrinkage) / (mean + shrinkage)
		}
	}
	return b.statistics(effects[0], effects[1])
}

// adopt takes a fit's communities, and scales its effects to mean 1 in each.
func (b *blocks) adopt(fit *search.Fit) {
	table, K := fit.Table(), fit.K
	e := fit.Estimate(b.Current.Spec).Clone()
	e.Out, e.In, e.Ladder = slices.Clone(table.Out), slices.Clone(table.In), b.Current.Ladder
	means := [2][]float64{normalize(e, e.Out), normalize(e, e.In)}
	for block := range K * K {
		floats.Scale(means[0][block/K]*means[1][block%K], e.Block(block/K, block%K))
	}
	b.fit, b.Current = fit, e
}

// normalize scales effects to about mean 1 in each community, and returns the means that they had.
func normalize(e *model.Estimate, effects []float64) (means []float64) {
	sizes, means := mass(e, signs(effects)), mass(e, effects)
	for k, size := range sizes {
		means[k] = (means[k] + 1) / (size + 1)
	}
	for i := range effects {
		effects[i] /= floats.Dot(e.Membership[i*e.K:][:e.K], means)
	}
	return means
}

// mass returns Σ τ_ik·effect_i by community.
func mass(e *model.Estimate, effects []float64) []float64 {
	sums := make([]float64, e.K)
	vector.AddRows(sums, effects, e.Membership)
	return sums
}

// fitEffects sets each node's effects in turn to the mode of their posterior:
// (the node's shares + s) / (those expected at an effect of 1 + s), for shrinkage s.
func (b *blocks) fitEffects() {
	e, K := b.Current, b.Current.K
	exposure, rates := e.Exposure(nil, 0, b.Now), make([]float64, 2*K*K)
	for block := range K * K {
		rates[block] = floats.Dot(e.Block(block/K, block%K), exposure)
		rates[K*K+block%K*K+block/K] = rates[block]
	}
	effects := [2][]float64{e.Out, e.In}
	if b.network.Undirected {
		effects[1] = e.Out
		defer copy(e.In, e.Out)
	}
	for side := range 2 {
		own, other := effects[side], effects[1-side]
		others, byPartner := mass(e, other), make([]float64, K)
		for i := range own {
			if own[i] == 0 {
				continue // it is on the other side of a two-sided network
			}
			row := e.Membership[i*K:][:K]
			clear(byPartner)
			vector.AddRows(byPartner, row, rates[side*K*K:])
			expected := max(floats.Dot(byPartner, others)-other[i]*floats.Dot(byPartner, row), 0)
			effect := (b.degrees[side][i] + shrinkage) / (expected + shrinkage)
			if b.network.Undirected {
				floats.AddScaled(others, effect-own[i], row)
			}
			own[i] = effect
		}
	}
}

// mStep raises the posterior given the shares: the effects, the communities
// and the rates in turn. It returns the terms of the log-posterior that
// concern no single event.
func (b *blocks) mStep() float64 {
	b.fitEffects()
	e, table := b.Current, b.fit.Table()
	table.Build(b.statistics(e.Out, e.In))
	b.fit = b.fit.Again(e.K, e.Membership)
	b.fit.Round()
	next := b.fit.Estimate(e.Spec)
	e.Baseline, e.Proportions = next.Baseline, next.Proportions
	total := b.fit.BoundWithoutEvents()
	for _, effects := range [][]float64{e.Out, e.In} {
		for _, effect := range effects {
			if effect > 0 {
				total += shrinkage * (math.Log(effect) - effect + 1) / directions(b.network)
			}
		}
	}
	return total
}

// integral returns that of the baseline over all pairs.
func (b *blocks) integral() float64 {
	e, total := b.Current, 0.0
	exposure := e.Exposure(nil, 0, b.Now)
	for block, size := range overPairs(e, e.Out, e.In) {
		total += size * floats.Dot(e.Block(block/e.K, block%e.K), exposure)
	}
	return total / directions(b.network)
}

// dispersion returns Pearson's X² for each pair of nodes, where the shares of a pair follow its nodes' degrees alone.
func (b *blocks) dispersion() float64 {
	b.sumByNode()
	net, totals := b.network, make([]float64, b.network.Pairs())
	for _, shares := range b.Shares {
		floats.Add(totals[:len(shares)], shares)
	}
	sum, squares := floats.Sum(b.degrees[0]), 0.0
	for pair, share := range totals {
		if share > 0 {
			squares += share * share * sum / (b.degrees[0][net.Senders[pair]] * b.degrees[1][net.Receivers[pair]])
		}
	}
	return (squares*directions(net) - sum) / max(floats.Sum(signs(b.degrees[0]))*floats.Sum(signs(b.degrees[1])), 1)
}
