package configs

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
)

const sweepExample = `grid:
  n: [100, 400]
  K: 4
  rho: 20 / n
  T: 10
  truth:
    within: {from: 0.1, to: 0.5, count: 3}
    scale: {from: 0.01, to: 1, count: 3, log: true}
truth: {preset: planted, between: 0.1}
estimators:
  - {method: online, alpha: [0.3, 0.5], warmup_nodes: n / 4}
  - batch
figures:
  - {kind: line, x: truth_within, y: ari, facet: n}
`

func ids(s *Study) (cells, estimators []string) {
	for _, c := range s.Cells() {
		cells = append(cells, c.ID)
	}
	for _, e := range s.Estimators() {
		estimators = append(estimators, e.ID)
	}
	return cells, estimators
}

func TestAnyKeyIsAnAxis(t *testing.T) {
	s := mustParse(t, sweepExample)
	cells, estimators := ids(s)
	if len(cells) != 18 || cells[13] != "n=400 K=4 rho=0.05 T=10 within=0.3 scale=0.1 dT=1" || !slices.Equal(estimators, []string{"online[alpha=0.3]", "online[alpha=0.5]", "batch"}) {
		t.Fatalf("got %q and %q", cells, estimators)
	}
	cell, e := &s.Cells()[13], s.Estimators()[0]
	want := []results.Axis{{Name: "estimator_alpha", Value: 0.3}, {Name: "truth_scale", Value: 0.1}, {Name: "truth_within", Value: 0.3}}
	if got := cell.Axes.With(e.Axes).List(); !slices.Equal(got, want) || e.Label != "online" || e.Alpha != 0.3 || e.In(cell).WarmupNodes != 100 {
		t.Errorf("got %v and %+v", got, e.In(cell))
	}
	plain := mustParse(t, "grid: {n: 400, K: 4, rho: 0.05, T: 10}\ntruth: {preset: planted, between: 0.1, within: 0.3, scale: 0.1}\nestimators: batch")
	if !reflect.DeepEqual(cell.Simulation, plain.Cells()[0].Simulation) {
		t.Errorf("the axes give %+v, and the same values in the truth %+v", cell.Simulation, plain.Cells()[0].Simulation)
	}
	checkRoundTrip(t, s)
}

func TestColumnsHaveOneType(t *testing.T) {
	s := mustParse(t, `grid:
  n: {from: 10, to: 1000, count: 5, log: true}
  K: 2
  T: 5
  dT: T / 10
  truth: {model: [poisson, hawkes], undirected: [false, true], proportions: [[0.5, 0.5], [0.2, 0.8]], switch: {share: 0.1, at: [1, T / 2]}}
truth: {preset: planted}
estimators: [{method: incremental, K: [2, auto], switches: [off, cusum]}, {method: batch, max_iterations: [3]}]`)
	last := s.Cells()[len(s.Cells())-1]
	got := fmt.Sprintf("%d %g %s | %s | %s", s.Cells()[16].Simulation.Nodes, last.DT, last.Axes, s.Estimators()[0].Axes, s.Estimators()[4].Axes)
	want := `32 0.5 truth_model="hawkes" truth_proportions="[0.2, 0.8]" truth_switch_at=2.5 truth_switch_share=0.1 truth_undirected=true | ` +
		`estimator_K="2" estimator_switches="off" | estimator_max_iterations=3`
	if got = strings.ReplaceAll(got, "\t", " "); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	checkRoundTrip(t, s)
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"1 + 2 * x": "7", "-x^2": "-9", "7 / 2": "3.5", "0.1 * x": "0.3", "1 / x": "0.3333333333333333", "2 ** -1": "0.5", "1e-3 * truth_x": "0.003",
		"min(1, 20 / x)": "1", "round(sqrt(x) * 10)": "17", "ceil(log(exp(x)) - 0.5)": "3", "9223372036854775807 + 1": "9.223372036854776e+18",
	} {
		f, err := parseFormula(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if got, err := f.evaluate(map[string]float64{"x": 3}); got != want {
			t.Errorf("%s is %s (%v), want %s", text, got, err, want)
		}
	}
}

