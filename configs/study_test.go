package configs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

func TestGridGivesEveryCombinationInOrder(t *testing.T) {
	s := mustParse(t, "grid: {n: [9, 20], K: [2, 3], rho: 0.5, T: 4, dT: [1, 2]}\ntruth: {preset: planted}\nestimators: online")
	var ids []string
	for _, c := range s.Cells() {
		ids = append(ids, strings.Replace(c.ID, " rho=0.5 T=4", "", 1))
	}
	want := []string{"n=9 K=2 dT=1", "n=9 K=2 dT=2", "n=9 K=3 dT=1", "n=9 K=3 dT=2", "n=20 K=2 dT=1", "n=20 K=2 dT=2", "n=20 K=3 dT=1", "n=20 K=3 dT=2"}
	if !slices.Equal(ids, want) {
		t.Errorf("got %q, want %q", ids, want)
	}
	if cells := s.Cells(); cells[0].Simulation != cells[1].Simulation || cells[1].Simulation == cells[2].Simulation {
		t.Error("cells must share a simulation when, and only when, they differ in dT alone")
	}
}

func TestTruths(t *testing.T) {
	half := []float64{0.5, 0.5}
	for text, want := range map[string]model.Params{
		"{model: hawkes, baseline: [[1, 2], [3, 4]], excitation: [[0.1, 0.2], [0.3, 0]], decay: 5, scale: 2}": {
			Spec: model.Spec{Kind: model.Hawkes, K: 2, Steps: 1}, Proportions: half,
			Baseline: []float64{2, 4, 6, 8}, Excitation: []float64{0.1, 0.2, 0.3, 0}, Decay: 5,
		},
		"{model: inhom-poisson, step_length: 3, baseline: [[[1, 2], [3, 4]], [[5, 6], [7, 8]]], proportions: [0.25, 0.75]}": {
			Spec: model.Spec{Kind: model.InhomPoisson, K: 2, Steps: 2, StepLength: 3}, Proportions: []float64{0.25, 0.75},
			Baseline: []float64{1, 2, 3, 4, 5, 6, 7, 8},
		},
		"{preset: planted, model: inhom-hawkes}": {
			Spec: model.Spec{Kind: model.InhomHawkes, K: 2, Steps: 2, StepLength: 10}, Proportions: half,
			Baseline: []float64{1, 0.5, 0.25, 0.125, 0.25, 0.125, 1, 0.5}, Excitation: []float64{0.5, 0, 0, 0.5}, Decay: 1,
		},
		"{preset: planted, model: hawkes, within: 3, between: 0, excitation_within: 0, excitation_between: 0.25}": {
			Spec: model.Spec{Kind: model.Hawkes, K: 2, Steps: 1}, Proportions: half,
			Baseline: []float64{3, 0, 0, 3}, Excitation: []float64{0, 0.25, 0.25, 0}, Decay: 1,
		},
		"{preset: planted, model: dc-hawkes, ladder: [{decay: 2, self: 0.1, reply: 0.2}]}": {
			Spec: model.Spec{Kind: model.DCHawkes, K: 2, Steps: 1}, Proportions: half,
			Baseline: []float64{1, 0.25, 0.25, 1}, Ladder: []model.Rung{{Decay: 2, Self: 0.1, Reply: 0.2}},
		},
		"{model: hawkes, bipartite: true, baseline: [[1], [2]], excitation: [[0.1], [0.2]], decay: 1, proportions: [0.2, 0.8]}": {
			Spec: model.Spec{Kind: model.Hawkes, K: 3, Steps: 1}, SenderK: 2, Proportions: []float64{0.1, 0.4, 0.5},
			Baseline: []float64{0, 0, 1, 0, 0, 2, 0, 0, 0}, Excitation: []float64{0, 0, 0.1, 0, 0, 0.2, 0, 0, 0}, Decay: 1,
		},
		"{preset: ladder-hawkes, decay: 4}": {
			Spec: model.Spec{Kind: model.Hawkes, K: 2, Steps: 1}, Proportions: half,
			Baseline: []float64{1, 0.25, 0.25, 2}, Excitation: []float64{0.5, 0, 0, 0.5}, Decay: 4,
		},
	} {
		s := mustParse(t, "grid: {n: [9, 10], K: 2, T: 5}\nestimators: batch\ntruth: "+text)
		if got := s.Cells()[1].Simulation.Truth; !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v, want %+v", text, got, want)
		}
		checkRoundTrip(t, s)
	}
}

func TestEstimatorsFitTheTruthUnlessTold(t *testing.T) {
	for text, want := range map[string]model.Spec{
		"batch":                                {Kind: model.InhomPoisson, K: 2, Steps: 2, StepLength: 10},
		"{method: batch, K: auto, steps: 4}":   {Kind: model.InhomPoisson, Steps: 4, StepLength: 10},
		"{method: batch, model: hawkes, K: 3}": {Kind: model.Hawkes, K: 3, Steps: 1},
		"spectral":                             {K: 2},
	} {
		s := mustParse(t, edit(t, example, "- batch", "- "+text))
		if got := s.Estimators()[2].Spec(&s.Cells()[0]); got != want {
			t.Errorf("%s fits %+v, want %+v", text, got, want)
		}
	}
}

