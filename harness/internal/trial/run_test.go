package trial

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// prepare plans a study. Its custom estimators are given by label.
func prepare(t testing.TB, text string, custom map[string]configs.Factory) *Plan {
	t.Helper()
	study, err := configs.Parse("study.yaml", []byte(text))
	for label, factory := range custom {
		if err == nil {
			err = study.Add(label, factory)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	plan, err := Prepare(t.Context(), study, "")
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func (p *Plan) allEstimators() []int {
	var all []int
	for e := range p.study.Estimators() {
		all = append(all, e)
	}
	return all
}

// run runs every estimator on a group.
func run(t testing.TB, p *Plan, group, replicate int) []*results.Row {
	t.Helper()
	rows, err := p.Run(t.Context(), p.Groups()[group], replicate, p.allEstimators())
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// untimed spells out a row that must not have failed, without its timings.
func untimed(t *testing.T, row *results.Row) string {
	t.Helper()
	if row.Status != results.StatusOK {
		t.Fatalf("%s failed: %s", row.Estimator, row.Error)
	}
	row.FitSeconds = nil
	for i := range row.Trace {
		row.Trace[i].FitSeconds = nil
	}
	text, err := json.Marshal(row)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// scripted is an estimator that does as a test says.
type scripted struct {
	windows  int
	update   func(events.Window) error
	estimate func(windows int) *model.Estimate
}

func (s *scripted) Estimate() *model.Estimate { return s.estimate(s.windows) }

func (s *scripted) Update(w events.Window) error {
	if s.windows++; s.update != nil {
		return s.update(w)
	}
	return nil
}

// flat returns a factory whose estimate is one community with one rate.
func flat(rate float64, update func(events.Window) error) configs.Factory {
	return func(p estimators.Problem) (estimators.Online, error) {
		e := &model.Estimate{Membership: slices.Repeat([]float64{1}, p.Network.Nodes), Params: model.Params{
			Spec: model.Spec{Kind: model.Poisson, K: 1, Steps: 1}, Proportions: []float64{1}, Baseline: []float64{rate},
		}}
		return &scripted{update: update, estimate: func(int) *model.Estimate { return e }}, nil
	}
}

const tiny = "grid: {n: 12, K: 2, T: 20}\ntruth: {preset: planted}\n"

func TestARowDoesNotDependOnItsCompany(t *testing.T) {
	const truth = "truth: {preset: planted, model: inhom-hawkes}\ncheckpoints: {count: 4}\n"
	together := prepare(t, truth+`grid: {n: [10, 24], K: 2, rho: 0.5, T: 60, dT: [0.7, 1, 25]}
estimators: [online, incremental, batch, oracle, spectral, pensky-zhang]`, nil)
	rows := run(t, together, 1, 3)
	for i, row := range rows {
		dT := []string{"0.7", "1", "25"}[i/6]
		alone := run(t, prepare(t, truth+"grid: {n: 24, K: 2, rho: 0.5, T: 60, dT: "+dT+"}\nestimators: {label: x, method: "+row.Method+"}", nil), 0, 3)[0]
		if alone.Estimator = row.Estimator; untimed(t, alone) != untimed(t, row) {
			t.Errorf("alone:\n%s\nin company:\n%s", untimed(t, alone), untimed(t, row))
		}
	}
	if other := run(t, together, 1, 4); *other[0].Events == *rows[0].Events {
		t.Error("two replicates have the same events")
	}
}

func TestStreamedCellsShareOneSimulation(t *testing.T) {
	type digest struct {
		events int
		sum    float64
	}
	var seen []*digest
	p := prepare(t, "grid: {n: 150, K: 1, T: 200, dT: [0.3, 7, 1, 500]}\ntruth: {preset: planted}\nscores: ari\nestimators: custom",
		map[string]configs.Factory{"custom": func(problem estimators.Problem) (estimators.Online, error) {
			d, now := new(digest), 0.0
			seen = append(seen, d)
			return flat(1, func(w events.Window) error {
				for e, at := range w.Times {
					d.events, d.sum = d.events+1, d.sum*0.999+at*float64(w.Pairs[e])
				}
				defer func() { now = w.End }()
				return w.Check(now, problem.Network.Pairs())
			})(problem)
		}})
	if p.holds(p.Groups()[0], []int{0}) {
		t.Fatal("the events must be too many to hold")
	}
	rows := run(t, p, 0, 0)
	if _, err := p.Run(t.Context(), []int{2}, 0, []int{0}); err != nil {
		t.Fatal(err)
	}
	for i, row := range rows {
		if alone := *seen[len(rows)]; row.Status != results.StatusOK || *seen[i] != alone || *row.Events != int64(alone.events) {
			t.Errorf("dT = %g saw %v, want %v (%s)", row.DT, *seen[i], alone, row.Error)
		}
	}
}

func TestHeldAndStreamedEventsGiveOneELBO(t *testing.T) {
	settings, _ := prepare(t, "grid: {n: 40, K: 2, T: 50}\ntruth: {preset: ladder-hawkes}\nestimators: oracle", nil).Simulation(0, 0)
	var elbos []float64
	for _, hold := range []bool{false, true} {
		s := stream{ctx: t.Context()}
		if err := s.draw(settings, hold); err != nil {
			t.Fatal(err)
		}
		likelihood, sum := model.NewLikelihood(s.network), 0.0
		for w := range s.pass(s.end) {
			sum += likelihood.Score(w, &s.world.Truth, model.Certain(s.world.Labels, 2))[0]
		}
		elbos = append(elbos, sum)
	}
	if elbos[0] != elbos[1] {
		t.Errorf("got %v", elbos)
	}
}

func TestAFailureStopsNoOtherRun(t *testing.T) {
	causes := map[string]string{
		"refuses": "no start", "absent": "no estimator", "errs": "bad window", "panics": "panic in trial.TestAFailureStopsNoOtherRun",
		"invalid": "baseline must be in", "overflows": "is +Inf", "unsure": "sum to 1",
	}
	p := prepare(t, tiny+"checkpoints: {count: 5}\nestimators: [online, oracle]", map[string]configs.Factory{
		"refuses": func(estimators.Problem) (estimators.Online, error) { return nil, errors.New("no start") },
		"absent":  func(estimators.Problem) (estimators.Online, error) { return nil, nil },
		"errs":    flat(1, func(events.Window) error { return errors.New("bad window") }),
		"panics": flat(1, func(w events.Window) error {
			_ = make([]int, 10)[int(w.End)]
			return nil
		}),
		"invalid":   flat(math.NaN(), nil),
		"overflows": flat(1e307, nil),
		"unsure": func(p estimators.Problem) (estimators.Online, error) {
			online, err := flat(1, nil)(p)
			online.Estimate().Membership[3] = math.NaN()
			return online, err
		},
	})
	rows, clean := run(t, p, 0, 0), run(t, prepare(t, tiny+"checkpoints: {count: 5}\nestimators: [online, oracle]", nil), 0, 0)
	for i, row := range rows {
		if i < len(clean) {
			if untimed(t, row) != untimed(t, clean[i]) {
				t.Errorf("%s was disturbed", row.Estimator)
			}
		} else if row.Status != results.StatusFailed || !strings.Contains(row.Error, causes[row.Estimator]) ||
			row.Scores != (results.Scores{}) || row.Trace != nil || *row.Events != *clean[0].Events {
			t.Errorf("%s gives %+v, want a bare failure with %q", row.Estimator, row, causes[row.Estimator])
		}
	}
}

func TestCancellingStopsAtTheNextWindow(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	windows := 0
	p := prepare(t, tiny+"estimators: [batch, oracle]", map[string]configs.Factory{"mine": flat(1, func(events.Window) error {
		if windows++; windows == 3 {
			cancel()
		}
		return nil
	})})
	if rows, err := p.Run(ctx, []int{0}, 0, p.allEstimators()); rows != nil || !errors.Is(err, context.Canceled) || windows != 3 {
		t.Errorf("got %d rows and %v after %d windows", len(rows), err, windows)
	}
}

func TestCustomEstimatorNeedsItsCode(t *testing.T) {
	study, err := configs.Parse("study.yaml", []byte(tiny+"estimators: custom"))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Prepare(t.Context(), study, ""); err == nil || !strings.Contains(err.Error(), "Go code") {
		t.Errorf("got %v", err)
	}
}

func TestEverySettingMovesTheSeeds(t *testing.T) {
	const study = `seed: 1
grid: {n: 12, K: 2, rho: 1, T: 20}
truth: {preset: planted, model: inhom-hawkes, proportions: [0.5, 0.5], step_length: 5, decay: 1, excitation_between: 0,
  scale: 1, undirected: false, switch: {share: 0.1, at: 10}}
estimators: online`
	seedOf := func(text string) uint64 {
		settings, _ := prepare(t, text, nil).Simulation(0, 0)
		return settings.Seed
	}
	seen := map[uint64]bool{seedOf(study): true}
	for old, changed := range map[string]string{
		"seed: 1": "seed: 2", "n: 12": "n: 13", "rho: 1": "rho: 0.9", "T: 20": "T: 21", "0.5, 0.5": "0.4, 0.6", "length: 5": "length: 6",
		"decay: 1": "decay: 2", "between: 0": "between: 0.1", "scale: 1": "scale: 2", "false": "true", "share: 0.1": "share: 0.2", "at: 10": "at: 9",
	} {
		seed := seedOf(strings.Replace(study, old, changed, 1))
		if seen[seed] {
			t.Errorf("%s gives a seed that was seen before", changed)
		}
		seen[seed] = true
	}
	const nodes = "grid: {n: 12, K: 2, T: 5}\nestimators: batch\ntruth: {preset: planted, model: node-hawkes, ladder: {decay: 1, network: 0.1}}"
	if seedOf(nodes) == seedOf(strings.Replace(nodes, "network", "sender_sends", 1)) {
		t.Error("the terms of node-hawkes do not move the seed")
	}
	// Results folders hold rows drawn from these seeds, and must be able to grow.
	if data, fit := seedOf(study), estimatorSeed(1, &configs.Estimator{Method: "batch"}, model.Spec{K: 2}); data != 0x1c13d9d355d8d92b || fit != 0xe1d8367a6e968dc4 {
		t.Errorf("the seeds have changed to %#x and %#x", data, fit)
	}
}

func TestStudiesKnowEveryColumn(t *testing.T) {
	columns := func(of any) (names []string) {
		for field := range reflect.TypeOf(of).Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			names = append(names, name)
		}
		return names
	}
	axes := slices.DeleteFunc(append(columns(results.Key{}), columns(results.Point{})...), func(name string) bool { return name == "" || name == "axes" })
	for _, x := range axes {
		p := prepare(t, tiny+"estimators: batch\ncheckpoints: {count: 2, elbo: true}\nfigures: {kind: line, x: "+x+", y: ["+strings.Join(columns(results.Scores{}), ", ")+"]}", nil)
		if figure := p.Manifest().Figures[0]; figure.X != x || !slices.Equal(figure.Y, columns(results.Scores{})) {
			t.Errorf("got %+v", figure)
		}
	}
}

func TestCostKnowsWhatIsHeld(t *testing.T) {
	p := prepare(t, "grid: {n: 100, K: 1, T: [1e3, 1e4]}\ntruth: {preset: planted}\nestimators: [incremental, batch]", nil)
	short, long, held := p.Cost([]int{0}, []int{0}), p.Cost([]int{1}, []int{0}), p.Cost([]int{1}, []int{1})
	if long.Events != 9900*1e4 || long.Seconds < 5*short.Seconds || long.Bytes != short.Bytes || held.Bytes < method.EventBytes*9900*1e4 {
		t.Errorf("streaming costs %+v and then %+v, and holding %+v", short, long, held)
	}
}

func benchmarkStudy(b *testing.B, text string) {
	p := prepare(b, text, nil)
	b.ReportAllocs()
	for replicate := 0; b.Loop(); replicate++ {
		if row := run(b, p, 0, replicate)[0]; row.Status != results.StatusOK {
			b.Fatal(row.Error)
		}
	}
}

// BenchmarkDefaultReplicate simulates the paper's default setting, fits online with its warm-up, and works out every score.
func BenchmarkDefaultReplicate(b *testing.B) {
	benchmarkStudy(b, `grid: {n: 200, K: 2, rho: 0.15, T: 200}
truth: {model: inhom-poisson, step_length: 10, baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]]}
estimators: online`)
}

func BenchmarkTinyRun(b *testing.B) {
	benchmarkStudy(b, "grid: {n: 4, K: 2, T: 2}\ntruth: {preset: planted}\nestimators: {method: online, init: random}")
}
