package command

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

const (
	labelsFile     = "labels.csv"
	parametersFile = "parameters.json"
	// The limits keep a program's output from using up netpp's memory.
	maxFileBytes   = 512 << 20
	maxMemberships = 100_000_000 // nodes × communities
)

// parameters is parameters.json, with the keys of a fit's JSON. All are optional.
type parameters struct {
	FitSeconds  *float64   `json:"fit_seconds"`
	Model       model.Kind `json:"model"`
	Steps       int        `json:"steps"`
	StepLength  float64    `json:"step_length"`
	Proportions array      `json:"proportions"`
	Baseline    array      `json:"baseline"`
	Excitation  array      `json:"excitation"`
	Decay       array      `json:"decay"`
	Reply       array      `json:"reply"`
	Density     float64    `json:"density"`

	NodeExcitation map[string]array `json:"node_excitation"`
}

// readResult reads what the program left in dir, after a wall time of seconds.
func (job *Job) readResult(dir string, seconds float64) (*model.Estimate, float64, error) {
	content, err := readFile(dir, labelsFile)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("it wrote no %s in the folder that is its last argument", labelsFile)
	}
	if err != nil {
		return nil, 0, err
	}
	table, err := parseLabels(content, job.Log)
	if err != nil {
		return nil, 0, err
	}
	given := parameters{FitSeconds: &seconds} // the key, if it is there, overwrites seconds
	if content, err = readFile(dir, parametersFile); err == nil {
		err = json.Unmarshal(content, &given)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, 0, fmt.Errorf("%s: %w", parametersFile, err)
	}
	if seconds < 0 {
		return nil, 0, fmt.Errorf("%s: fit_seconds must be at least 0, got %g", parametersFile, seconds)
	}
	estimate, err := given.estimate(table, job.Spec, job.Log.Network)
	return estimate, seconds, err
}

func readFile(dir, name string) ([]byte, error) {
	path := filepath.Join(dir, name)
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > maxFileBytes) {
		return nil, fmt.Errorf("%s must be a regular file of at most %d bytes", name, maxFileBytes)
	}
	content, err := os.ReadFile(path)
	return bytes.TrimPrefix(content, []byte("\ufeff")), err
}

func (p *parameters) estimate(table *labelTable, asked model.Spec, network *events.Network) (*model.Estimate, error) {
	if network.Bipartite && p.Baseline.values != nil {
		return nil, fmt.Errorf("%s: on a two-sided network only labels are scored, so leave out the baseline", parametersFile)
	}
	labels, K, err := table.numbered(p.Baseline.rows())
	if err != nil {
		return nil, err
	}
	if len(labels) > maxMemberships/K {
		return nil, fmt.Errorf("%s: %d communities of %d nodes are too many to score", labelsFile, K, len(labels))
	}
	e := &model.Estimate{Membership: model.Certain(labels, K)}
	e.K, e.Proportions = K, make([]float64, K)
	for _, k := range labels {
		e.Proportions[k]++
	}
	floats.Scale(1/float64(len(labels)), e.Proportions)
	if p.Baseline.values == nil {
		return e, nil
	}
	e.Kind, e.StepLength = cmp.Or(p.Model, asked.Kind), cmp.Or(p.StepLength, asked.StepLength)
	if e.Kind.Parts().NodeEffects {
		e.Out, e.In = table.out, table.in
	}
	if err := cmp.Or(p.setRates(&e.Params, network), e.Check(len(labels))); err != nil {
		return nil, fmt.Errorf("%s: %w", parametersFile, err)
	}
	return e, nil
}

// setRates fills in the parameters of a model whose kind and K are set.
func (p *parameters) setRates(params *model.Params, network *events.Network) error {
	shape, parts := p.Baseline.shape, params.Kind.Parts()
	if len(shape) < 2 || len(shape) > 3 || shape[0] != shape[1] || len(p.Baseline.values) == 0 {
		return fmt.Errorf("baseline must be K × K, or K × K × steps, got the shape %v", shape)
	}
	params.Baseline, params.Steps = p.Baseline.values, cmp.Or(p.Steps, len(p.Baseline.values)/(params.K*params.K))
	if p.Proportions.values != nil {
		params.Proportions = p.Proportions.values
		if total := floats.Sum(params.Proportions); math.Abs(total-1) > 0.01 { // allows for printing few digits
			return fmt.Errorf("proportions must sum to 1, got %g", total)
		}
	}
	params.Density = p.Density
	if parts.NodeEffects && params.Out == nil {
		return fmt.Errorf("%s needs the columns out and in in %s; for another model, give its name as model", params.Kind, labelsFile)
	}
	return p.setExcitation(params, network)
}

// setExcitation refuses any weight that the model would ignore.
func (p *parameters) setExcitation(params *model.Params, network *events.Network) error {
	const excitationKey, replyKey = "excitation", "reply"
	weights, decays := map[string]array{excitationKey: p.Excitation, replyKey: p.Reply}, p.Decay.values
	maps.Copy(weights, p.NodeExcitation)
	switch parts := params.Kind.Parts(); {
	case parts.BlockExcitation:
		if len(decays) != 1 {
			return fmt.Errorf("%s needs one decay, got %d", params.Kind, len(decays))
		}
		params.Excitation, params.Decay = p.Excitation.values, decays[0]
		delete(weights, excitationKey)
	case parts.SharedExcitation:
		for _, decay := range decays {
			params.Ladder = append(params.Ladder, model.Rung{Decay: decay})
		}
		for _, term := range params.Terms(network) {
			key := cmp.Or(map[model.Term]string{model.Self: excitationKey, model.Reply: replyKey}[term], term.String())
			values := weights[key].values
			if values != nil && len(values) != len(decays) {
				return fmt.Errorf("%s must have a value for each of the %d decays, got %d", key, len(decays), len(values))
			}
			for r, value := range values {
				*term.Weight(&params.Ladder[r]) = value
			}
			delete(weights, key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(weights)) {
		if floats.Norm(weights[key].values, 1) > 0 {
			return fmt.Errorf("%s has no %.60s on this network; for another model, give its name as model", params.Kind, key)
		}
	}
	return nil
}

// array is a JSON number, or a rectangular array of them of any depth, in row-major order.
type array struct {
	values []float64 // nil for null
	shape  []int
}

func (a *array) rows() int {
	if len(a.shape) == 0 {
		return 0
	}
	return a.shape[0]
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *array) UnmarshalJSON(text []byte) error {
	var rows []array
	if json.Unmarshal(text, &rows) != nil {
		a.values = make([]float64, 1)
		if json.Unmarshal(text, &a.values[0]) != nil {
			return fmt.Errorf("want numbers in rows of equal length, got %.60s", text)
		}
		return nil
	}
	for _, row := range rows {
		if row.values == nil || !slices.Equal(row.shape, rows[0].shape) {
			return fmt.Errorf("want numbers in rows of equal length, got %.60s", text)
		}
		a.values, a.shape = append(a.values, row.values...), append([]int{len(rows)}, row.shape...)
	}
	return nil
}
