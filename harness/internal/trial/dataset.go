package trial

import (
	"cmp"
	"context"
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
	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/internal/progress"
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
	inputs []results.Input   // the events first
	sums   map[string]string // of the inputs, by their keys in the study
	known  *labels.Known     // nil without labels
	split  *forecast.Split   // nil without a test period
	train  *events.Log
	// seen is the training period on the network that it shows, for models of all pairs.
	seen func() *forecast.Training
}

func readDataset(ctx context.Context, data *configs.Data, dataDir string) (*dataset, error) {
	_, task := progress.Start(ctx, "reading "+data.Name, 0)
	defer task.End()
	d := &dataset{Data: data, sums: map[string]string{"pairs": "unset", "labels": "unset"}}
	settings := events.ReadSettings{
		Columns: data.Columns, Undirected: data.Undirected, TimeUnit: data.TimeUnit, Start: data.Start, End: data.End,
		DateOrder: data.DateOrder, Encoding: data.Encoding, Decimal: data.Decimal, Bipartite: data.Bipartite, SplitReceivers: data.SplitReceivers,
	}
	path, err := d.addInput("file", data.File, dataDir)
	if err == nil && data.Pairs != "" {
		settings.Pairs, err = d.addInput("pairs", data.Pairs, dataDir)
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
	if data.Labels != "" {
		if err := d.readLabels(dataDir); err != nil {
			return nil, err
		}
	}
	return d, d.cut()
}

func (d *dataset) readLabels(dataDir string) error {
	path, err := d.addInput("labels", d.Labels, dataDir)
	if err != nil {
		return err
	}
	file, err := labels.Read(path)
	if err != nil {
		return err
	}
	d.known = file.Match(d.file.Names, d.file.Network)
	d.file.Notes = append(d.file.Notes, d.known.Notes()...)
	return d.known.Check()
}

// addInput finds a file and takes its checksum.
func (d *dataset) addInput(key, file, dataDir string) (string, error) {
	path, err := locate(file, dataDir)
	if err != nil {
		return "", err
	}
	sum, err := events.Checksum(path)
	d.inputs, d.sums[key] = append(d.inputs, results.Input{Dataset: d.Name, File: path, SHA256: sum}), "SHA-256 "+sum
	return path, err
}

// locate returns a file's absolute path, so that "-" is not taken for the
// standard input. An absolute path that is gone, as after a move to another
// machine, is looked for in the data folder too.
func locate(file, dataDir string) (string, error) {
	paths := []string{filepath.Join(dataDir, file)}
	if filepath.IsAbs(file) {
		paths = []string{file, filepath.Join(dataDir, filepath.Base(file))}
	}
	for _, path := range append(paths, strings.TrimSuffix(paths[len(paths)-1], ".gz")) {
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return filepath.Abs(path)
		}
	}
	return "", missingError{&events.InputError{File: file, Cause: "no such file beside the study or in the data folder " + cmp.Or(dataDir, ".")}}
}

// withoutMissing drops the optional data sets that lack a file, and says which. If none would be left, that is an error.
func withoutMissing(study *configs.Study, dataDir string) (_ *configs.Study, warnings []string, _ error) {
	var skipped []string
	var first error
	kept := false
	for c, cell := range study.Cells() {
		if cell.Data == nil || c > 0 && cell.Data == study.Cells()[c-1].Data {
			continue
		}
		var missing error
		for _, file := range []string{cell.Data.File, cell.Data.Pairs, cell.Data.Labels} {
			if file != "" && cell.Data.Optional && missing == nil {
				_, missing = locate(file, dataDir)
			}
		}
		if kept = kept || missing == nil; missing != nil {
			skipped, first = append(skipped, cell.Dataset), cmp.Or(first, missing)
			warnings = append(warnings, fmt.Sprintf("%s is skipped: %v", cell.Dataset, missing))
		}
	}
	switch {
	case skipped == nil:
		return study, nil, nil
	case !kept:
		return nil, nil, fmt.Errorf("%w\nNone of the study's data sets is there: %s", first, strings.Join(skipped, ", "))
	}
	study, err := study.Without(skipped...)
	return study, warnings, err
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
		e := estimators[i].In(cell)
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