func TestFaultsInAxesNameTheirLineAndCause(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		cause    string
	}{
		{"20 / n", "200 / n", 4, "rho: 200 / n at n = 100: rho must be in (0, 1], got 2"},
		{"20 / n", "1 / (n - 100)", 4, "not a finite number"},
		{"20 / n", "20 / m", 4, `unknown numeric axis "m"`},
		{"20 / n\n  T: 10", "1 / T\n  T: 5 / rho", 4, "circular: rho needs T needs rho"},
		{"20 / n", "dT / n", 4, "cannot depend on dT"},
		{"20 / n", "len(1..1000000000)", 4, `unknown function "len"`},
		{"20 / n", "n > 1 ? 1 - 0", 4, "rho must be a number or arithmetic"},
		{"20 / n", "$env.n", 4, "is not arithmetic"},
		{"20 / n", "[min(1, 20 / n)]", 4, "needs quotes"},
		{"20 / n", "1/n" + strings.Repeat("+0", 100), 4, "at most 200 characters, got 203"},
		{"n / 4", "n / 3", 11, "must be a whole number"},
		{"within:", "whithin:", 7, `did you mean "within"`},
		{"from: 0.1", "from: -0.1", 7, "within must be 0 or more"},
		{"from: 0.01", "from: 0", 8, "from above 0"},
		{"count: 3}", "count: 3, by: 1}", 7, "by or count"},
		{"scale: {", "decay: {", 8, "decay does not apply to model poisson"},
		{"scale: {from: 0.01, to: 1, count: 3, log: true}", "switch: {at: [1, 2]}", 8, "the axis switch_at has no effect"},
		{"alpha: [0.3, 0.5]", "alpha: [0.3, 5]", 11, "alpha must be in (0, 1]"},
		{"alpha: [0.3, 0.5]", "model: inhom-poisson, steps: 1, step_length: [1, 2]", 11, "the axis step_length has no effect"},
		{"alpha: [0.3, 0.5]", "alpha: {from: 0.1, to: 1, count: 1000}", 10, "at most 1000 estimators, got 1001"},
		{"- batch", "- {method: [batch, online]}", 12, "single value"},
		{"- batch", "- {method: oracle, K: [2, 3]}", 12, "K does not apply"},
		{"- batch", "- {method: batch, refit: true}", 12, "add checkpoints"},
		{"- batch", "- command", 12, "command needs run"},
		{"x: truth_within", "x: truth_between", 14, "truth_within"},
	} {
		wantFault(t, edit(t, sweepExample, c.old, c.new), c.line, c.cause)
	}
	wantFault(t, "grid: {n: 9, K: 1, T: 1,\n  truth: {between: [1, 2]}}\ntruth: {preset: planted}\nestimators: batch", 2, "between has no effect")
}

func TestSet(t *testing.T) {
	path := filepath.Join(t.TempDir(), "study.yaml")
	load := func(text string, sets ...string) (*Study, error) {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return LoadWith(path, sets)
	}
	const shared = "grid: {n: 9, K: 2, T: 5}\nestimators: batch\nquick: {grid: {n: 4}}\n" +
		"scenarios: [{name: a, truth: &t {preset: planted}}, {name: b, truth: *t}, {name: c, truth: {<<: *t, scale: 2}}]"
	for _, c := range []struct {
		text       string
		sets, edit []string
	}{
		{sweepExample, []string{"grid.n=[100,200]", "grid.truth.within.count=5"}, []string{"400", "200", "count: 3", "count: 5"}},
		{sweepExample, []string{"estimators.batch.K=auto", "estimators.0.alpha=null", "estimators.2=oracle", "seed=7"},
			[]string{"alpha: [0.3, 0.5], ", "", "- batch", "- {method: batch, K: auto}\n  - oracle\nseed: 7"}},
		{shared, []string{"scenarios.a.truth.within=3", "grid.n=20"}, []string{"n: 9", "n: 20", "quick: {grid: {n: 4}}\n", "",
			"&t {preset: planted}", "{<<: &t {preset: planted}, within: 3}"}},
	} {
		got, err := load(c.text, c.sets...)
		if err != nil {
			t.Fatal(err)
		}
		if want := mustParse(t, edit(t, c.text, c.edit...)); got.YAML() != want.YAML() {
			t.Errorf("%q gives\n%s\nwant\n%s", c.sets, got.YAML(), want.YAML())
		}
	}
	for set, cause := range map[string]string{
		"grid.m=3": `unknown key "m"`, "grid.n": "PATH=VALUE", "grid.n=": "PATH=VALUE", "grid.n=[1": "invalid YAML", "grid.n=1": "n must be in",
		"grid.K.x=1": "single value", "estimators.onlin.alpha=1": "online, batch", "truth.within=3": "no effect", "truth.decay=2": "does not apply",
		"titel=null": "no titel",
	} {
		if _, err := load(sweepExample, "seed=2", set); err == nil || !strings.Contains(err.Error(), "study.yaml: --set "+set+": ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s gives %v, want %q", set, err, cause)
		}
	}
}

func TestAKeyThatAnOlderBuildLackedCountsAsUnset(t *testing.T) {
	text := "checkpoints: {count: 2}\n" + example
	stored := mustParse(t, text).Settings()
	delete(stored, "estimators.batch.refit")
	if changes := Changes(stored, mustParse(t, text).Settings()); changes != nil {
		t.Errorf("got %q", changes)
	}
	refit := mustParse(t, edit(t, text, "- batch", "- {method: batch, refit: true}"))
	if changes := Changes(stored, refit.Settings()); !slices.Equal(changes, []string{"estimators.batch.refit was unset, and is now true"}) {
		t.Errorf("got %q", changes)
	}
}
