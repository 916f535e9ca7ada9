package online

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

// authorsCase is a stream and a fit of it whose result testdata/authors.json holds.
type authorsCase struct {
	name     string
	spec     model.Spec
	log      *events.Log
	window   float64        // for an online fit
	warmup   int            // its windows
	settings *BatchSettings // for a batch fit
}

// authorsCases have faint communities, so that memberships end in doubt. The
// awkward streams have tied events, empty windows, a short last window, and
// windows that are longer than a queue.
func authorsCases(t *testing.T) (cases []authorsCase) {
	for _, spec := range specs {
		truth := simulate.Planted(spec,
			simulate.Block{Baseline: []float64{0.7, 0.4, 0.6}[:spec.Steps], Excitation: 0.4},
			simulate.Block{Baseline: []float64{0.4, 0.3, 0.2}[:spec.Steps], Excitation: 0.2})
		_, plain := draw(t, simulate.Settings{Truth: truth, Nodes: 16, Rho: 0.4, End: 20, Seed: 1})
		_, awkward := draw(t, simulate.Settings{Truth: truth, Nodes: 16, Rho: 0.4, End: 37, Seed: 2})
		for e, time := range awkward.Times {
			if awkward.Times[e] = (math.Floor(time*16) + 0.5) / 16; time >= 13 {
				awkward.Times[e] += 15
			}
		}
		awkward.End += 15
		// At rates near 1 two of their batch fits overshoot so far that their own program,
		// started 1e-15 away, ends 1e-4 and 1 away. High rates keep the steps stable,
		// though under inhom-hawkes only for a while.
		stable, iterations := plain, 100
		if spec.Kind == model.Poisson || spec.Kind == model.InhomHawkes {
			floats.Scale(30, truth.Baseline)
			_, stable = draw(t, simulate.Settings{Truth: truth, Nodes: 16, Rho: 0.1, End: 2.6, Seed: 1})
			iterations = 25
		}
		name := string(spec.Kind)
		cases = append(cases,
			authorsCase{name: "online " + name, spec: spec, log: plain, window: 1},
			authorsCase{name: "online " + name + ", awkward", spec: spec, log: awkward, window: 7},
			authorsCase{name: "batch " + name, spec: spec, log: stable, settings: &BatchSettings{MaxIterations: iterations, ZeroBelow: 0.001, StartDecay: 1}},
			authorsCase{name: "batch " + name + ", awkward", spec: spec, log: awkward, settings: &BatchSettings{MaxIterations: 6, ZeroBelow: 0.3, StartDecay: 0.1}})
		if spec.Kind == model.InhomPoisson {
			cases = append(cases, authorsCase{name: "online " + name + ", warm-up", spec: spec, log: plain, window: 1, warmup: 5})
		}
	}
	return cases
}

// fit returns the estimates at the start, which follows any warm-up, and at the end.
func (c authorsCase) fit(t *testing.T) (start, end *model.Estimate) {
	if c.settings != nil {
		result, err := Batch(t.Context(), c.log, c.spec, *c.settings, seeded(7))
		if err != nil {
			t.Fatal(err)
		}
		return randomStart(newGraph(c.log.Network), c.spec, authorsBatchRules(c.spec, *c.settings), seeded(7)), result.Estimate
	}
	fit := New(c.log.Network, c.spec, Settings{Authors: true, Alpha: 0.5, WarmupWindows: c.warmup, WarmupNodes: 8}, seeded(7))
	for m, w := range windowsOf(c.log, c.window) {
		if m == c.warmup {
			start = fit.Estimate().Clone()
		}
		if err := fit.Update(w); err != nil {
			t.Fatal(err)
		}
	}
	return start, fit.Estimate()
}

// The expected values are the output of the authors' program, as the file says.
func TestTheVariantEndsWhereTheAuthorsProgramDoes(t *testing.T) {
	var want struct {
		Cases map[string]struct{ Start, Baseline, Excitation, Decay, Membership []float64 }
	}
	content, err := os.ReadFile("testdata/authors.json")
	if err == nil {
		err = json.Unmarshal(content, &want)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range authorsCases(t) {
		t.Run(c.name, func(t *testing.T) {
			start, got := c.fit(t)
			theirs := want.Cases[c.name]
			agree(t, "start", slices.Concat(start.Baseline, start.Excitation), theirs.Start, 1e-10)
			for at, a := range theirs.Baseline {
				if a == 0 {
					theirs.Baseline[at] = authorsOffset
				}
			}
			for block, b := range theirs.Excitation {
				if b >= 1 {
					theirs.Excitation[block] = maxExcitation
				}
			}
			agree(t, "baseline", got.Baseline, theirs.Baseline, 1e-7)
			agree(t, "membership", got.Membership, theirs.Membership, 1e-7)
			if c.spec.Kind.Excites() {
				agree(t, "excitation and decay", append(got.Excitation, got.Decay), append(theirs.Excitation, theirs.Decay...), 1e-7)
			}
		})
	}
}

// With the whole network as its core, the warm-up leaves no label to chance.
func TestTheAuthorsWarmupLabelsItsCoreAndDrawsTheRest(t *testing.T) {
	truth := model.Params{Spec: model.Spec{Kind: model.InhomPoisson, K: 2, Steps: 2, StepLength: 10}, Proportions: []float64{0.5, 0.5},
		Baseline: []float64{3, 1, 2.5, 1, 1, 3, 1, 2.5}}
	world, log := draw(t, simulate.Settings{Truth: truth, Nodes: 200, Rho: 0.1, End: 25, Seed: 1})
	for m0, share := range map[int]float64{200: 1, 100: 0.75} {
		e, right := warmupOn(log, truth.Spec, m0).authorsEstimate(m0, seeded(1)), 0.0
		for node, label := range e.Labels() {
			if label == world.Labels[node] {
				right++
			}
		}
		agree(t, "the share of right labels", []float64{max(right, 200-right) / 200}, []float64{share}, 3*math.Sqrt(float64(200-m0))/2/200)
		if m0 == 200 {
			want := slices.Clone(truth.Baseline)
			if right == 0 {
				want = []float64{1, 2.5, 1, 3, 2.5, 1, 3, 1}
			}
			agree(t, "baseline", e.Baseline, want, 0.03)
		}
	}
}

func TestHartiganEndsWhereNoMoveLowersTheSumOfSquares(t *testing.T) {
	random := seeded(1)
	sumOfSquares := func(points [][]float64, labels []int) (total float64) {
		var sizes, sums [3]float64
		for at, point := range points {
			sizes[labels[at]]++
			sums[labels[at]] += point[0]
			total += point[0] * point[0]
		}
		for k, size := range sizes {
			total -= sums[k] * sums[k] / max(size, 1)
		}
		return total
	}
	for range 50 {
		var points [][]float64
		for range 12 {
			points = append(points, []float64{float64(random.IntN(20))})
		}
		labels, _ := hartigan(points, 3, random)
		reached := sumOfSquares(points, labels)
		for move := range 3 * len(points) {
			moved := slices.Clone(labels)
			if moved[move/3] = move % 3; sumOfSquares(points, moved) < reached-1e-9 {
				t.Fatalf("%v: %v is better than %v", points, moved, labels)
			}
		}
	}
	if _, centres := hartigan([][]float64{{1}, {1}, {2}}, 3, random); len(centres) != 2 {
		t.Errorf("two distinct points gave the centres %v", centres)
	}
}
