package synthetic

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

// Settings say which data set to draw. The zero value is the paper's default setting.
type Settings struct {
	// Study, if set, is a YAML file or a built-in study, and the data set is one
	// of its replicates. Cell, Nodes, K, Rho and End then choose among its cells.
	Study string
	// Loaded, if set, is that study, loaded and perhaps changed by the caller.
	Loaded *configs.Study
	// Fit, if set, is the folder of a fit to draw from, over the time from 0 to End or else over
	// its own span. With Continue that length of time follows the fit's end, and its past excites it.
	Fit      string
	Continue bool
	// Log, if set, gets a line for each thing to beware of in that fit.
	Log io.Writer
	// Cell is the cell's position in the study, from 0, or nil.
	Cell      *int
	Replicate int

	// Nodes, K, Rho and End are n, K, rho and T; 0 means the default.
	Nodes, K int
	Rho, End float64
	// Preset is one of [Presets], and Model is the model of the planted one.
	Preset string
	Model  model.Kind
	// Bipartite makes Receivers of the nodes receive only, in ReceiverK
	// communities, and the others send only. 0 means half of the nodes, and K.
	Bipartite            bool
	Receivers, ReceiverK int
	// Seed draws the data if there is no study; nil means 1.
	Seed *uint64

	// Force lets [WriteFolder] replace files that it did not write. Replay says
	// that the folder is that of "netpp replay", and not of "netpp simulate".
	Force, Replay bool
}

// Presets lists the settings that exist for any K.
func Presets() []string { return configs.Presets() }

// fromFlags returns the simulation that the settings spell. A study with the same values draws the same events.
func (s Settings) fromFlags() (sim simulate.Settings, err error) {
	sim = simulate.Settings{Nodes: cmp.Or(s.Nodes, 200), Rho: cmp.Or(s.Rho, 0.15), End: cmp.Or(s.End, 200)}
	if s.Preset == "" {
		s.Model = cmp.Or(s.Model, model.InhomPoisson)
	}
	if s.K = cmp.Or(s.K, 2); s.Bipartite {
		sim.Receivers, s.ReceiverK = cmp.Or(s.Receivers, sim.Nodes/2), cmp.Or(s.ReceiverK, s.K)
	}
	if sim.Truth, err = configs.Preset(cmp.Or(s.Preset, "planted"), s.Model, s.K, s.ReceiverK); err != nil {
		return sim, err
	}
	switch {
	case s.Preset == "" && s.Model == model.InhomPoisson && s.K == 2 && !s.Bipartite: // the paper's default setting
		sim.Truth.Baseline = []float64{0.8, 0.4, 0.6, 0.2, 0.2, 0.7, 0.4, 0.7}
	case s.Model.Parts().AllPairs: // every pair has events, so each has fewer
		sim.Rho, sim.EffectSpread = cmp.Or(s.Rho, 1), 0.5
		floats.Scale(0.05, sim.Truth.Baseline)
	}
	if err := sim.Check(); err != nil {
		return sim, usage.Errorf("%v", err)
	}
	if expected := sim.Events(); !(expected <= configs.MaxEvents) {
		return sim, usage.Errorf("a data set can have at most %d events, but -n and -T give about %s", int64(configs.MaxEvents), usage.Count(expected))
	}
	sim.Seed = trial.Seed(*cmp.Or(s.Seed, new(uint64(1))), &sim, s.Replicate)
	return sim, nil
}

// simulation returns the settings of exactly the replicate that a run of the study draws.
func (s Settings) simulation() (none simulate.Settings, err error) {
	switch {
	case s.Replicate < 0:
		return none, usage.Errorf("--replicate counts from 0, got %d", s.Replicate)
	case s.Continue:
		return none, usage.Errorf("--continue needs the folder of a fit")
	case s.Study == "" && s.Cell != nil:
		return none, usage.Errorf("--cell needs a study")
	case !s.Bipartite && (s.Receivers != 0 || s.ReceiverK != 0):
		return none, usage.Errorf("--receivers and --receiver-communities need --bipartite")
	case s.Study == "":
		return s.fromFlags()
	case s.Preset != "" || s.Model != "" || s.Seed != nil || s.Bipartite:
		return none, usage.Errorf("a study sets the preset, the model, the sides and the seed: leave those flags out, and use --replicate for other data")
	}
	study := s.Loaded
	if study == nil {
		if study, err = configs.Load(s.Study); err != nil {
			return none, err
		}
	}
	if study.NeedsData() {
		return none, usage.Errorf("%s reads event files, so it has nothing to simulate", s.Study)
	}
	cells := study.Cells()
	var all, chosen []int // the first of each run of cells that share their events
	for at, cell := range cells {
		c, first := cell.Simulation, at == 0 || cell.Simulation != cells[at-1].Simulation
		if first {
			all = append(all, at)
		}
		if (s.Cell == nil && first || s.Cell != nil && *s.Cell == at) &&
			agrees(s.Nodes, c.Nodes) && agrees(s.K, cell.K) && agrees(s.Rho, c.Rho) && agrees(s.End, c.End) {
			chosen = append(chosen, at)
		}
	}
	switch len(chosen) {
	case 0:
		return none, usage.Errorf("%s has no such cell. Its cells are:%s", s.Study, list(cells, all))
	case 1:
		result := *cells[chosen[0]].Simulation
		result.Seed = trial.Seed(study.Seed(), &result, s.Replicate)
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
