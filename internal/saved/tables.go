package saved

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// The files that every folder of a fit has, also one without a [File].
const (
	summaryFile     = "fit.json"
	membershipsFile = "memberships.csv"
)

// summary is what is needed of fit.json.
type summary struct {
	Model                              model.Kind
	Undirected                         bool
	K, Steps, Pairs                    int
	Events                             int64
	T                                  float64
	StepLength                         float64 `json:"step_length"`
	Proportions                        []float64
	Baseline, Excitation, Decay, Reply numbers
	Labels                             map[string]int
	// The tables alone do not hold a fit that has one of these.
	Density   float64
	ReceiverK int `json:"receiver_K"`
}

// numbers reads a number, or lists of them at any depth, as one flat list.
type numbers []float64

// UnmarshalJSON implements json.Unmarshaler.
func (n *numbers) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if data[0] != '[' {
		*n = append(*n, 0)
		return json.Unmarshal(data, &(*n)[len(*n)-1])
	}
	var lists []numbers
	err := json.Unmarshal(data, &lists)
	*n = slices.Concat(lists...)
	return err
}

func readSummary(dir string) (*summary, error) {
	content, err := os.ReadFile(filepath.Join(dir, summaryFile))
	if err != nil {
		return nil, err
	}
	var s summary
	if err := json.Unmarshal(content, &s); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", summaryFile, err)
	}
	if s.Model == "" || len(s.Baseline) == 0 {
		return nil, fmt.Errorf("%s has communities but no rates: fit with a method that has a model, such as batch", summaryFile)
	}
	return &s, nil
}

// checkSummary makes sure that the fit which a person reads in fit.json is the saved one. An edit
// of that file, or a later fit by a build that saves no state, would otherwise be passed over in silence.
func (f *Fit) checkSummary(dir string) error {
	s, err := readSummary(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	e := f.Estimate
	values := slices.Concat(e.Baseline, e.Excitation, []float64{e.Decay})
	for _, rung := range e.Ladder {
		values = append(values, rung.Decay, rung.Self, rung.Reply)
	}
	slices.Sort(values)
	foreign := func(value float64) bool {
		_, found := slices.BinarySearch(values, value)
		return !found
	}
	if s.Model != e.Kind || s.Events != f.Events || slices.ContainsFunc(slices.Concat(s.Baseline, s.Excitation, s.Decay, s.Reply), foreign) {
		return fmt.Errorf("it holds another fit than %s, which was edited or replaced; fit again, or delete %s to go by the tables alone", summaryFile, File)
	}
	return nil
}

// readTables makes what it can of a folder that has the estimate, but not the pairs or their history.
func readTables(dir string) (*Fit, error) {
	s, err := readSummary(dir)
	if err != nil {
		return nil, err
	}
	parts := s.Model.Parts()
	if s.Density > 0 || s.ReceiverK > 0 || parts.NodeExcitation {
		return nil, fmt.Errorf("its %s is missing: fit again", File)
	}
	e := &model.Estimate{Params: model.Params{
		Spec: model.Spec{Kind: s.Model, K: s.K, Steps: s.Steps, StepLength: s.StepLength}, Proportions: s.Proportions, Baseline: s.Baseline,
	}}
	if err := e.Spec.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", summaryFile, err)
	}
	switch {
	case parts.BlockExcitation && len(s.Decay) == 1:
		e.Excitation, e.Decay = s.Excitation, s.Decay[0]
	case len(s.Excitation) != len(s.Decay) || s.Reply != nil && len(s.Reply) != len(s.Decay):
		return nil, fmt.Errorf("%s must have as many values of excitation and reply as of decay", summaryFile)
	case parts.SharedExcitation:
		replies := slices.Concat(s.Reply, make(numbers, len(s.Decay))) // an undirected fit has none
		for r, decay := range s.Decay {
			e.Ladder = append(e.Ladder, model.Rung{Decay: decay, Self: s.Excitation[r], Reply: replies[r]})
		}
	}
	f := &Fit{Estimate: e, End: s.T, Events: s.Events}
	if err := f.readMemberships(filepath.Join(dir, membershipsFile)); err != nil {
		return nil, err
	}
	f.restoreNames(s.Labels)
	f.Network = &events.Network{Nodes: len(f.Names), Undirected: s.Undirected}
	if len(e.Rungs()) > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("%s has no %s, and so lacks the history of its events: a forecast takes each pair's past "+
			"to be what the model expects, and not what happened. Fit again to save it", dir, File))
	}
	if !parts.AllPairs {
		all := float64(len(f.Names)) * float64(len(f.Names)-1)
		if s.Undirected {
			all /= 2
		}
		e.Density = min(float64(max(s.Pairs, 1))/all, 1)
		f.Notes = append(f.Notes, fmt.Sprintf("%s has no %s, and so lacks the history of which %d pairs can have events: each pair of nodes "+
			"is taken to be one of them with probability %.3g. Fit again to save them", dir, File, s.Pairs, e.Density))
	}
	f.Checksum = checksum(f)
	return f, nil
}

func (f *Fit) readMemberships(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		return fmt.Errorf("%s: %w", membershipsFile, err)
	} else if len(rows) == 0 {
		return fmt.Errorf("%s is empty", membershipsFile)
	}
	e := f.Estimate
	var names []string
	targets := slices.Repeat([]*[]float64{&e.Membership}, e.K)
	for k := range e.K {
		names = append(names, fmt.Sprintf("probability_%d", k))
	}
	if e.Kind.Parts().NodeEffects {
		names, targets = append(names, "out", "in"), append(targets, &e.Out, &e.In)
	}
	for r, row := range rows[1:] {
		f.Names = append(f.Names, row[0])
		for at, name := range names {
			column := slices.Index(rows[0], name)
			if column < 0 {
				return fmt.Errorf("%s has no column %s", membershipsFile, name)
			}
			value, err := strconv.ParseFloat(row[column], 64)
			if err != nil {
				return fmt.Errorf("%s, row %d: %s must be a number, got %.40q", membershipsFile, r+2, name, row[column])
			}
			*targets[at] = append(*targets[at], value)
		}
	}
	return nil
}

// restoreNames takes off the apostrophe that keeps a spreadsheet from running a name. The labels have the true names.
func (f *Fit) restoreNames(labels map[string]int) {
	used := map[string]bool{}
	for _, name := range f.Names {
		used[name] = !strings.HasPrefix(name, "'")
	}
	for i, name := range f.Names {
		bare := strings.TrimPrefix(name, "'")
		if _, known := labels[bare]; known && !used[bare] && strings.IndexAny(strings.TrimSpace(strings.TrimLeft(bare, "'")), "=+-@") == 0 {
			f.Names[i], used[bare] = bare, true
		}
	}
}
