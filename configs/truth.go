package configs

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

var ladders = map[string]func(K int) model.Params{
	"ladder-poisson": simulate.LadderPoisson,
	"ladder-hawkes":  simulate.LadderHawkes,
}

// Presets lists the truths that exist for any K.
func Presets() []string { return []string{"planted", "ladder-poisson", "ladder-hawkes"} }

// Preset returns a preset's values for K communities. The model may be empty.
func Preset(name string, kind model.Kind, K int) (model.Params, error) {
	if !slices.Contains(Presets(), name) {
		return model.Params{}, usage.Errorf("%v", setting.Unknown("preset", name, Presets()))
	}
	if err := (model.Spec{Kind: cmp.Or(kind, model.Poisson), K: K, Steps: 1}).Check(); err != nil {
		return model.Params{}, usage.Errorf("%v", err)
	}
	t, err := truth{Preset: name, Model: kind}.complete(new(source), "")
	if err != nil {
		return model.Params{}, err
	}
	return t.params(new(source), "", K)
}

// needsSteps reports whether the steps are all that set a model apart from a simpler one.
func needsSteps(parts model.Parts) bool { return parts.Steps && !parts.AllPairs }

// complete checks the keys against each other, and fills in the defaults.
func (t truth) complete(src *source, path string) (truth, error) {
	ladder, planted := ladders[t.Preset], t.Preset == "planted"
	switch {
	case ladder != nil && t.Model != "" && t.Model != ladder(1).Kind:
		return t, src.at(join(path, "model"), "the model of %s is %s, got %s", t.Preset, ladder(1).Kind, t.Model)
	case ladder != nil:
		t.Model = ladder(1).Kind
	case planted:
		t.Model = cmp.Or(t.Model, model.Poisson)
	case t.Model == "" || t.Baseline == nil:
		return t, src.at(path, "the truth needs a model and a baseline, or a preset")
	}
	if err := t.checkKeys(src, path); err != nil {
		return t, err
	}
	t.Scale = cmp.Or(t.Scale, 1)
	if planted {
		t.plant()
	}
	if t.Preset != "" && t.Model.Excites() {
		t.Decay = cmp.Or(t.Decay, 1)
	}
	if t.Preset != "" && t.Model.Cycles() {
		t.StepLength = cmp.Or(t.StepLength, 10)
	}
	switch {
	case t.Model.Excites() && (t.Decay == 0 || t.Preset == "" && t.Excitation == nil):
		return t, src.at(path, "%s needs excitation and decay", t.Model)
	case t.Model.Parts().SharedExcitation && t.Ladder == nil:
		return t, src.at(path, "%s needs a ladder, such as [{decay: 1, self: 0.3}]", t.Model)
	case len(t.Within) != len(t.Between):
		return t, src.at(join(path, "between"), "within and between must have the same number of steps, got %d and %d", len(t.Within), len(t.Between))
	case t.Proportions != nil && math.Abs(floats.Sum(t.Proportions)-1) > 1e-6:
		return t, src.at(join(path, "proportions"), "proportions must sum to 1, got %g", floats.Sum(t.Proportions))
	}
	return t, t.checkShapes(src, path)
}

// checkKeys refuses a key that would have no effect.
func (t truth) checkKeys(src *source, path string) error {
	planted, parts := t.Preset == "planted", t.Model.Parts()
	applies := map[string]bool{
		"step_length": parts.Steps, "decay": parts.BlockExcitation,
		"baseline": t.Preset == "", "excitation": t.Preset == "" && parts.BlockExcitation,
		"within": planted, "between": planted,
		"excitation_within": planted && parts.BlockExcitation, "excitation_between": planted && parts.BlockExcitation,
		"ladder": parts.SharedExcitation, "effect_spread": parts.NodeEffects,
	}
	for _, field := range setting.Fields(reflect.ValueOf(t)) {
		if ok, limited := applies[field.Key]; limited && !ok && !field.Value.IsZero() {
			return src.at(join(path, field.Key), "%s does not apply to model %s with %s", field.Key, t.Model,
				map[bool]string{true: "no preset", false: "preset " + t.Preset}[t.Preset == ""])
		}
	}
	return nil
}

