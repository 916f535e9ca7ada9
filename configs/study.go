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
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results"
)

// Study is a checked study.
type Study struct {
	doc    document
	source *source

	cells      []Cell
	estimators []Estimator
	labels     []string // of the estimators as written
	datasets   []string // the names of the scenarios or data files; one empty name for a plain simulation
	axes       []results.Axis
	variants   []*variant          // of the truths and the estimators
	adopted    map[*variant]string // see Resuming

	notes []string

	// These serve the checks as the study is expanded.
	ids   map[string]bool // of the cells
	used  map[string]bool // the paths of the axes and of the keys of the truth that some cell has
	rates int             // in all truths
}

// Name returns the study's name.
func (s *Study) Name() string { return s.doc.Name }

// Title returns the study's title, or "".
func (s *Study) Title() string { return s.doc.Title }

// Description returns what the study is about, or "".
func (s *Study) Description() string { return s.doc.Description }

// Seed returns the study's seed.
func (s *Study) Seed() uint64 { return *s.doc.Seed }

// Replicates returns the study's number of replicates. See also [Study.Runs].
func (s *Study) Replicates() int { return s.doc.Replicates }

// Runs returns how many replicates an estimator has in a cell, given their
// positions. It is 0 where a scenario leaves the estimator out.
func (s *Study) Runs(cell, estimator int) int {
	p, e := s.cells[cell].part, &s.estimators[estimator]
	if !p.runs(e.Label) {
		return 0
	}
	return min(p.replicates, cmp.Or(e.Replicates, maxReplicates))
}

// Reduced reports whether the study comes from [Study.Quick].
func (s *Study) Reduced() bool { return s.doc.Reduced }

// NeedsData reports whether the study reads event files.
func (s *Study) NeedsData() bool { return s.doc.Data != nil }

// Cells returns the cells, in the order of the results.
func (s *Study) Cells() []Cell { return s.cells }

// Estimators returns the estimators, in the order of the results.
func (s *Study) Estimators() []Estimator { return s.estimators }

// Fault returns an input error that points at a key of the estimator at a position.
func (s *Study) Fault(estimator int, key string, cause error) error {
	return s.source.at(join(s.estimators[estimator].path, key), "%v", cause)
}

// Checkpoints says when traces are recorded, unless a scenario says otherwise. Its Count is 0 if they are not.
func (s *Study) Checkpoints() Checkpoints { return s.doc.Checkpoints }

// Scores returns the scores that the study names under scores, its scenarios included.
func (s *Study) Scores() []string {
	named := slices.Clone(s.doc.Scores)
	for _, sc := range s.doc.Scenarios {
		named = append(named, sc.Scores...)
	}
	return slices.Compact(slices.Sorted(slices.Values(named)))
}

// Figures returns the figures that the study declares.
func (s *Study) Figures() []Figure { return s.doc.Figures }

// Tables returns the tables that the study declares.
func (s *Study) Tables() []Table { return s.doc.Tables }

// YAML returns the study as text that parses back to it from any folder.
func (s *Study) YAML() string { return render(encode(reflect.ValueOf(s.doc))) }

// SetReplicates gives every cell and estimator the same number of replicates.
func (s *Study) SetReplicates(replicates int) error {
	if replicates < 1 || replicates > maxReplicates {
		return &events.InputError{Cause: fmt.Sprintf("replicates must be from 1 to %d, got %d", maxReplicates, replicates)}
	}
	return s.become(s.doc.withReplicates(replicates, func(int) int { return 0 }))
}

// Quick returns the reduced version that the study declares under quick. By
// default that has at most two replicates.
func (s *Study) Quick() *Study {
	reduced, err := s.reduce()
	if err != nil {
		panic(err) // accept has made this same call
	}
	return reduced
}

// Add appends an estimator of the caller's own, with method "custom". If the
// YAML declares a custom estimator with that label, Add gives it its code. A
// scenario that lists its estimators runs only those.
func (s *Study) Add(label string, factory Factory) error {
	if name := patterns["name"]; !name.MatchString(label) || strings.ToValidUTF8(label, "") != label || factory == nil {
		return &events.InputError{Cause: fmt.Sprintf("an estimator needs a factory and a label of %s, got %q", name.wanted, label)}
	}
	doc := s.doc
	doc.Estimators = slices.Clone(doc.Estimators)
	if at := slices.Index(s.labels, label); at >= 0 && doc.Estimators[at].Method == "custom" && doc.Estimators[at].New == nil {
		doc.Estimators[at].New = factory
	} else {
		doc.Estimators = append(doc.Estimators, Estimator{Method: "custom", Label: label, New: factory, Settings: new(method.Custom)})
	}
	return s.become(doc)
}

// become changes the study to a document, if that is valid.
func (s *Study) become(doc document) error {
	changed, err := accept(doc, s.source)
	if err == nil {
		*s = *changed
	}
	return err
}

// accept resolves a document, and checks that its reduced version is valid too.
func accept(doc document, src *source) (*Study, error) {
	s, err := resolve(doc, src)
	if err != nil {
		return nil, err
	}
	if _, err := s.reduce(); err != nil {
		return nil, err
	}
	return s, nil
}
