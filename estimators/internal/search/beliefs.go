package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/internal/belief"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// beliefs is EM whose E step is belief propagation: a pair's blocks have the
// probabilities q_ij(k, l) in place of τ_ik·τ_jl.
type beliefs struct {
	*belief.Propagation
	values
	table    *Table
	form     belief.Weights
	expected belief.Expected
	progress belief.Progress
}

// Carry is what a fit by belief propagation hands to the next fit of a stream. Checkpoints hold it.
type Carry struct {
	Messages *belief.Messages
	Planted  bool
	// Params are the values on the table, which a model may scale before it reports them.
	Params model.Params
}

func (t *Table) newBeliefs(m *belief.Messages, v values, form belief.Weights) *beliefs {
	b := &beliefs{values: v, table: t, form: form}
	b.form.Groups = v.weights
	b.Propagation = t.linked().Start(m, &b.form)
	return b
}

// plantedBeliefs start from nothing, under two values.
func (t *Table) plantedBeliefs(K int, c *components, rng *rand.Rand) *beliefs {
	return t.newBeliefs(belief.Near(Flat(1, K), t.nodes, rng), c.values, belief.Weights{Planted: true, Proportions: Flat(1, K)})
}

// cyclicBeliefs start from nothing, with the values within a community moved to the block that leads to the next one.
func (t *Table) cyclicBeliefs(K int, c *components, rng *rand.Rand) *beliefs {
	p, steps := &model.Params{Spec: model.Spec{K: K, Steps: len(t.Exposure)}, Proportions: Flat(1, K), Density: c.density}, len(t.Exposure)
	for block := range K * K {
		group := 1
		if block%K == (block/K+1)%K {
			group = 0
		}
		p.Baseline, p.Excitation = append(p.Baseline, c.baseline[group*steps:][:steps]...), append(p.Excitation, c.excitation[group])
	}
	return t.resume(belief.Near(p.Proportions, t.nodes, rng), false, p)
}

// resume goes on from some messages, under the given values.
func (t *Table) resume(m *belief.Messages, planted bool, e *model.Params) *beliefs {
	groups, form := e.K*e.K, belief.Weights{Planted: planted, Proportions: positive(e.Proportions), SenderK: e.SenderK}
	if planted {
		groups, form.Proportions = 2, Flat(1, e.K)
	}
	v, b := newValues(t, groups, e.Density), newBlock(t, e.Density)
	for group := range groups {
		copy(b.baseline, e.Baseline[group*e.Steps:])
		b.excitation = e.Excitation[group]
		b.weigh()
		v.keep(group, b)
	}
	return t.newBeliefs(m, v, form)
}

// positive lets a community that has lost its nodes win them back.
func positive(sizes []float64) []float64 {
	proportions := slices.Clone(sizes)
	floats.AddConst(1e-6*floats.Sum(sizes)+1e-300, proportions)
	floats.Scale(1/floats.Sum(proportions), proportions)
	return proportions
}

// free returns beliefs in which every block has values of its own, from a fit of either kind.
func (f *Fit) free() *beliefs {
	f = Order(f, nil)
	if f.Propagated() {
		return f.table.resume(f.beliefs.Clone(), false, f.params())
	}
	return f.table.resume(belief.From(f.Membership, f.K), false, f.params())
}

func (f *Fit) params() *model.Params {
	e := f.Estimate(model.Spec{Steps: len(f.table.Exposure)})
	e.Excitation, e.Membership = f.excitation, nil
	return &e.Clone().Params
}

// round takes an M step, if there has been an E step, and then two sweeps.
func (b *beliefs) round() {
	// Beliefs that are still noise would give back the values that they started from.
	if b.expected.Sums != nil && b.progress.Polarization > 2*belief.Noise {
		b.mStep()
	}
	b.Sweep(nil)
	b.progress = b.Sweep(&b.expected)
}

func (b *beliefs) mStep() {
	sums, K := b.expected.Sums, b.K
	if !b.form.Planted {
		b.form.Proportions = positive(b.expected.Sizes)
		for block := 0; b.table.Network.Undirected && block < K*K; block++ {
			if transposed := block%K*K + block/K; block <= transposed {
				floats.Add(sums[block], sums[transposed])
				sums[transposed] = sums[block]
			}
		}
	}
	b.values.fit(b.table, sums)
	b.Set(&b.form)
}

// run takes rounds until the messages settle, and at most the given number.
func (b *beliefs) run(ctx context.Context, rounds int, tolerance float64) {
	var earlier belief.Progress
	for round := 1; round <= rounds && ctx.Err() == nil; round++ {
		if b.round(); b.progress.Settled(tolerance) && round > 1 {
			return
		}
		if round%settings.hopefulRounds == 0 {
			if b.hopeless(round) || b.progress.Repeats(earlier) {
				return
			}
			earlier = b.progress
		}
	}
}

