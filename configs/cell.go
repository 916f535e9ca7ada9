package configs

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/simulate"
)

// Cell is one point of a study's grid.
type Cell struct {
	// ID names the cell in its study. It stays the same as the study grows.
	ID string
	// Dataset is the name of the data file or scenario, or empty.
	Dataset string
	K       int
	DT      float64
	// One of Simulation and Data is set. The simulation has no seed yet. Cells
	// that differ in dT alone are consecutive, and share the pointer.
	Simulation *simulate.Settings
	Data       *Data

	part *part
}

// part holds what the cells of one scenario or data file have in common.
type part struct {
	replicates int
	labels     []string // of its estimators; nil for all
	skipped    []string // costly scores
}

// Wants reports whether the study records a column of scores, where it applies, in this cell.
func (c *Cell) Wants(score string) bool {
	return slices.Contains(scores, score) && !slices.Contains(c.part.skipped, score)
}

func (p *part) runs(label string) bool { return p.labels == nil || slices.Contains(p.labels, label) }

// or returns the first list that was given.
func or[T any](lists ...[]T) []T {
	for _, list := range lists {
		if list != nil {
			return list
		}
	}
	return nil
}

// over returns the grid with its missing axes taken from another.
func (g grid) over(other grid) grid {
	return grid{or(g.N, other.N), or(g.K, other.K), or(g.Rho, other.Rho), or(g.T, other.T), or(g.DT, other.DT)}
}

// expand fills in the study's cells.
func (s *Study) expand() error {
	doc, src := &s.doc, s.source
	switch {
	case doc.Data != nil && (doc.Truth != nil || doc.Scenarios != nil):
		return src.at("data", "a study has either data, or a truth to simulate, but not both")
	case doc.Data == nil && doc.Truth == nil && doc.Scenarios == nil:
		return src.at("", "the study needs a truth to simulate, or data")
	case doc.Data == nil && doc.Scenarios == nil:
		return s.addScenario(scenario{}, "")
	}
	for i, sc := range doc.Scenarios {
		if err := s.addScenario(sc, join("scenarios", i)); err != nil {
			return err
		}
	}
	for i := range doc.Data {
		if err := s.addData(&doc.Data[i], join("data", i)); err != nil {
			return err
		}
	}
	return nil
}

// addPart makes room for the cells of a scenario or data file.
func (s *Study) addPart(sc scenario, path string, axes ...int) (*part, error) {
	if slices.Contains(s.datasets, sc.Name) {
		return nil, s.source.at(join(path, "name"), "the name %q is used twice: give each its own", sc.Name)
	}
	s.datasets = append(s.datasets, sc.Name)
	cells := 1.0
	for _, count := range axes {
		cells *= float64(count)
	}
	if cells += float64(len(s.cells)); cells > maxCells || cells*float64(len(s.estimators)) > maxPairings {
		return nil, s.source.at(join(path, "grid"), "a study can have at most %d cells and %d cells × estimators, got %.0f cells and %d estimators",
			maxCells, maxPairings, cells, len(s.estimators))
	}
	p := &part{replicates: cmp.Or(sc.Replicates, s.Replicates()), labels: sc.Estimators}
	wanted := or(sc.Scores, s.doc.Scores, costlyScores)
	for _, score := range costlyScores {
		if !slices.Contains(wanted, score) {
			p.skipped = append(p.skipped, score)
		}
	}
	return p, s.checkLabels(join(path, "estimators"), sc.Estimators...)
}

