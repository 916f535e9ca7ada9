package configs

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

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
// A receiverK above 0 makes them two-sided.
func Preset(name string, kind model.Kind, K, receiverK int) (model.Params, error) {
	if !slices.Contains(Presets(), name) {
		return model.Params{}, usage.Errorf("%v", setting.Unknown("preset", name, Presets()))
	}
	if err := (model.Spec{Kind: cmp.Or(kind, model.Poisson), K: K, Steps: 1}).Check(); err != nil {
		return model.Params{}, usage.Errorf("%v", err)
	}
	if receiverK < 0 || kind == model.Auto {
		return model.Params{}, usage.Errorf("a simulation needs a named model, and at least one community on each side")
	}
	t, err := truth{Preset: name, Model: kind, Bipartite: receiverK > 0, ReceiverK: receiverK}.complete(new(source), "")
	if err != nil {
		return model.Params{}, err
	}
	return t.params(new(source), "", K)
}

// needsSteps reports whether the steps are all that set a model apart from a simpler one.
func needsSteps(parts model.Parts) bool { return parts.Steps && !parts.AllPairs }

// complete checks the keys against each other, and fills in the defaults.
func (t truth) complete(src *source, path string) (truth, error) {
	if t.Fit != "" {
		return t.completeFromFit(src, path)
	}
	ladder, planted := ladders[t.Preset], t.Preset == "planted"
	switch {
	case ladder != nil && t.Model != "" && t.Model != ladder(1).Kind:
		return t, src.at(join(path, "model"), "the model of %s is %s, got %s", t.Preset, ladder(1).Kind, t.Model)
	case ladder != nil:
		t.Model = ladder(1).Kind
	case planted:
		t.Model = cmp.Or(t.Model, model.Poisson)
	case t.Model == "" || t.Baseline == nil:
		return t, src.at(path, "the truth needs a model and a baseline, a preset, or a fit")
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
	case t.Bipartite && t.Undirected:
		return t, src.at(join(path, "bipartite"), "a two-sided network runs from senders to receivers, so it cannot be undirected")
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
		"bipartite": planted || t.Preset == "",
	}
	for _, field := range setting.Fields(reflect.ValueOf(t)) {
		if strings.HasPrefix(field.Key, "receiver") && !t.Bipartite && !field.Value.IsZero() {
			return src.at(join(path, field.Key), "%s needs bipartite: true", field.Key)
		}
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
		for _, r := range simulate.PlantedLadder(t.Model, t.Undirected, t.Bipartite) {
			t.Ladder = append(t.Ladder, rung(r))
		}
	}
}