// hopeless reports that the beliefs explain no more than no communities would, and have had their time.
// Planted ones get longer where the pairs' mixture called for them, as many communities take long to form.
func (b *beliefs) hopeless(round int) bool {
	patience := 1
	if b.form.Planted || b.progress.Polarization < 2*belief.Noise {
		if patience = 2; !b.table.nodeEffects() {
			patience = b.K
		}
	}
	return round >= patience*settings.hopefulRounds && b.gain() < 1
}

// gain returns the evidence for communities: beyond one block, and beyond pairs that draw their blocks independently.
func (b *beliefs) gain() float64 {
	return b.progress.Evidence - max(b.Independent(), b.table.pooledBound())
}

// fit returns the beliefs as they stand.
func (b *beliefs) fit() *Fit {
	f := describe(b.table, b.K, b.Membership())
	f.beliefs, f.Bound, f.density = b, b.progress.Evidence, b.density
	steps := len(b.table.Exposure)
	for block := range b.K * b.K {
		group := b.group(block)
		f.baseline, f.excitation = append(f.baseline, b.baseline[group*steps:][:steps]...), append(f.excitation, b.excitation[group])
	}
	for k := 0; b.form.SenderK > 0 && k < b.K; k++ {
		f.side[k] = min(k/b.form.SenderK, 1)
	}
	return f
}

func (b *beliefs) group(block int) int {
	if b.form.Planted {
		return plantedGroup(block, b.K)
	}
	return block
}

// plantedGroup is 0 for a block within a community, and 1 for one between.
func plantedGroup(block, K int) int {
	if block/K == block%K {
		return 0
	}
	return 1
}

// relabelled returns beliefs in which each community k has become numbers[k].
func (b *beliefs) relabelled(numbers []int) *beliefs {
	v, form, K, steps := b.values, b.form, b.K, len(b.table.Exposure)
	if !form.Planted {
		v, form.Proportions = newValues(b.table, K*K, b.density), make([]float64, K)
		for block := range K * K {
			to := numbers[block/K]*K + numbers[block%K]
			v.weights[to], v.excitation[to], form.Proportions[to/K] = b.weights[block], b.excitation[block], b.form.Proportions[block/K]
			copy(v.baseline[to*steps:][:steps], b.baseline[block*steps:])
		}
	}
	b.Relabel(numbers)
	moved := b.table.newBeliefs(b.Messages, v, form)
	moved.progress = b.progress
	return moved
}

// Propagated reports that the memberships are the marginals of belief
// propagation. Mean-field EM must not go on from such a fit.
func (f *Fit) Propagated() bool { return f.beliefs != nil }

// Carry returns the fit's messages, or nil if it has none.
func (f *Fit) Carry() *Carry {
	if !f.Propagated() {
		return nil
	}
	return &Carry{f.beliefs.Messages, f.beliefs.form.Planted, *f.params()}
}

// DrawBlocks draws a block for each pair from about its posterior, ψ_i(k)·ψ_j(l)·F_ij(k, l)
// over its sum in l. An M step on drawn blocks (Celeux and Diebolt 1985) costs
// one term for an event, and not K². On an undirected network k ≤ l.
func (f *Fit) DrawBlocks() []int32 {
	t, K, rng := f.table, f.K, rand.New(rand.NewPCG(1, 2))
	draw := func(weights []float64) (at int) {
		for left := rng.Float64() * floats.Sum(weights); at < K-1 && left >= weights[at]; at++ {
			left -= weights[at]
		}
		return at
	}
	net, weights := t.Network, f.weights
	if f.Propagated() {
		weights = make([][]float64, K*K)
		for block := range weights {
			weights[block] = f.beliefs.weights[f.beliefs.group(block)]
		}
	}
	blocks, scores := make([]int32, net.Pairs()), make([]float64, net.Pairs()*K)
	for pair, i := range net.Senders {
		blocks[pair] = int32(draw(f.row(int(i))) * K)
	}
	for feature, layer := range t.layers {
		for at, pair := range layer.Pairs {
			for l, block := range weights[blocks[pair]:][:K] {
				scores[int(pair)*K+l] += float64(layer.Values[at]) * block[feature]
			}
		}
	}
	for pair, j := range net.Receivers {
		row, far := scores[pair*K:][:K], f.row(int(j))
		for l, weight := range far {
			if weight == 0 {
				row[l] = math.Inf(-1)
			}
		}
		Softmax(row)
		floats.Mul(row, far)
		k, l := int(blocks[pair])/K, draw(row)
		if net.Undirected && l < k {
			k, l = l, k
		}
		blocks[pair] = int32(k*K + l)
	}
	return blocks
}
