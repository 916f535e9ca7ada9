package online

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

func warmupOn(log *events.Log, spec model.Spec, m0 int) *warmup {
	u := newWarmup(newGraph(log.Network), spec, m0)
	for _, w := range windowsOf(log, 1) {
		u.keep(w)
	}
	return u
}

func TestRefitReachesTheMaximum(t *testing.T) {
	for _, spec := range specs {
		for _, guess := range []float64{0.01, 1, 300} {
			world, log := draw(t, simulate.Settings{Truth: planted(spec), Nodes: 40, Rho: 0.4, End: 30, Seed: 1})
			e := flat(spec, 40)
			e.Membership, e.Decay = model.Certain(world.Labels, spec.K), guess
			warmupOn(log, spec, 20).refit(&e.Params, world.Labels)
			reached := model.ELBO(log, e)
			if truth := model.ELBO(log, &model.Estimate{Params: world.Truth, Membership: e.Membership}); reached < truth {
				t.Errorf("%s from decay %g: the fit scores %g, below the truth's %g", spec.Kind, guess, reached, truth)
			}
			for at, value := range parametersOf(&e.Params) {
				best := *value
				for _, factor := range []float64{0.9, 0.98, 1.02, 1.1} {
					*value = best * factor
					if gain := model.ELBO(log, e) - reached; gain > 0.05 {
						t.Errorf("%s from decay %g: value %d times %g gains %g", spec.Kind, guess, at, factor, gain)
					}
				}
				*value = best
			}
		}
	}
}

// Real gaps span many scales, so this tries the search far from a well-specified model.
func TestRefitReachesTheKnownMaximumOnCollege(t *testing.T) {
	folder := os.Getenv("NETPP_DATA")
	if folder == "" {
		t.Skip("NETPP_DATA does not name the folder of the public data")
	}
	file, err := events.ReadFile(filepath.Join(folder, "CollegeMsg.txt.gz"), events.ReadSettings{TimeUnit: "day"})
	if err != nil {
		t.Fatal(err)
	}
	e := warmupOn(&file.Log, model.Spec{Kind: model.Hawkes, K: 1, Steps: 1}, 900).estimate(seeded(1))
	if got, want := model.ELBO(&file.Log, e), -164793.775; math.Abs(got-want) > 1e-4*float64(len(file.Times)) {
		t.Errorf("the log-likelihood is %.3f, want %.3f", got, want)
	}
}

func TestAPairAloneGetsItsRateAndExcitation(t *testing.T) {
	spec := model.Spec{Kind: model.Hawkes, K: 1, Steps: 1}
	for _, b := range []float64{0, 0.3, 0.7} {
		block := simulate.Block{Baseline: []float64{1 - b}, Excitation: b}
		_, log := draw(t, simulate.Settings{Truth: simulate.Planted(spec, block, block), Nodes: 3, Rho: 1, End: 20000, Seed: 1})
		fit, _ := warmupOn(log, spec, 3).fitPairs(1)
		for pair := range int32(6) {
			agree(t, "rate and excitation", fit(pair), []float64{1, b}, 0.07)
		}
	}
}

func TestWarmupFindsCommunitiesAndRates(t *testing.T) {
	for _, truth := range []model.Params{simulate.LadderPoisson(2), simulate.LadderHawkes(2)} {
		for _, undirected := range []bool{false, true} {
			world, log := draw(t, simulate.Settings{Truth: truth, Nodes: 100, Rho: 0.3, Undirected: undirected, End: 40, Seed: 1})
			e := warmupOn(log, truth.Spec, 50).estimate(seeded(1))
			labels, order := e.Labels(), []int{0, 1}
			if labels[0] != world.Labels[0] {
				order = []int{1, 0}
			}
			for i, k := range world.Labels {
				if labels[i] != order[k] {
					t.Fatalf("%s, undirected %v: node %d is misplaced", truth.Kind, undirected, i)
				}
			}
			for block := range 4 {
				k, l := block/2, block%2
				agree(t, "baseline", e.Block(order[k], order[l]), truth.Block(k, l), 0.08)
				agree(t, "excitation", []float64{e.Branching(order[k], order[l])}, []float64{truth.Branching(k, l)}, 0.05)
			}
			if math.Abs(e.Decay-truth.Decay) > 0.1 {
				t.Errorf("the decay is %g, want %g", e.Decay, truth.Decay)
			}
		}
	}
}

