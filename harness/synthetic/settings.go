package synthetic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/internal/usage"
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

// Presets lists the settings that exist for any K.
func Presets() []string { return []string{"planted", "ladder-poisson", "ladder-hawkes"} }

// study returns the named study, or else the study of one cell that the other settings spell.
func (s Settings) study() (*configs.Study, error) {
	if s.Study != "" {
		if s.Preset != "" || s.Model != "" || s.Seed != nil {
			return nil, usage.Errorf("a study sets the preset, the model and the seed: leave those flags out, and use --replicate for other data")
		}
		return configs.Load(s.Study)
	}
	type mapping = map[string]any
	grid := mapping{"n": cmp.Or(s.Nodes, 200), "K": cmp.Or(s.K, 2), "rho": cmp.Or(s.Rho, 0.15), "T": cmp.Or(s.End, 200)}
	grid["dT"] = grid["T"] // the events do not depend on it
	truth := mapping{"preset": cmp.Or(s.Preset, "planted")}
	if s.Model != "" || s.Preset == "" {
		truth["model"] = cmp.Or(s.Model, model.InhomPoisson)
	}
	switch {
	case s.Preset == "" && truth["model"] == model.InhomPoisson && grid["K"] == 2:
		truth = mapping{"model": model.InhomPoisson, "step_length": 10, "baseline": [][][]float64{{{0.8, 0.4}, {0.6, 0.2}}, {{0.2, 0.7}, {0.4, 0.7}}}}
	case s.Model == model.DCHawkes: // every pair has events, so each has fewer
		grid["rho"], truth["scale"], truth["effect_spread"] = cmp.Or(s.Rho, 1), 0.05, 0.5
	}
	text, err := yaml.Marshal(mapping{
		"name": "simulate", "seed": *cmp.Or(s.Seed, new(uint64(1))), "replicates": 1,
		"grid": grid, "truth": truth, "estimators": []string{"incremental"},
	})
	if err != nil {
		return nil, err
	}
	study, err := configs.Parse("simulate", text)
	if fault, ok := errors.AsType[*events.InputError](err); ok {
		return nil, usage.Errorf("%s", fault.Cause) // the user has seen no file
	}
	return study, err
}

// simulation returns the settings of exactly the replicate that a run of the study draws.
func (s Settings) simulation(ctx context.Context) (none simulate.Settings, err error) {
	if s.Replicate < 0 {
		return none, usage.Errorf("--replicate counts from 0, got %d", s.Replicate)
	}
	if s.Study == "" && s.Cell != nil {
		return none, usage.Errorf("--cell needs a study")
	}
	study, err := s.study()
	if err != nil {
		return none, err
	}
	if study.NeedsData() {
		return none, usage.Errorf("%s reads event files, so it has nothing to simulate", s.Study)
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
		return none, usage.Errorf("%s has no such cell. Its cells are:%s", s.Study, list(cells, all))
	case 1:
		result, _ := plan.Simulation(chosen[0], s.Replicate)
		return result, nil
	}
	return none, usage.Errorf("%s has several cells; choose one with --cell, or with -n, -k, --rho and -T:%s", s.Study, list(cells, chosen))
}

func agrees[T int | float64](wanted, value T) bool { return wanted == 0 || wanted == value }

func list(cells []configs.Cell, positions []int) string {
	const shown = 20
	var text strings.Builder
	for _, at := range positions[:min(shown, len(positions))] {
		fmt.Fprintf(&text, "\n  --cell %d  %s", at, cells[at].ID)
	}
	if len(positions) > shown {
		fmt.Fprintf(&text, "\n  and %d more", len(positions)-shown)
	}
	return text.String()
}
