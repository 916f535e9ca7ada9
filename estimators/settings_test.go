package estimators

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// small returns a network that is quick to fit, with two clear communities under any model.
func small(kind model.Kind, undirected bool, seed uint64) simulate.Settings {
	spec := model.Spec{Kind: kind, K: 2, Steps: 1}
	within, between := simulate.Block{Baseline: []float64{0.5}, Excitation: 0.5}, simulate.Block{Baseline: []float64{0.2}, Excitation: 0.1}
	if kind == model.InhomPoisson || kind == model.InhomHawkes {
		spec.Steps, spec.StepLength = 2, 7
		within.Baseline, between.Baseline = []float64{0.6, 0.3}, []float64{0.1, 0.3}
	}
	s := simulate.Settings{Truth: simulate.Planted(spec, within, between), Nodes: 50, Rho: 0.3, End: 60, Undirected: undirected, Seed: seed}
	if kind.Parts().AllPairs {
		s.Truth.Baseline = []float64{0.03, 0.002, 0.002, 0.03}
		s.Truth.Ladder = []model.Rung{{Decay: 5, Self: 0.3, Reply: 0.2}, {Decay: 0.5, Self: 0.1}}
		if s.Rho, s.EffectSpread = 1, 0.5; undirected {
			s.Truth.Ladder[0].Reply = 0
		}
		if kind.Parts().NodeExcitation {
			s.Truth.Ladder = simulate.PlantedLadder(kind, undirected, false)
			s.Truth.Ladder[0].Decay = 5
		}
	}
	return s
}

// eachModel runs a test for every model, with and without direction.
func eachModel(t *testing.T, test func(t *testing.T, s simulate.Settings)) {
	for _, kind := range model.Kinds() {
		for undirected, name := range map[bool]string{false: "directed", true: "undirected"} {
			t.Run(string(kind)+"/"+name, func(t *testing.T) {
				t.Parallel()
				test(t, small(kind, undirected, 1))
			})
		}
	}
}

func fitBatch(t testing.TB, log *events.Log, spec model.Spec, settings BatchSettings) *Result {
	t.Helper()
	result, err := Batch(t.Context(), log, spec, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func startIncremental(t testing.TB, network *events.Network, spec model.Spec, monitor Monitor) *Incremental {
	t.Helper()
	fit, err := NewIncremental(Problem{Network: network, Spec: spec, Seed: 1}, IncrementalSettings{Switches: monitor})
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func update(t testing.TB, fit Online, w events.Window) {
	if err := fit.Update(w); err != nil {
		t.Fatal(err)
	}
}

func fitIncremental(t testing.TB, log *events.Log, spec model.Spec, window float64) *model.Estimate {
	t.Helper()
	fit := startIncremental(t, log.Network, spec, "")
	for w := range (events.Schedule{End: log.End, Length: window}).Windows(log.Source()) {
		update(t, fit, w)
	}
	return fit.Estimate()
}

// bothFits returns the estimates of batch and incremental, by name.
func bothFits(t testing.TB, log *events.Log, spec model.Spec, window float64) map[string]*model.Estimate {
	t.Helper()
	return map[string]*model.Estimate{
		"batch":       fitBatch(t, log, spec, BatchSettings{}).Estimate,
		"incremental": fitIncremental(t, log, spec, window),
	}
}

// baselineRMSE compares an estimate's baseline with the truth, after matching the communities.
func baselineRMSE(e *model.Estimate, truth *model.Params, labels []int) float64 {
	numbers, total := model.Match(labels, e.Labels(), e.K), 0.0
	for block := range e.K * e.K {
		for h, a := range truth.Block(block/e.K, block%e.K) {
			total += math.Pow(e.Block(numbers[block/e.K], numbers[block%e.K])[h]-a, 2)
		}
	}
	return math.Sqrt(total / float64(len(e.Baseline)))
}

// eachTableCell runs a benchmark on the 12 cells of the paper's timing table:
// the first 85 % of each file's events, under each of the paper's models.
func eachTableCell(b *testing.B, run func(b *testing.B, log *events.Log, spec model.Spec, window float64)) {
	folder := os.Getenv("NETPP_DATA")
	if folder == "" {
		b.Skip("NETPP_DATA does not name the folder of the public data")
	}
	for _, data := range []struct {
		name, file string
		K          int
		window     float64
	}{
		{"email", "email-Eu-core-temporal.txt.gz", 4, 2},
		{"college", "CollegeMsg.txt.gz", 2, 1},
		{"math", "sx-mathoverflow.txt.gz", 3, 6},
	} {
		b.Run(data.name, func(b *testing.B) {
			file, err := events.ReadFile(filepath.Join(folder, data.file), events.ReadSettings{TimeUnit: "day"})
			if err != nil {
				b.Fatal(err)
			}
			log := file.Until(file.Times[int(math.Floor(0.85*float64(len(file.Times))))-1])
			for _, kind := range []model.Kind{model.Poisson, model.Hawkes, model.InhomPoisson, model.InhomHawkes} {
				spec := model.Spec{Kind: kind, K: data.K, Steps: 1}
				if kind.Cycles() {
					spec.Steps, spec.StepLength = 7, 1
				}
				b.Run(string(kind), func(b *testing.B) { run(b, log, spec, data.window) })
			}
		})
	}
}
