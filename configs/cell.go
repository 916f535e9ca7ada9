package configs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results"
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
	// Axes holds the values of the swept keys of the truth.
	Axes results.Axes

	part  *part
	truth *variant // nil on data
}

// id returns the ID of a simulated cell whose truth has the given name.
func (c *Cell) id(truth string) string {
	sim := c.Simulation
	parts := []string{c.Dataset, fmt.Sprintf("n=%d K=%d rho=%g T=%g", sim.Nodes, c.K, sim.Rho, sim.End), truth, fmt.Sprintf("dT=%g", c.DT)}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// numbers returns the axes that an estimator's expressions can read.
func (c *Cell) numbers() map[string]float64 {
	numbers := map[string]float64{"K": float64(c.K), "dT": c.DT}
	if sim := c.Simulation; sim != nil {
		numbers["n"], numbers["rho"], numbers["T"] = float64(sim.Nodes), sim.Rho, sim.End
	}
	for _, a := range c.Axes.List() {
		addNumber(numbers, strings.TrimPrefix(a.Name, results.TruthPrefix), a.Value)
	}
	return numbers
}

// part holds what the cells of one scenario or data file have in common.
type part struct {
	subject     string // the prefix of its stored settings
	replicates  int
	checkpoints Checkpoints
	labels      []string // of its estimators; nil for all
	skipped     []string // costly scores
}

// Checkpoints says when traces are recorded in this cell. Its Count is 0 if they are not.
func (c *Cell) Checkpoints() Checkpoints { return c.part.checkpoints }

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
func (s *Study) addPart(sc scenario, path string, g grid) (*part, error) {
	if slices.Contains(s.datasets, sc.Name) {
		return nil, s.source.at(join(path, "name"), "the name %q is used twice: give each its own", sc.Name)
	}
	s.datasets = append(s.datasets, sc.Name)
	for _, a := range g {
		s.used[a.path] = true
	}
	if cells := g.size() + float64(len(s.cells)); cells > maxCells || cells*float64(len(s.estimators)) > maxPairings {
		return nil, s.source.at(join(path, "grid"), "a study can have at most %d cells and %d cells × estimators, got %s cells and %d estimators",
			maxCells, maxPairings, usage.Count(cells), len(s.estimators))
	}
	p := &part{replicates: cmp.Or(sc.Replicates, s.Replicates()), labels: sc.Estimators, checkpoints: cmp.Or(sc.Checkpoints, s.doc.Checkpoints)}
	wanted := or(sc.Scores, s.doc.Scores, costlyScores)
	for _, score := range costlyScores {
		if !slices.Contains(wanted, score) {
			p.skipped = append(p.skipped, score)
		}
	}
	return p, s.checkLabels(join(path, "estimators"), sc.Estimators...)
}

// addCell adds a cell, unless expressions have led to it already.
func (s *Study) addCell(c Cell) {
	if !s.ids[c.ID] {
		s.cells, s.ids[c.ID] = append(s.cells, c), true
	}
}
