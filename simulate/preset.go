package simulate

import (
	"slices"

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
	p := model.Params{Spec: spec, Proportions: slices.Repeat([]float64{1 / float64(spec.K)}, spec.K)}
	for at := range spec.K * spec.K {
		block := between
		if at/spec.K == at%spec.K {
			block = within(at / spec.K)
		}
		p.Baseline = append(p.Baseline, block.Baseline...)
		if spec.Kind.Excites() {
			p.Excitation, p.Decay = append(p.Excitation, block.Excitation), 1
		}
	}
	return p
}
