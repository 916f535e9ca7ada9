// Package configs reads studies: what data to draw or read, and which
// estimators to run on them.
//
// [Load] takes a YAML file or the name of a built-in study, checks every key
// and value, and expands the grid into cells. A fault is an
// *events.InputError with its file and line. A [Study] that exists is valid,
// and changes only through its methods; callers must not change the slices
// that they return.
package configs

import (
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/simulate"
)

// Study is a checked study.
type Study struct {
	doc        document
	cells      []Cell
	estimators []Estimator
}

// Cell is one point of a study's grid.
type Cell struct {
	// ID names the cell in its study. It stays the same as the study grows.
	ID string
	// Dataset is the name of the data file or scenario, or empty.
	Dataset string
	K       int
	DT      float64
	// One of Simulation and Data is set. The simulation has no seed yet. Cells
	// that differ in dT alone are consecutive.
	Simulation *simulate.Settings
	Data       *Data
}

// Estimator is one of a study's estimators.
type Estimator struct {
	// Label names the estimator in its study. It stays the same as the study grows.
	Label  string
	Method string
}

// Factory starts an estimator of the caller's own. It is called once for each
// run, from several goroutines at a time.
type Factory func(estimators.Problem) (estimators.Online, error)

// Data is an event file and how to read it.
type Data struct{ Name, File string }

// Figure declares a figure. It converts to results.Figure.
type Figure struct {
	Name, Title, Caption, Kind, X string
	Y                             []string
	Color, Facet, Band            string
	LogX, LogY                    bool
	Estimators                    []string
	Reference                     string
}

// Table declares a table. It converts to results.Table.
type Table struct {
	Name, Title, Caption, Score, Statistic string
	Published                              map[string]map[string]float64
}

// Builtin describes a study that comes with the program.
type Builtin struct {
	Name, Title string
	// Paper marks a study of the paper, and NeedsData one that reads event files.
	Paper, NeedsData bool
}

type document struct{}

// Builtins lists the built-in studies; the paper's come last, in its order.
func Builtins() []Builtin { return nil }

// Load reads a YAML file or, if there is no such file, the built-in study of that name.
func Load(string) (*Study, error) { return nil, nil }

// Parse reads a study from YAML. The name stands for the file in errors.
func Parse(string, []byte) (*Study, error) { return nil, nil }

// Name returns the study's name.
func (s *Study) Name() string { return "" }

// Title returns the study's title, or "".
func (s *Study) Title() string { return "" }

// Description returns what the study is about, or "".
func (s *Study) Description() string { return "" }

// Seed returns the study's seed.
func (s *Study) Seed() uint64 { return 0 }

// Replicates returns the study's number of replicates. See also [Study.Runs].
func (s *Study) Replicates() int { return 0 }

// Runs returns how many replicates an estimator has in a cell, given their
// positions. It is 0 where a scenario leaves the estimator out.
func (s *Study) Runs(cell, estimator int) int { return 0 }

// Reduced reports whether the study comes from [Study.Quick].
func (s *Study) Reduced() bool { return false }

// NeedsData reports whether the study reads event files.
func (s *Study) NeedsData() bool { return false }

// Cells returns the cells, in the order of the results.
func (s *Study) Cells() []Cell { return s.cells }

// Estimators returns the estimators, in the order of the results.
func (s *Study) Estimators() []Estimator { return s.estimators }

// YAML returns the study as text that parses back to it from any folder.
func (s *Study) YAML() string { return "" }

// Settings returns every setting that a run's results depend on, by name.
func (s *Study) Settings() map[string]string { return nil }

// SetReplicates gives every cell and estimator the same number of replicates.
func (s *Study) SetReplicates(int) error { return nil }

// Quick returns the reduced version of the study.
func (s *Study) Quick() *Study { return s }

// Add appends an estimator of the caller's own, with method "custom".
func (s *Study) Add(string, Factory) error { return nil }
