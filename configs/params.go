package configs

import (
	"cmp"
	"math"
	"slices"

	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

// receiverK returns the number of communities that receive, given the number that send.
func (t truth) receiverK(K int) int {
	switch {
	case !t.Bipartite:
		return K
	case t.Baseline != nil:
		return cmp.Or(t.ReceiverK, len(t.Baseline[0]))
	}
	return cmp.Or(t.ReceiverK, K)
}

func (t truth) checkShapes(src *source, path string) error {
	rows := len(t.Baseline)
	columns := t.receiverK(rows)
	for k, row := range t.Baseline {
		at := join(join(path, "baseline"), k)
		if len(row) != columns {
			return src.at(at, "baseline must be a %d by %d matrix, but row %d has %d entries", rows, columns, k+1, len(row))
		}
		for l, block := range row {
			if steps := len(t.Baseline[0][0]); len(block) != steps {
				return src.at(join(at, l), "every block of baseline must have the %d steps of the first, but block (%d, %d) has %d", steps, k+1, l+1, len(block))
			}
		}
	}
	if t.Excitation != nil && (len(t.Excitation) != rows || slices.ContainsFunc(t.Excitation, func(row []float64) bool { return len(row) != columns })) {
		return src.at(join(path, "excitation"), "excitation must be a %d by %d matrix, as baseline is", rows, columns)
	}
	return nil
}

// params returns a completed truth's values for K communities, or K of senders.
func (t truth) params(src *source, path string, K int) (p model.Params, err error) {
	p.Spec = model.Spec{Kind: t.Model, K: K, Steps: len(t.Within), StepLength: t.StepLength}
	if t.Bipartite {
		p.K, p.SenderK = K+t.receiverK(K), K
	}
	rates := "within"
	switch {
	case ladders[t.Preset] != nil:
		p = ladders[t.Preset](K)
	case t.Preset == "" && K != len(t.Baseline):
		return p, src.at(join(path, "baseline"), "K is %d, so baseline must be a %d by %d matrix, got %d rows; to sweep K, give a preset", K, K, t.receiverK(K), len(t.Baseline))
	case t.Preset == "":
		p.Steps, rates = len(t.Baseline[0][0]), "baseline"
	}
	if p.Steps > 1 && p.Kind.Cycles() && t.StepLength == 0 {
		return p, src.at(path, "a baseline with %d steps needs step_length", p.Steps)
	}
	if err := p.Spec.Check(); err != nil {
		return p, src.at(join(path, rates), "%v", err)
	}
	within, between := simulate.Block{Baseline: t.Within, Excitation: *cmp.Or(t.ExcitationWithin, new(0.0))}, simulate.Block{Baseline: t.Between, Excitation: t.ExcitationBetween}
	switch {
	case t.Preset == "":
		t.fillBlocks(&p)
	case t.Preset == "planted" && t.Bipartite:
		p = simulate.PlantedTwoSided(p.Spec, K, within, between)
	case t.Preset == "planted":
		p = simulate.Planted(p.Spec, within, between)
	}
	if p.Proportions, err = shares(t.Proportions, K, src, path, "proportions"); err == nil && t.Bipartite {
		var receiving []float64
		receiving, err = shares(t.ReceiverProportions, p.K-K, src, path, "receiver_proportions")
		// Each side's shares count relative to that side, and all must sum to 1.
		p.Proportions = slices.Concat(p.Proportions, receiving)
		floats.Scale(0.5, p.Proportions)
	}
	if p.StepLength, p.Decay = t.StepLength, t.Decay; p.Steps == 1 {
		p.StepLength = 0
	}
	floats.Scale(t.Scale, p.Baseline)
	for _, r := range t.Ladder {
		p.Ladder = append(p.Ladder, model.Rung(r))
	}
	return p, err
}

// fillBlocks copies the matrices. On a two-sided network they are the blocks from senders to receivers, and the rest are 0.
func (t truth) fillBlocks(p *model.Params) {
	if p.Baseline = make([]float64, p.K*p.K*p.Steps); t.Excitation != nil {
		p.Excitation = make([]float64, p.K*p.K)
	}
	for k, row := range t.Baseline {
		copy(p.Baseline[(k*p.K+p.SenderK)*p.Steps:], slices.Concat(row...))
	}
	for k, row := range t.Excitation {
		copy(p.Excitation[k*p.K+p.SenderK:], row)
	}
}

// shares checks the proportions of K communities, which are equal unless given.
func shares(given []float64, K int, src *source, path, key string) ([]float64, error) {
	switch {
	case given == nil:
		return slices.Repeat([]float64{1 / float64(K)}, K), nil
	case math.Abs(floats.Sum(given)-1) > 1e-6:
		return nil, src.at(join(path, key), "%s must sum to 1, got %g", key, floats.Sum(given))
	case len(given) != K:
		return nil, src.at(join(path, key), "there are %d communities, so %s must have %[1]d values, got %[3]d", K, key, len(given))
	}
	return given, nil
}