func TestGrowthChangesNoSettingAndAnyOtherEditDoes(t *testing.T) {
	changed := func(base string, changes ...string) (keys []string) {
		after := mustParse(t, edit(t, base, changes...)).Settings()
		for key, value := range mustParse(t, base).Settings() {
			if after[key] != value {
				keys = append(keys, key)
			}
		}
		return keys
	}
	if keys := changed(example, "50", "80", "0.02", "0.01, 0.02", "  - online\n", "  - oracle\n  - {method: online, init: warmup}\n", "box", "line"); keys != nil {
		t.Errorf("growth changed %v", keys)
	}
	for _, c := range [][4]string{
		{"seed", example, "seed: 1", "seed: 0"},
		{"truth.baseline", example, "0.8", "0.81"},
		{"truth.scale", example, "truth:", "truth:\n  scale: 2"},
		{"truth.switch", example, "truth:", "truth:\n  switch: {share: 0.1}"},
		{"estimators.batch.K", example, "- batch", "- {method: batch, K: auto}"},
		{"scores", example, "truth:", "scores: elbo\ntruth:"},
		{"checkpoints.count", example, "truth:", "checkpoints: {count: 3}\ntruth:"},
		{"data.mail.train_share", dataExample, "0.8", "0.7"},
	} {
		if keys := changed(c[1], c[2], c[3]); !slices.Equal(keys, c[:1]) {
			t.Errorf("%q changed %v, want %s", c[3], keys, c[0])
		}
	}
}

func TestReplicatesByScenarioAndEstimator(t *testing.T) {
	s := mustParse(t, `
replicates: 50
grid: {n: 30, K: 2, T: 5}
truth: {preset: planted}
scenarios: [{name: a}, {name: b, replicates: 10, estimators: [online], grid: {n: 99}}]
estimators: [online, {method: batch, replicates: 5}]
quick: {replicates: 7, grid: {n: 8}}`)
	check := func(s *Study, want ...int) {
		t.Helper()
		if got := []int{s.Runs(0, 0), s.Runs(0, 1), s.Runs(1, 0), s.Runs(1, 1)}; !slices.Equal(got, want) {
			t.Errorf("got %v runs, want %v", got, want)
		}
		checkRoundTrip(t, s)
	}
	quick := s.Quick()
	check(quick, 7, 5, 7, 0)
	if !quick.Reduced() || s.Reduced() || quick.Cells()[1].Simulation.Nodes != 8 {
		t.Errorf("Quick gave\n%s", quick.YAML())
	}
	if s.SetReplicates(0) == nil {
		t.Error("0 replicates were accepted")
	}
	check(s, 50, 5, 10, 0)
	if err := s.SetReplicates(20); err != nil {
		t.Fatal(err)
	}
	check(s, 20, 20, 20, 0)
}

func TestAdd(t *testing.T) {
	factory := func(estimators.Problem) (estimators.Online, error) { return nil, errors.ErrUnsupported }
	s := mustParse(t, example)
	if s.Add("batch", factory) == nil || s.Add("", factory) == nil || s.Add("mine", nil) == nil || len(s.Estimators()) != 3 {
		t.Error("a taken label, no label or no factory must be refused, and change nothing")
	}
	if err := errors.Join(s.Add("mine", factory), s.SetReplicates(3)); err != nil {
		t.Fatal(err)
	}
	if e := s.Quick().Estimators()[3]; e.Method != "custom" || e.Label != "mine" || e.New == nil {
		t.Errorf("got %+v", e)
	}
	stored := mustParse(t, s.YAML())
	if err := stored.Add("mine", factory); err != nil || stored.YAML() != s.YAML() || stored.Estimators()[3].New == nil {
		t.Errorf("a declared custom estimator must take its code: %v", err)
	}
}

func TestLoadPinsFilesBesideTheStudy(t *testing.T) {
	t.Chdir(t.TempDir())
	text := edit(t, dataExample, "estimators", "  - {file: other.txt, K: 2, dT: 1}\nestimators")
	if err := errors.Join(os.Mkdir("in", 0o755), os.WriteFile("in/mine.yaml", []byte(text), 0o644), os.WriteFile("in/mail.csv.gz", nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	s, err := Load("in/mine.yaml")
	if err != nil {
		t.Fatal(err)
	}
	want, _ := filepath.Abs("in/mail.csv.gz")
	if cells := s.Cells(); s.Name() != "mine" || cells[0].Dataset != "mail" || cells[0].Data.File != want || cells[1].Data.File != "other.txt" {
		t.Errorf("got\n%s", s.YAML())
	}
	checkRoundTrip(t, s)
	for name, cause := range map[string]string{"quikstart": `did you mean "quickstart"`, "absent.yaml": "absent.yaml: ", "in": "in: "} {
		_, err := Load(name)
		if _, ok := errors.AsType[*events.InputError](err); !ok || !strings.Contains(err.Error(), cause) {
			t.Errorf("Load(%q) gives %v", name, err)
		}
	}
}

func TestBuiltins(t *testing.T) {
	files, _ := fs.Glob(embedded, "*/*.yaml")
	if len(files) != len(Builtins()) {
		t.Errorf("%d studies are embedded, but %d are listed", len(files), len(Builtins()))
	}
	ofPaper := 0
	for _, b := range Builtins() {
		s, err := Load(b.Name)
		if err != nil {
			t.Fatal(err)
		}
		if s.Name() != b.Name || s.Title() == "" || s.Description() == "" || len(s.Figures())+len(s.Tables()) == 0 {
			t.Errorf("%s lacks its name, a title, a description or something to show", b.Name)
		}
		if slices.ContainsFunc(s.Figures(), func(f Figure) bool { return f.Title == "" || f.Caption == "" }) {
			t.Errorf("a figure of %s lacks a title or a caption", b.Name)
		}
		if !b.Paper {
			continue
		}
		if ofPaper++; !slices.ContainsFunc(s.Estimators(), func(e Estimator) bool { return e.Method == "incremental" }) {
			t.Errorf("%s lacks incremental", b.Name)
		}
	}
	if ofPaper < 15 {
		t.Errorf("the paper has at least 15 studies, got %d", ofPaper)
	}
}