func (s *Study) addScenario(sc scenario, path string) error {
	truthPath := join(path, "truth")
	if sc.Truth == nil {
		if sc.Truth, truthPath = s.doc.Truth, "truth"; sc.Truth == nil {
			return s.source.at(path, "scenario %q needs a truth, since the study has none", sc.Name)
		}
	}
	t, err := sc.Truth.complete(s.source, truthPath)
	if err != nil {
		return err
	}
	defaults := grid{Rho: []float64{1}, DT: []float64{1}}
	if t.Baseline != nil {
		defaults.K = []int{len(t.Baseline)}
	}
	g := sc.Grid.over(s.doc.Grid).over(defaults)
	if missing := slices.Index([]int{len(g.N), len(g.K), len(g.T)}, 0); missing >= 0 {
		return s.source.at(join(path, "grid"), "the grid needs %s", []string{"n", "K", "T"}[missing])
	}
	p, err := s.addPart(sc, path, len(g.N), len(g.K), len(g.Rho), len(g.T), len(g.DT))
	if err != nil {
		return err
	}
	s.truths = append(s.truths, t)
	byK := make([]simulate.Settings, len(g.K))
	for i, K := range g.K {
		byK[i] = simulate.Settings{Undirected: t.Undirected, EffectSpread: t.EffectSpread, SwitchShare: t.Switch.Share}
		if byK[i].Truth, err = t.params(s.source, truthPath, K); err != nil {
			return err
		}
	}
	for at := range len(g.N) * len(g.K) * len(g.Rho) * len(g.T) {
		next := func(count int) int {
			i := at % count
			at /= count
			return i
		}
		T, rho := g.T[next(len(g.T))], g.Rho[next(len(g.Rho))]
		settings := byK[next(len(g.K))]
		settings.Nodes, settings.Rho, settings.End = g.N[at], rho, T
		if t.Switch.Share > 0 {
			settings.SwitchTime = cmp.Or(t.Switch.At, T/2)
		}
		if err := s.checkSimulation(&settings, slices.Min(g.DT), path, truthPath); err != nil {
			return err
		}
		id := fmt.Sprintf("n=%d K=%d rho=%g T=%g", settings.Nodes, settings.Truth.K, rho, T)
		s.addCells(Cell{ID: id, Dataset: sc.Name, K: settings.Truth.K, Simulation: &settings, part: p}, g.DT)
	}
	return nil
}

func (s *Study) checkSimulation(settings *simulate.Settings, dT float64, path, truthPath string) error {
	axis := func(key string) string {
		if own := join(join(path, "grid"), key); s.source.lines[own] > 0 {
			return own
		}
		return join("grid", key)
	}
	if settings.Truth.K > settings.Nodes {
		return s.source.at(axis("K"), "K must be at most n = %d, got %d", settings.Nodes, settings.Truth.K)
	}
	if err := settings.Check(); err != nil {
		return s.source.at(truthPath, "%v", err)
	}
	if windows := settings.End / dT; windows > events.MaxWindows {
		return s.source.at(axis("dT"), "T / dT must be at most %d windows, got %s", events.MaxWindows, usage.Count(windows))
	}
	if expected := settings.Events(); !(expected <= MaxEvents) {
		return s.source.at(axis("T"), "a replicate can have at most %d events, but n = %d and T = %g give about %s",
			int64(MaxEvents), settings.Nodes, settings.End, usage.Count(expected))
	}
	return nil
}

func (s *Study) addCells(c Cell, windows []float64) {
	group := c.ID
	for _, c.DT = range windows {
		if c.ID = fmt.Sprintf("%s dT=%g", group, c.DT); c.Dataset != "" {
			c.ID = c.Dataset + " " + c.ID
		}
		s.cells = append(s.cells, c)
	}
}

func (s *Study) addData(data *Data, path string) error {
	src, g := s.source, grid{K: data.K, DT: data.DT}.over(s.doc.Grid)
	if data.Name == "" {
		data.Name = stem(data.File)
	}
	if len(data.Columns) == 1 {
		data.Columns = strings.Split(data.Columns[0], ",")
	}
	split := data.TrainShare > 0 || data.TestFrom != ""
	switch {
	case g.N != nil || g.Rho != nil || g.T != nil:
		return src.at("grid", "the files set n, rho and T, so the grid of a study on data has only K and dT")
	case g.K == nil || g.DT == nil:
		return src.at(path, "%q needs K and dT, here or in the grid", data.Name)
	case data.Columns != nil && len(data.Columns) != 3:
		return src.at(join(path, "columns"), "columns must list the sender, the receiver and the time, got %d names", len(data.Columns))
	case data.TrainShare > 0 && data.TestFrom != "":
		return src.at(join(path, "test_from"), "give train_share or test_from, not both")
	case data.Horizon > 0 && !split:
		return src.at(join(path, "horizon"), "rolling forecasts need a test period: give train_share or test_from")
	}
	p, err := s.addPart(scenario{Name: data.Name}, path, len(g.K), len(g.DT))
	if err != nil {
		return err
	}
	for _, K := range g.K {
		s.addCells(Cell{ID: fmt.Sprintf("K=%d", K), Dataset: data.Name, K: K, Data: data, part: p}, g.DT)
	}
	return nil
}

// stem returns a file's name without its extensions, if that makes a valid name.
func stem(path string) string {
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	if name := strings.TrimSuffix(base, filepath.Ext(base)); patterns["name"].MatchString(name) {
		return strings.ToValidUTF8(name, "?")
	}
	return "unnamed"
}