func TestWarmupFallsBackToARandomStart(t *testing.T) {
	spec := specs[2]
	_, sparse := draw(t, simulate.Settings{Truth: planted(spec), Nodes: 20, Rho: 0.03, End: 8, Seed: 1})
	_, late := draw(t, simulate.Settings{Truth: planted(spec), Nodes: 20, Rho: 0.5, End: 8, Seed: 1})
	early := len(late.Until(3).Times)
	late.Pairs, late.Times = late.Pairs[early:], late.Times[early:]
	for name, log := range map[string]*events.Log{"too few pairs": sparse, "no events in the warm-up": late} {
		var results [][]float64
		for _, n0 := range []int{0, 3} {
			fit := New(log.Network, spec, Settings{Alpha: 0.5, GradientSteps: 1, WarmupWindows: n0, WarmupNodes: 10}, seeded(1))
			for _, w := range windowsOf(log, 1) {
				if err := fit.Update(w); err != nil {
					t.Fatal(err)
				}
			}
			results = append(results, slices.Concat(fit.Estimate().Membership, fit.Estimate().Baseline))
		}
		agree(t, name, results[1], results[0], 0)
	}
}

// A node outside the core is in no community yet, which must not lose the excitation that its pairs carry from one window into the next.
func TestEvidenceFromTheCoreIsTheLikelihoodOfThePairsWithIt(t *testing.T) {
	for _, spec := range specs {
		truth := planted(spec)
		world, log := draw(t, simulate.Settings{Truth: truth, Nodes: 20, Rho: 0.5, End: 6, Seed: 2})
		K, net := spec.K, log.Network
		core, labels := &model.Estimate{Params: truth, Membership: model.Certain(world.Labels, K)}, slices.Clone(world.Labels)
		clear(core.Membership[10*K:])
		for node := 10; node < net.Nodes; node++ {
			labels[node] = uncertain
		}
		want := make([]float64, net.Nodes*K)
		for pair, i := range net.Senders {
			j := net.Receivers[pair]
			for k := 0; k < K && (i < 10) != (j < 10); k++ {
				block := k*K + world.Labels[j]
				if i < 10 {
					block = world.Labels[i]*K + k
				}
				want[int(max(i, j))*K+k] += pairLikelihood(log, &truth, int32(pair), block)
			}
		}
		u := newWarmup(newGraph(net), spec, 10)
		for _, w := range windowsOf(log, 0.5) {
			u.keep(w)
		}
		agree(t, string(spec.Kind), u.evidenceFromCore(core, labels)[10*K:], want[10*K:], 1e-9)
	}
}

// pairLikelihood is Σ log λ − ∫λ dt, term by term.
func pairLikelihood(log *events.Log, p *model.Params, pair int32, block int) float64 {
	baseline, b := p.Baseline[block*p.Steps:][:p.Steps], 0.0
	if p.Kind.Excites() {
		b = p.Excitation[block]
	}
	total := -floats.Dot(baseline, p.Exposure(nil, 0, log.End))
	var past []float64
	for e, time := range log.Times {
		if log.Pairs[e] != pair {
			continue
		}
		intensity := baseline[p.Step(time)]
		for _, earlier := range past {
			intensity += b * p.Decay * math.Exp(-p.Decay*(time-earlier))
		}
		total, past = total+math.Log(intensity)-b*(1-math.Exp(-p.Decay*(log.End-time))), append(past, time)
	}
	return total
}
