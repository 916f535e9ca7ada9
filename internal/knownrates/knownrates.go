// Package knownrates is the yardstick for faint communities: belief
// propagation that is told the true parameters, and no label. No fast method is
// known to do better. It takes each pair's likelihood from the reference
// intensity, and shares nothing with the estimators but the passing of messages.
package knownrates

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/belief"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

const (
	mostSweeps = 1000
	tolerance  = 1e-3
	// Messages under the true values can still end with two communities taken for one.
	starts = 3
)

// Membership returns each node's marginals, at i·K + k.
func Membership(ctx context.Context, log *events.Log, truth *model.Params, seed uint64) []float64 {
	distinct, weights := groupBlocks(truth, log.End)
	var graph belief.Graph
	graph.Build(log.Network, likelihoods(log, truth, distinct), truth.Out, truth.In)
	rng := rand.New(rand.NewPCG(seed, 1))
	var best []float64
	highest := math.Inf(-1)
	for range starts {
		p := graph.Start(belief.Near(truth.Proportions, log.Network.Nodes, rng), weights)
		var progress belief.Progress
		for sweep := 0; sweep < mostSweeps && ctx.Err() == nil && (sweep < 3 || !progress.Settled(tolerance)); sweep++ {
			progress = p.Sweep(nil)
		}
		// Messages that have not settled overstate their evidence.
		if settled := progress.Settled(10 * tolerance); best == nil || settled && progress.Evidence > highest {
			if best = p.Membership(); settled {
				highest = progress.Evidence
			}
		}
	}
	return best
}

// groupBlocks returns one block for each distinct set of values, and weights
// that pick each block's own statistic out of those that likelihoods gives.
func groupBlocks(p *model.Params, end float64) (distinct []int, w *belief.Weights) {
	K, groups := p.K, make([]int, p.K*p.K)
	for block := range groups {
		groups[block] = slices.IndexFunc(distinct, func(other int) bool {
			return slices.Equal(p.Block(block/K, block%K), p.Block(other/K, other%K)) && p.Gain(block) == p.Gain(other)
		})
		if groups[block] < 0 {
			groups[block], distinct = len(distinct), append(distinct, block)
		}
	}
	w = &belief.Weights{Proportions: p.Proportions, SenderK: p.SenderK, Planted: K > 1 && p.SenderK == 0}
	for block, group := range groups {
		weights := make([]float64, 1+len(distinct))
		weights[0], weights[1+group] = -floats.Dot(p.Block(block/K, block%K), p.Exposure(nil, 0, end)), 1
		w.Groups = append(w.Groups, weights)
		w.Planted = w.Planted && (block/K == block%K && group == groups[0] || block/K != block%K && group == groups[1])
	}
	if w.Planted {
		w.Groups = w.Groups[:2]
	}
	return distinct, w
}

// likelihoods returns the statistics of the pairs. The first multiplies ∫a dt. Then
// comes, for each of some blocks, the rest of the log-likelihood there, less that in the first of them.
func likelihoods(log *events.Log, p *model.Params, blocks []int) []belief.Layer {
	net, intensity := log.Network, model.Intensity{}
	sums, counts := make([]float64, net.Pairs()*len(blocks)), make([]float64, net.Pairs())
	for step, part := range p.Parts(log.Window()) {
		intensity.Advance(net, p, step, part)
		for e, pair := range part.Pairs {
			counts[pair]++
			for at, block := range blocks {
				sums[int(pair)*len(blocks)+at] += math.Log(intensity.At(e, block) + math.SmallestNonzeroFloat32)
			}
		}
	}
	layers := make([]belief.Layer, 1+len(blocks))
	for pair := range int32(net.Pairs()) {
		own := sums[int(pair)*len(blocks):][:len(blocks)]
		if !p.Kind.Parts().AllPairs {
			layers[0].Add(pair, 1)
		}
		for at := 0; p.Kind.Excites() && at < len(blocks); at++ {
			level, _ := intensity.Histories[0].At(pair)
			own[at] -= p.Gain(blocks[at]) * (counts[pair] - level)
		}
		for at, value := range own {
			if value != own[0] {
				layers[1+at].Add(pair, float32(value-own[0]))
			}
		}
	}
	return layers
}