// plant fills in the defaults of the planted preset.
func (t *truth) plant() {
	if t.Within == nil {
		t.Within = []float64{1}
		if needsSteps(t.Model.Parts()) {
			t.Within = []float64{1, 0.5}
		}
	}
	if t.Between == nil {
		t.Between = floats.ScaleTo(make([]float64, len(t.Within)), 0.25, t.Within)
	}
	if t.ExcitationWithin == nil && t.Model.Excites() {
		t.ExcitationWithin = new(0.5)
	}
	if t.Ladder == nil && t.Model.Parts().SharedExcitation {
		t.Ladder = []rung{{Decay: 1, Self: 0.5}}
	}
}

func (t truth) checkShapes(src *source, path string) error {
	K := len(t.Baseline)
	for k, row := range t.Baseline {
		at := join(join(path, "baseline"), k)
		if len(row) != K {
			return src.at(at, "baseline must be a %d by %d matrix, but row %d has %d entries", K, K, k+1, len(row))
		}
		for l, block := range row {
			if steps := len(t.Baseline[0][0]); len(block) != steps {
				return src.at(join(at, l), "every block of baseline must have the %d steps of the first, but block (%d, %d) has %d", steps, k+1, l+1, len(block))
			}
		}
	}
	if t.Excitation != nil && (len(t.Excitation) != K || slices.ContainsFunc(t.Excitation, func(row []float64) bool { return len(row) != K })) {
		return src.at(join(path, "excitation"), "excitation must be a %d by %d matrix, as baseline is", K, K)
	}
	return nil
}

// params returns a completed truth's values for K communities.
func (t truth) params(src *source, path string, K int) (model.Params, error) {
	p := model.Params{Spec: model.Spec{Kind: t.Model, K: K, Steps: len(t.Within), StepLength: t.StepLength}}
	rates := "within"
	switch {
	case ladders[t.Preset] != nil:
		p = ladders[t.Preset](K)
	case t.Preset == "" && K != len(t.Baseline):
		return p, src.at(join(path, "baseline"), "K is %d, so baseline must be a %d by %d matrix, got %d rows; to sweep K, give a preset", K, K, K, len(t.Baseline))
	case t.Preset == "":
		p.Steps, rates = len(t.Baseline[0][0]), "baseline"
		p.Baseline, p.Excitation = slices.Concat(slices.Concat(t.Baseline...)...), slices.Concat(t.Excitation...)
		p.Proportions = slices.Repeat([]float64{1 / float64(K)}, K)
	}
	if p.Steps > 1 && p.Kind.Cycles() && t.StepLength == 0 {
		return p, src.at(path, "a baseline with %d steps needs step_length", p.Steps)
	}
	if err := p.Spec.Check(); err != nil {
		return p, src.at(join(path, rates), "%v", err)
	}
	if t.Preset == "planted" {
		p = simulate.Planted(p.Spec, simulate.Block{Baseline: t.Within, Excitation: *cmp.Or(t.ExcitationWithin, new(0.0))},
			simulate.Block{Baseline: t.Between, Excitation: t.ExcitationBetween})
	}
	if t.Proportions != nil {
		if p.Proportions = t.Proportions; len(t.Proportions) != K {
			return p, src.at(join(path, "proportions"), "K is %d, so proportions must have %d values, got %d", K, K, len(t.Proportions))
		}
	}
	if p.StepLength, p.Decay = t.StepLength, t.Decay; p.Steps == 1 {
		p.StepLength = 0
	}
	floats.Scale(t.Scale, p.Baseline)
	for _, r := range t.Ladder {
		p.Ladder = append(p.Ladder, model.Rung{Decay: r.Decay, Self: r.Self, Reply: r.Reply})
	}
	return p, nil
}
