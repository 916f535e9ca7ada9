package trial

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/forecast"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// ErrNoData is in the chain of Prepare's error when a data file is not found.
var ErrNoData = errors.New("a data file is missing")

type missingError struct{ *events.InputError }

func (e missingError) Unwrap() []error { return []error{e.InputError, ErrNoData} }

// dataset is an event file in memory. All replicates share it, and none changes it.
type dataset struct {
	*configs.Data
	file   *events.File
	inputs []results.Input // the events, then the pairs if a file lists them
	split  *forecast.Split // nil without a test period
	train  *events.Log
	// seen is the training period on the network that it shows, for models of all pairs.
	seen func() *forecast.Training
}

func readDataset(data *configs.Data, dataDir string) (*dataset, error) {
	d := &dataset{Data: data}
	settings := events.ReadSettings{
		Columns: data.Columns, Undirected: data.Undirected, TimeUnit: data.TimeUnit, Start: data.Start, End: data.End,
		DateOrder: data.DateOrder, Encoding: data.Encoding, Decimal: data.Decimal,
	}
	path, err := d.addInput(data.File, dataDir)
	if err == nil && data.Pairs != "" {
		settings.Pairs, err = d.addInput(data.Pairs, dataDir)
	}
	if err != nil {
		return nil, err
	}
	if d.file, err = events.ReadFile(path, settings); err != nil {
		return nil, err
	}
	if d.train = &d.file.Log; !(d.train.End > 0) {
		return nil, d.fault("all its events are at one instant, so it has no rates")
	}
	return d, d.cut()
}

// addInput finds a file and takes its checksum. An absolute path that is gone,
// as after a move to another machine, is looked for in the data folder too.
func (d *dataset) addInput(file, dataDir string) (string, error) {
	paths := []string{filepath.Join(dataDir, file)}
	if filepath.IsAbs(file) {
		paths = []string{file, filepath.Join(dataDir, filepath.Base(file))}
	}
	for _, path := range append(paths, strings.TrimSuffix(paths[len(paths)-1], ".gz")) {
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		path, err := filepath.Abs(path) // so that "-" is not taken for the standard input
		if err != nil {
			return "", err
		}
		sum, err := events.Checksum(path)
		d.inputs = append(d.inputs, results.Input{Dataset: d.Name, File: path, SHA256: sum})
		return path, err
	}
	return "", missingError{&events.InputError{File: file, Cause: "no such file beside the study or in the data folder " + cmp.Or(dataDir, ".")}}
}

func (d *dataset) fault(format string, args ...any) error {
	return &events.InputError{File: d.inputs[0].File, Cause: fmt.Sprintf(format, args...)}
}

func (d *dataset) cut() (err error) {
	var at float64
	split := forecast.NewSplit
	switch {
	case d.TrainShare > 0:
		at = forecast.CutAtShare(d.train, d.TrainShare)
	case d.TestFrom != "":
		split = forecast.TestFrom
		if at, err = d.file.Clock.Parse(d.TestFrom); err != nil {
			return d.fault("test_from: %v", err)
		}
	default:
		return nil
	}
	if d.split, err = split(d.train, at); err == nil && d.Horizon > 0 {
		_, err = d.split.Origins(d.Horizon)
	}
	if err != nil {
		return d.fault("%v", err)
	}
	var known []int // a list of pairs names its nodes in advance
	for node := 0; d.Pairs != "" && node < d.file.Network.Nodes; node++ {
		known = append(known, node)
	}
	d.train, d.seen = d.split.Train, sync.OnceValue(func() *forecast.Training { return d.split.Training(model.Default, known...) })
	return nil
}

// training returns what a fit of a model may see.
func (d *dataset) training(kind model.Kind) *forecast.Training {
	if d.split != nil && kind.Parts().AllPairs {
		return d.seen()
	}
	return &forecast.Training{Log: d.train}
}

// check applies the limits that depend on what the file holds.
func (d *dataset) check(cell *configs.Cell, estimators []configs.Estimator) error {
	for i := range estimators {
		e := &estimators[i]
		spec := e.Spec(cell)
		if nodes := d.training(spec.Kind).Log.Network.Nodes; spec.K > nodes {
			return d.fault("K must be at most its %d nodes, got %d", nodes, spec.K)
		}
		for _, key := range []string{"dT", "step_length"} {
			if length := map[string]float64{"dT": cell.DT, "step_length": spec.StepLength}[key]; length > 0 && d.file.End/length > events.MaxWindows {
				return d.fault("%s = %g cuts its span of %g into over %d parts: raise %[1]s, or set time_unit", key, length, d.file.End, events.MaxWindows)
			}
		}
		problem := method.Problem{Schedule: events.Schedule{End: d.file.End, Length: cell.DT}}
		problem.Network, problem.Spec = d.train.Network, spec
		if err := method.Check(e.Settings, problem); err != nil {
			return d.fault("%v", err)
		}
	}
	return nil
}

// settings returns what rows depend on in the files themselves.
func (d *dataset) settings() map[string]string {
	pairs := "unset"
	if len(d.inputs) > 1 {
		pairs = "SHA-256 " + d.inputs[1].SHA256
	}
	return map[string]string{"data." + d.Name + ".file": "SHA-256 " + d.inputs[0].SHA256, "data." + d.Name + ".pairs": pairs}
}
