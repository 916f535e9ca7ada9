package saved

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

var update = flag.Bool("update", false, "write the fixtures of the present format, if they are missing")

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// samples returns fits that together use every field of the state.
func samples(t *testing.T) map[string]*Fit {
	all := map[string]*Fit{}
	for name, kind := range map[string]model.Kind{"directed": model.NodeHawkes, "undirected": model.NodeHawkes, "two-sided": model.InhomHawkes} {
		spec := model.Spec{Kind: kind, K: 2, Steps: 2, StepLength: 3}
		within, between := simulate.Block{Baseline: []float64{0.3, 0.2}, Excitation: 0.5}, simulate.Block{Baseline: []float64{0.05, 0.1}}
		s := simulate.Settings{Truth: simulate.Planted(spec, within, between), Nodes: 6, Rho: 1, End: 10, EffectSpread: 0.5, Undirected: name == "undirected", Seed: 1}
		if s.Truth.Ladder = simulate.PlantedLadder(kind, s.Undirected, false); name == "two-sided" {
			spec.K = 4
			s.Truth, s.Receivers, s.Rho = simulate.PlantedTwoSided(spec, 2, within, between), 3, 0.6
			s.Truth.Density = 0.6
		}
		world, err := simulate.New(s)
		check(t, err)
		log := &events.Log{Network: world.Network, End: s.End}
		log.Pairs, log.Times = world.Source().Next(s.End, true)
		all[name] = &Fit{
			Estimate: &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, spec.K)}, Network: world.Network,
			Names: []string{"a", "=b", "c,d", "\xff", "é", "f"}, End: s.End, Events: int64(len(log.Times)), Levels: model.Levels(log, &world.Truth),
		}
	}
	return all
}

func content(t *testing.T, f *Fit) []byte {
	var buffer bytes.Buffer
	check(t, f.Write(&buffer))
	return buffer.Bytes()
}

func folder(t *testing.T, files map[string][]byte) string {
	dir := t.TempDir()
	for name, data := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	return dir
}

