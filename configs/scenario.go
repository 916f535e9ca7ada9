package configs

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/saved"
	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/simulate"
)

// expansion makes the cells of one scenario.
type expansion struct {
	*Study
	grid      grid
	base      truth
	truthPath string
	// src lays a fault in a swept key of the truth at its axis.
	src  *source
	part *part
	fit  *saved.Fit // nil unless the truth names one

	truths map[string]*sweptTruth // by the name of the variant
}

// sweptTruth is the truth at one combination of its axes.
type sweptTruth struct {
	truth
	variant *variant
	byK     map[int]model.Params
	byT     map[float64]simulate.Settings // of a fit, for which each takes a forecast
}

func sweepsTruth(a *axis) bool { return strings.HasPrefix(a.key, "truth.") }

func (s *Study) addScenario(sc scenario, path string) (err error) {
	x := expansion{Study: s, truthPath: join(path, "truth"), truths: map[string]*sweptTruth{}}
	if sc.Truth == nil {
		if sc.Truth, x.truthPath = s.doc.Truth, "truth"; sc.Truth == nil {
			return s.source.at(path, "scenario %q needs a truth, since the study has none", sc.Name)
		}
	}
	defaults := grid{numbers("rho", "grid", 1), numbers("dT", "grid", 1)}
	if sc.Truth.Baseline != nil {
		defaults = append(defaults, numbers("K", "grid", len(sc.Truth.Baseline)))
	}
	if x.base, x.grid = *sc.Truth, sc.Grid.over(s.doc.Grid); x.base.Fit == "" {
		x.grid = x.grid.over(defaults)
	} else if err := x.readFit(sc.Grid); err != nil {
		return err
	}
	if err := x.checkAxes(path); err != nil {
		return err
	}
	if x.part, err = s.addPart(sc, path, x.grid); err != nil {
		return err
	}
	if sc.Name != "" {
		x.part.subject = join("scenarios", sc.Name)
	}
	simulations := make([]*simulate.Settings, int(x.grid.size()))
	for number := range simulations {
		cell, err := x.cell(number)
		if err != nil {
			return err
		}
		if number%len(x.grid.find("dT").values) > 0 {
			cell.Simulation = simulations[number-1]
		}
		simulations[number], cell.Dataset = cell.Simulation, sc.Name
		cell.ID = cell.id(cell.truth.name)
		s.addCell(cell)
	}
	idle := x.grid.idle(func(a, b int) bool { return reflect.DeepEqual(simulations[a], simulations[b]) }, sweepsTruth)
	if idle != nil {
		return s.source.at(idle.path, "the axis %s has no effect: all its values give the same data", idle.name())
	}
	return nil
}

// checkAxes makes the checks that need no values, and notes which keys are in force.
func (x *expansion) checkAxes(path string) error {
	x.src = x.source.moving(map[string]string{})
	for _, key := range []string{"n", "K", "T"} {
		if x.grid.find(key) == nil && x.fit == nil {
			return x.src.at(join(path, "grid"), "the grid needs %s", key)
		}
	}
	for _, a := range x.grid {
		if key, swept := strings.CutPrefix(a.key, "truth."); swept {
			x.src.moved[join(x.truthPath, key)] = a.path
		}
		for i, v := range a.values {
			if a.key != "dT" && v.formula != nil && slices.Contains(v.formula.names, "dT") {
				return x.src.at(join(a.path, i), "%s cannot depend on dT, since every dT sees the same events", a.name())
			}
		}
	}
	for _, field := range setting.Fields(reflect.ValueOf(x.base)) {
		if a := x.grid.find("truth." + field.Key); a == nil || a.key != "truth."+field.Key {
			x.used[join(x.truthPath, field.Key)] = true
		}
	}
	return nil
}

// cell works out one combination of the grid.
func (x *expansion) cell(number int) (Cell, error) {
	p := point{Truth: x.base}
	values, err := x.grid.set(&p, number, map[string]float64{}, x.src)
	if err != nil {
		return Cell{}, err
	}
	name, axes := x.grid.describe(values, results.TruthPrefix, sweepsTruth)
	t, err := x.truthAt(name, p)
	var sim *simulate.Settings
	if err == nil {
		sim, err = x.simulation(t, p)
	}
	if err != nil {
		if name != "" {
			err = fmt.Errorf("%w (where %s)", err, name)
		}
		return Cell{}, err
	}
	return Cell{K: cmp.Or(sim.Truth.SenderK, sim.Truth.K), DT: p.DT, Simulation: sim, Axes: axes, part: x.part, truth: t.variant}, nil
}

func (x *expansion) simulation(t *sweptTruth, p point) (sim *simulate.Settings, err error) {
	if x.fit != nil {
		if sim, err = x.drawFromFit(t, p); err != nil {
			return nil, err
		}
	} else {
		sim = &simulate.Settings{Truth: t.byK[p.K], Nodes: p.N, Rho: p.Rho, End: p.T, Undirected: t.Undirected, EffectSpread: t.EffectSpread}
	}
	if t.Bipartite {
		sim.Receivers = cmp.Or(t.Receivers, p.N/2)
	}
	if t.Switch.Share > 0 {
		sim.SwitchShare, sim.SwitchTime = t.Switch.Share, cmp.Or(t.Switch.At, p.T/2)
	}
	return sim, x.checkSimulation(sim, p.DT)
}

// truthAt completes the truth of a point, once for all the cells that share it.
func (x *expansion) truthAt(name string, p point) (*sweptTruth, error) {
	t := x.truths[name]
	if t == nil {
		completed, err := p.Truth.complete(x.src, x.truthPath)
		if err != nil {
			return nil, err
		}
		t = &sweptTruth{completed, &variant{join(x.part.subject, "truth"), name, flatten(completed)}, map[int]model.Params{}, map[float64]simulate.Settings{}}
		if x.fit != nil { // its content matters, and not its place
			t.variant.settings["fit"] = "checksum " + x.fit.Checksum
		}
		x.truths[name], x.variants = t, append(x.variants, t.variant)
	}
	if _, done := t.byK[p.K]; done || x.fit != nil {
		return t, nil
	}
	params, err := t.params(x.src, x.truthPath, p.K)
	if t.byK[p.K], x.rates = params, x.rates+len(params.Baseline); err == nil && x.rates > maxRates {
		err = x.src.at("grid", "the truths of a study can have at most %d baseline rates in all, and these have at least %d", maxRates, x.rates)
	}
	return t, err
}

func (x *expansion) checkSimulation(settings *simulate.Settings, dT float64) error {
	axis := func(key string) string { return x.grid.find(key).path }
	if settings.Truth.K > settings.Nodes && x.fit == nil {
		return x.src.at(axis("K"), "K must be at most n = %d, got %d", settings.Nodes, settings.Truth.K)
	}
	if err := settings.Check(); err != nil {
		return x.src.at(x.truthPath, "%v", err)
	}
	if windows := settings.End / dT; windows > events.MaxWindows {
		return x.src.at(axis("dT"), "T / dT must be at most %d windows, got %s", events.MaxWindows, usage.Count(windows))
	}
	if expected := settings.Events(); !(expected <= MaxEvents) {
		return x.src.at(axis("T"), "a replicate can have at most %d events, but n = %d and T = %g give about %s",
			int64(MaxEvents), settings.Nodes, settings.End, usage.Count(expected))
	}
	return nil
}
