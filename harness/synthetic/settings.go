package synthetic

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// Settings say which data set to draw. The zero value is the paper's default setting.
type Settings struct {
	// Study, if set, is a YAML file or a built-in study, and the data set is one
	// of its replicates. Cell, Nodes, K, Rho and End then choose among its cells.
	Study string
	// Cell is the cell's position in the study, from 0, or nil.
	Cell      *int
	Replicate int

	// Nodes, K, Rho and End are n, K, rho and T; 0 means the default.
	Nodes, K int
	Rho, End float64
	// Preset is one of [Presets], and Model is the model of the planted one.
	Preset string
	Model  model.Kind
	// Seed draws the data if there is no study; nil means 1.
	Seed *uint64
}

// The presets.
const (
	planted       = "planted"
	ladderPoisson = "ladder-poisson"
	ladderHawkes  = "ladder-hawkes"
)

// Presets lists the settings that exist for any K.
func Presets() []string { return []string{planted, ladderPoisson, ladderHawkes} }

func refuse(format string, args ...any) error {
	return &events.InputError{Cause: fmt.Sprintf(format, args...)}
}

// simulation returns the checked settings of the simulator.
func (s Settings) simulation(ctx context.Context) (simulate.Settings, error) {
	if s.Study != "" {
		return s.fromStudy(ctx)
	}
	if s.Cell != nil || s.Replicate != 0 {
		return simulate.Settings{}, refuse("--cell and --replicate need a study; without one, --seed gives other data")
	}
	truth, err := s.truth()
	if err != nil {
		return simulate.Settings{}, err
	}
	result := simulate.Settings{Truth: truth, Nodes: cmp.Or(s.Nodes, 200), Rho: cmp.Or(s.Rho, 0.15), End: cmp.Or(s.End, 200), Seed: *cmp.Or(s.Seed, new(uint64(1)))}
	if truth.Kind == model.DCHawkes {
		result.Rho, result.EffectSpread = cmp.Or(s.Rho, 1), 0.5
	}
	if err := result.Check(); err != nil {
		return result, refuse("%v", err)
	}
	return result, nil
}

func (s Settings) truth() (model.Params, error) {
	spec := model.Spec{Kind: cmp.Or(s.Model, model.InhomPoisson), K: cmp.Or(s.K, 2), Steps: 1}
	if err := spec.Check(); err != nil {
		return model.Params{}, refuse("%v", err)
	}
	var truth model.Params
	switch s.Preset {
	case "", planted:
		truth = plant(spec)
		if s.Preset == "" && spec.Kind == model.InhomPoisson && spec.K == 2 {
			truth.Baseline = []float64{0.8, 0.4, 0.6, 0.2, 0.2, 0.7, 0.4, 0.7}
		}
	case ladderPoisson:
		truth = simulate.LadderPoisson(spec.K)
	case ladderHawkes:
		truth = simulate.LadderHawkes(spec.K)
	default:
		return truth, refuse("--preset must be one of %s, got %q", strings.Join(Presets(), ", "), s.Preset)
	}
	if s.Model != "" && s.Model != truth.Kind {
		return truth, refuse("the model of %s is %s, not %s: leave --model out, or use --preset planted", s.Preset, truth.Kind, s.Model)
	}
	return truth, nil
}

// plant gives communities that send four times as much within themselves as to others.
func plant(spec model.Spec) model.Params {
	within, between := simulate.Block{Baseline: []float64{0.8}, Excitation: 0.5}, simulate.Block{Baseline: []float64{0.2}, Excitation: 0.25}
	switch spec.Kind {
	case model.InhomPoisson, model.InhomHawkes:
		spec.Steps, spec.StepLength = 2, 10
		within.Baseline, between.Baseline = []float64{0.8, 0.4}, []float64{0.2, 0.1}
	case model.DCHawkes: // every pair has events, so each has fewer
		within.Baseline, between.Baseline = []float64{0.04}, []float64{0.01}
	}
	truth := simulate.Planted(spec, within, between)
	if spec.Kind == model.DCHawkes {
		truth.Ladder = []model.Rung{{Decay: 10, Self: 0.2, Reply: 0.1}, {Decay: 1, Self: 0.1, Reply: 0.1}}
	}
	return truth
}

// fromStudy returns the settings of exactly the replicate that a run of the study draws.
func (s Settings) fromStudy(ctx context.Context) (none simulate.Settings, err error) {
	if s.Preset != "" || s.Model != "" || s.Seed != nil {
		return none, refuse("a study sets the preset, the model and the seed: leave those flags out, and use --replicate for other data")
	}
	if s.Replicate < 0 {
		return none, refuse("--replicate counts from 0, got %d", s.Replicate)
	}
	study, err := configs.Load(s.Study)
	if err != nil {
		return none, err
	}
	if study.NeedsData() {
		return none, refuse("%s reads event files, so it has nothing to simulate", s.Study)
	}
	plan, err := trial.Prepare(ctx, study, "")
	if err != nil {
		return none, err
	}
	cells := study.Cells()
	var all, chosen []int // the first of each run of cells that share their events
	for _, group := range plan.Groups() {
		all = append(all, group[0])
		c := cells[group[0]].Simulation
		if (s.Cell == nil || slices.Contains(group, *s.Cell)) &&
			agrees(s.Nodes, c.Nodes) && agrees(s.K, c.Truth.K) && agrees(s.Rho, c.Rho) && agrees(s.End, c.End) {
			chosen = append(chosen, group[0])
		}
	}
	switch len(chosen) {
	case 0:
		return none, refuse("%s has no such cell. Its cells are:%s", s.Study, list(cells, all))
	case 1:
		result, _ := plan.Simulation(chosen[0], s.Replicate)
		return result, nil
	}
	return none, refuse("%s has several cells; choose one with --cell, or with -n, -k, --rho and -T:%s", s.Study, list(cells, chosen))
}

func agrees[T int | float64](wanted, value T) bool { return wanted == 0 || wanted == value }

func list(cells []configs.Cell, positions []int) string {
	const shown = 20
	var text strings.Builder
	for _, at := range positions[:min(shown, len(positions))] {
		c := cells[at].Simulation
		fmt.Fprintf(&text, "\n  --cell %d  %s", at, strings.TrimSpace(fmt.Sprintf("%s n=%d K=%d rho=%g T=%g", cells[at].Dataset, c.Nodes, c.Truth.K, c.Rho, c.End)))
	}
	if len(positions) > shown {
		fmt.Fprintf(&text, "\n  and %d more", len(positions)-shown)
	}
	return text.String()
}
