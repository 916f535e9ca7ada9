package simulate

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Block holds the values of one block: its baseline by step, and its excitation.
type Block struct {
	Baseline   []float64
	Excitation float64
}

// Planted returns equal communities with one block's values within each and
// another's between them. A model that excites gets decay 1.
func Planted(spec model.Spec, within, between Block) model.Params {
	return withDiagonal(spec, func(int) Block { return within }, between)
}

// PlantedTwoSided returns senderK communities of senders and spec.K − senderK of
// receivers, equal on each side. The communities of each side are spread evenly
// along one line. A block has the values of within where its two communities
// coincide, those of between where they are as far apart as neighbours on the
// side with fewer, and a mixture otherwise. No two communities are then alike.
func PlantedTwoSided(spec model.Spec, senderK int, within, between Block) model.Params {
	receiverK := spec.K - senderK
	spacing := 1 / float64(max(min(senderK, receiverK)-1, 1))
	place := func(k, K int) float64 { return float64(k) / float64(max(K-1, 1)) }
	p := withBlocks(spec, func(k, l int) Block {
		block := Block{Baseline: make([]float64, len(within.Baseline))}
		if k >= senderK || l < senderK {
			return block
		}
		far := min(math.Abs(place(k, senderK)-place(l-senderK, receiverK))/spacing, 1)
		for h := range block.Baseline {
			block.Baseline[h] = (1-far)*within.Baseline[h] + far*between.Baseline[h]
		}
		block.Excitation = (1-far)*within.Excitation + far*between.Excitation
		return block
	})
	p.SenderK = senderK
	return p
}

// PlantedLadder returns the shared excitation of the planted truth, on a network of the given
// shape: half an event for each event, at decay 1. With a NodeExcitation half of that
// stays on the pair, and the other terms share the rest.
func PlantedLadder(kind model.Kind, undirected, twoSided bool) []model.Rung {
	rung := model.Rung{Decay: 1, Self: 0.5}
	if kind.Parts().NodeExcitation {
		others := model.Spec{Kind: kind}.Terms(&events.Network{Undirected: undirected, Bipartite: twoSided})[1:]
		rung.Self /= 2
		for _, term := range others {
			*term.Weight(&rung) = rung.Self / float64(len(others))
		}
	}
	return []model.Rung{rung}
}

// LadderPoisson returns the paper's setting for varying K: two steps of
// length 10, with rates (0.2, 0.1) between communities and
// (1.2/k, 1.5/(K+1−k)) within community k = 1..K.
func LadderPoisson(K int) model.Params {
	within := func(k int) Block { return Block{Baseline: []float64{1.2 / float64(k+1), 1.5 / float64(K-k)}} }
	spec := model.Spec{Kind: model.InhomPoisson, K: K, Steps: 2, StepLength: 10}
	return withDiagonal(spec, within, Block{Baseline: []float64{0.2, 0.1}})
}

// LadderHawkes returns the paper's Hawkes setting: baseline 0.25 and no
// excitation between communities; baseline k and excitation 0.5 within
// community k = 1..K; decay 1.
func LadderHawkes(K int) model.Params {
	within := func(k int) Block { return Block{Baseline: []float64{float64(k + 1)}, Excitation: 0.5} }
	return withDiagonal(model.Spec{Kind: model.Hawkes, K: K, Steps: 1}, within, Block{Baseline: []float64{0.25}})
}

func withDiagonal(spec model.Spec, within func(k int) Block, between Block) model.Params {
	return withBlocks(spec, func(k, l int) Block {
		if k == l {
			return within(k)
		}
		return between
	})
}

func withBlocks(spec model.Spec, values func(k, l int) Block) model.Params {
	p := model.Params{Spec: spec, Proportions: slices.Repeat([]float64{1 / float64(spec.K)}, spec.K)}
	for at := range spec.K * spec.K {
		block := values(at/spec.K, at%spec.K)
		p.Baseline = append(p.Baseline, block.Baseline...)
		if spec.Kind.Excites() {
			p.Excitation, p.Decay = append(p.Excitation, block.Excitation), 1
		}
	}
	return p
}