func TestAFitComesBackWhole(t *testing.T) {
	checksums := map[string]bool{}
	for name, want := range samples(t) {
		got, err := Read(folder(t, map[string][]byte{File: content(t, want)}))
		check(t, err)
		if !reflect.DeepEqual([]any{got.Estimate, got.Network, got.Names, got.End, got.Events}, []any{want.Estimate, want.Network, want.Names, want.End, want.Events}) ||
			!floats.EqualApprox(slices.Concat(got.Levels...), slices.Concat(want.Levels...), 1e-7) || got.Notes != nil || checksums[got.Checksum] {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
		checksums[got.Checksum] = true
	}
}

// Every version must open the fits of every earlier format. Beside each lies what the version that wrote it read and forecast.
func TestFitsOfEveryFormatOpen(t *testing.T) {
	type opened struct {
		Fit      *Fit
		Forecast []model.PairCount
	}
	open := func(dir string) opened {
		f, err := Read(dir)
		check(t, err)
		forecast, err := f.Forecast(4)
		check(t, err)
		f.Names[3] = fmt.Sprintf("%q", f.Names[3]) // JSON cannot hold it
		return opened{f, forecast.Top(100)}
	}
	for name, f := range samples(t) {
		for format := 1; format <= version; format++ {
			dir := filepath.Join("testdata", fmt.Sprintf("format-%d", format), name)
			if *update && format == version && !IsFolder(dir) {
				check(t, errors.Join(os.MkdirAll(dir, 0o777), os.WriteFile(filepath.Join(dir, File), content(t, f), 0o666)))
				text, err := json.Marshal(open(dir))
				check(t, errors.Join(err, os.WriteFile(filepath.Join(dir, "opened.json"), text, 0o666)))
			}
			var want opened
			text, err := os.ReadFile(filepath.Join(dir, "opened.json"))
			check(t, errors.Join(err, json.Unmarshal(text, &want)))
			got := open(dir)
			near := func(a, b model.PairCount) bool { return math.Abs(a.Expected/b.Expected-1) < 1e-3 }
			if want.Fit.known = want.Fit.End; !reflect.DeepEqual(got.Fit, want.Fit) || !slices.EqualFunc(got.Forecast, want.Forecast, near) {
				t.Errorf("%s opens as %+v and forecasts %v", dir, got.Fit, got.Forecast)
			}
		}
	}
}

// Both folders were written by a build that saved no state. Without a history, a forecast is the long-run rate.
func TestTablesAloneServeWithANote(t *testing.T) {
	for _, kind := range []model.Kind{model.DCHawkes, model.InhomHawkes} {
		f, err := Read(filepath.Join("testdata", "tables-"+string(kind)))
		check(t, err)
		if f.Estimate.Kind != kind || !slices.Contains(f.Names, "=1+1") || !slices.Contains(f.Names, "'quoted") || !strings.Contains(f.Notes[0], "lacks the history") {
			t.Errorf("%s: the names are %q and the notes %q", kind, f.Names, f.Notes)
		}
		forecast, err := f.Forecast(f.End)
		check(t, err)
		sim, err := f.Simulation(0)
		check(t, err)
		for _, expected := range []float64{floats.Sum(forecast.ByBlock()), sim.Events()} {
			if ratio := expected / float64(f.Events); ratio < 0.9 || ratio > 1.15 {
				t.Errorf("%s: a span with %d events is expected to have %.0f", kind, f.Events, expected)
			}
		}
		if caution := f.Caution(sim); caution != "" {
			t.Errorf("%s: %s", kind, caution)
		}
		if _, err := f.Continuation(1); err == nil {
			t.Errorf("%s: a draw goes on from a history that is not there", kind)
		}
	}
}

func TestBadFoldersAreRefused(t *testing.T) {
	state := content(t, samples(t)["directed"])
	spoiled := func(spoil func(*Fit)) map[string][]byte {
		f := samples(t)["directed"]
		spoil(f)
		return map[string][]byte{File: content(t, f)}
	}
	tables := func(name, old, replacement string) map[string][]byte {
		files := map[string][]byte{}
		for _, file := range []string{summaryFile, membershipsFile} {
			data, err := os.ReadFile(filepath.Join("testdata", "tables-dc-hawkes", file))
			check(t, err)
			files[file] = data
		}
		files[name] = bytes.Replace(files[name], []byte(old), []byte(replacement), 1)
		return files
	}
	flipped := slices.Clone(state)
	flipped[len(flipped)/2] ^= 1
	for want, cases := range map[string][]map[string][]byte{
		"not the folder of a fit": {{}},
		"not a saved fit":         {{File: nil}},
		"has format 2":            {{File: bytes.Replace(state, []byte("format 1"), []byte("format 2"), 1)}},
		"damaged": {
			{File: state[:len(state)-3]}, {File: flipped}, {summaryFile: []byte("{")},
			spoiled(func(f *Fit) { f.Levels[0] = f.Levels[0][1:] }), spoiled(func(f *Fit) { f.Estimate.Membership[0] = math.NaN() }),
		},
		"would explode":        {spoiled(func(f *Fit) { f.Estimate.Ladder[0].Network = 0.7 }), tables(summaryFile, `"excitation":[1e-9`, `"excitation":[0.9`)},
		"holds another fit":    {tables(File, "", string(state))},
		"no rates":             {{summaryFile: []byte(`{"model":null,"K":2}`)}},
		"fit.state is missing": {tables(summaryFile, "dc-hawkes", "node-hawkes")},
		"has no column in":     {tables(membershipsFile, ",in\n", ",up\n")},
	} {
		for _, files := range cases {
			_, err := Read(folder(t, files))
			if _, input := errors.AsType[*events.InputError](err); !input || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want an input error with %q", err, want)
			}
		}
	}
}

func TestANearCriticalFitIsNotDrawnForLong(t *testing.T) {
	f := samples(t)["directed"]
	f.Estimate.Ladder[0].Network += 0.499
	if sim, err := f.Simulation(0); err != nil || !strings.Contains(f.Caution(sim), "0.999") {
		t.Errorf("its own span gives the error %v and the caution %q", err, f.Caution(sim))
	}
	if _, err := f.Simulation(200 * f.End); err == nil || !strings.Contains(err.Error(), "would explode") {
		t.Errorf("got %v", err)
	}
	for _, horizon := range []float64{-1, 1e-300, 1e300, math.NaN()} {
		if _, err := f.Forecast(horizon); err == nil {
			t.Errorf("a horizon of %g passes", horizon)
		}
	}
}
