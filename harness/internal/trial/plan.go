// Package trial runs one replicate of a cell through its estimators, and
// scores them.
//
// [Prepare] reads what a study needs once. [Plan.Run] then draws a replicate's
// events, feeds them to every estimator and every dT, and returns the rows. It
// holds the events only if an estimator needs them all at once or they are few.
package trial

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/command"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/simulate"
)

// Plan is a study that is ready to run. Cells and estimators go by their
// positions in the study. Its methods are safe for concurrent use.
type Plan struct {
	// Workers is how many goroutines one fit may use. No row but its time depends on it.
	Workers int

	study      configs.Study
	groups     []*group // by cell
	datasets   []*dataset
	selections sync.Map       // of scores, by cell and estimator
	skipped    []string       // a warning for each optional data set that is missing
	scripts    map[int]string // the checksums of the files that a command names, by estimator
}

// group is a run of cells that differ in dT alone.
type group struct {
	cells []int
	seed  uint64
	data  *dataset // nil for a simulation
}

// Prepare reads and checks a study's data files. Those that are not beside the
// study are looked for in dataDir.
func Prepare(ctx context.Context, study *configs.Study, dataDir string) (*Plan, error) {
	study, skipped, err := withoutMissing(study, dataDir)
	if err != nil {
		return nil, err
	}
	p, cells := &Plan{study: *study, skipped: skipped, scripts: map[int]string{}}, study.Cells()
	for i := range study.Estimators() {
		if err := p.findCode(i); err != nil {
			return nil, err
		}
	}
	var g *group
	for c := range cells {
		cell := &cells[c]
		if c == 0 || cell.Simulation != cells[c-1].Simulation || cell.Data != cells[c-1].Data || cell.K != cells[c-1].K {
			if g, err = p.newGroup(ctx, cell, dataDir); err != nil {
				return nil, err
			}
		}
		if g.data != nil {
			if err := g.data.check(cell, study.Estimators()); err != nil {
				return nil, err
			}
		}
		g.cells, p.groups = append(g.cells, c), append(p.groups, g)
	}
	return p, nil
}

// findCode makes sure that an estimator of the user's own can be run.
func (p *Plan) findCode(estimator int) error {
	switch e := &p.study.Estimators()[estimator]; m := e.Settings.(type) {
	case *method.Custom:
		if m.New == nil {
			return usage.Errorf("estimator %q is Go code: run the study from the program that adds it, or take it out of the study", e.Label)
		}
	case *method.Command:
		sums, err := command.Checksums(m.Run, m.Folder)
		if err := cmp.Or(command.Check(m.Run, m.Folder), err); err != nil {
			return p.study.Fault(estimator, "run", err)
		}
		var files []string
		for _, name := range slices.Sorted(maps.Keys(sums)) {
			files = append(files, name+" with SHA-256 "+sums[name])
		}
		p.scripts[estimator] = cmp.Or(strings.Join(files, ", "), "none")
	}
	return nil
}

// Study returns the study that will run, which lacks the optional data sets that are missing.
func (p *Plan) Study() *configs.Study { return &p.study }

// Resume has the study go on in a folder with the given stored settings. It must come before any other call.
func (p *Plan) Resume(stored map[string]string) { p.study = *p.study.Resuming(stored) }

func (p *Plan) newGroup(ctx context.Context, cell *configs.Cell, dataDir string) (*group, error) {
	g := new(group)
	if cell.Simulation != nil {
		g.seed = simulationSeed(p.study.Seed(), cell.Simulation)
		return g, nil
	}
	if last := len(p.datasets) - 1; last < 0 || p.datasets[last].Data != cell.Data {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		data, err := readDataset(ctx, cell.Data, dataDir)
		if err != nil {
			return nil, err
		}
		p.datasets = append(p.datasets, data)
	}
	g.data = p.datasets[len(p.datasets)-1]
	g.seed = seed(p.study.Seed()).text(g.data.inputs[0].SHA256).done()
	return g, nil
}

// Manifest describes the study, its settings and its input files. It lacks the builds.
func (p *Plan) Manifest() results.Manifest {
	s := &p.study
	m := results.Manifest{
		Name: s.Name(), Title: s.Title(), Description: s.Description(), Replicates: s.Replicates(),
		Reduced: s.Reduced(), Study: s.YAML(), Settings: s.Settings(),
	}
	for _, figure := range s.Figures() {
		m.Figures = append(m.Figures, results.Figure(figure))
	}
	for _, table := range s.Tables() {
		m.Tables = append(m.Tables, results.Table(table))
	}
	_, ids := s.StoredIDs()
	for estimator, files := range p.scripts {
		m.Settings["files["+ids[estimator]+"]"] = files
	}
	for _, data := range p.datasets {
		m.Inputs = append(m.Inputs, data.inputs...)
		for key, sum := range data.sums {
			m.Settings["data."+data.Name+"."+key] = sum
		}
		m.TimeUnit = data.file.Clock.Unit()
	}
	if slices.ContainsFunc(p.datasets, func(d *dataset) bool { return d.file.Clock.Unit() != m.TimeUnit }) {
		m.TimeUnit = ""
	}
	return m
}

// Notes says what was taken, dropped and ignored in each data file, and what a saved fit lacks.
func (p *Plan) Notes() []string {
	notes := slices.Clone(p.study.Notes())
	for _, data := range p.datasets {
		for _, note := range data.file.Notes {
			notes = append(notes, data.Name+": "+note)
		}
	}
	return notes
}

// Groups returns the runs of consecutive cells that differ in dT alone, and so share their events.
func (p *Plan) Groups() [][]int {
	var groups [][]int
	for c, g := range p.groups {
		if g.cells[0] == c {
			groups = append(groups, slices.Clone(g.cells))
		}
	}
	return groups
}

// Key returns the key of an estimator's rows in a cell.
func (p *Plan) Key(cell, estimator int) results.Key {
	c, e := &p.study.Cells()[cell], &p.study.Estimators()[estimator]
	key := results.Key{
		Study: p.study.Name(), K: int64(c.K), DT: c.DT, Dataset: c.Dataset,
		Model: string(e.Spec(c).Kind), Estimator: e.Label, Method: e.Method, Axes: c.Axes.With(e.Axes),
	}
	if _, is := e.Settings.(*method.Command); is && e.Model == "" {
		key.Model = "" // the program is told the default model, but may fit none
	}
	if sim := c.Simulation; sim != nil {
		key.N, key.Rho, key.T = int64(sim.Nodes), new(sim.Rho), sim.End
	} else {
		file := p.groups[cell].data.file
		key.N, key.T = int64(file.Network.Nodes), file.End
	}
	return key
}

// Simulation returns the settings, with their seed, that draw a replicate's
// events and truth through simulate.New. A cell of real data has none.
func (p *Plan) Simulation(cell, replicate int) (simulate.Settings, bool) {
	sim := p.study.Cells()[cell].Simulation
	if sim == nil {
		return simulate.Settings{}, false
	}
	settings := *sim
	settings.Seed = p.groups[cell].replicateSeed(replicate)
	return settings, true
}
