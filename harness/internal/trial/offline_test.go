package trial

import (
	"testing"

	"github.com/netpp/netpp/estimators"
)

func TestARefitSeesOnlyThePast(t *testing.T) {
	p := prepare(t, `grid: {n: 30, K: 2, rho: 0.5, T: 12, dT: [1, 5]}
truth: {preset: planted, within: 0.3, between: 0.2}
checkpoints: {count: 3}
estimators: [{method: batch, refit: true, label: refit}, batch]`, nil)
	rows := run(t, p, 0, 0)
	world, log := drawLog(t, p)
	near(t, "the last refit's elbo", rows[0].ELBO, *rows[1].ELBO)
	for i, times := range map[int][]float64{0: {4, 8, 12}, 2: {5, 10, 12}} {
		seconds := 0.0
		for at, point := range rows[i].Trace {
			past, spec := log.Until(times[at]), world.Truth.Spec
			fit, err := estimators.Batch(t.Context(), past, spec, estimators.BatchSettings{Seed: estimatorSeed(p.groups[0].replicateSeed(0), &p.study.Estimators()[1], spec)})
			if err != nil || point.Time != times[at] || *point.FitSeconds <= seconds {
				t.Fatalf("point %d is %+v (%v)", at, point, err)
			}
			near(t, "ari", point.ARI, adjustedRand(fit.Estimate.Labels(), world.Labels))
			near(t, "share_read", &point.ShareRead, float64(len(past.Times))/float64(len(log.Times)))
			seconds = *point.FitSeconds
		}
		near(t, "the summed time", rows[i].FitSeconds, seconds)
	}
}

func TestAnExpressionInDTGivesEachCellItsOwnFit(t *testing.T) {
	const study = "grid: {n: 30, K: 2, rho: 0.3, T: 12, dT: [1, 4]}\ntruth: {preset: planted, within: 0.3}\nestimators: {method: pensky-zhang, bin: "
	swept, plain := run(t, prepare(t, study+"dT / 2}", nil), 0, 0), run(t, prepare(t, study+"2}", nil), 0, 0)
	if untimed(t, swept[1]) != untimed(t, plain[1]) || *swept[0].ARI == *swept[1].ARI {
		t.Errorf("got %s and %s, want %s last", untimed(t, swept[0]), untimed(t, swept[1]), untimed(t, plain[1]))
	}
}

func TestKnownRatesLiesBetweenChanceAndTheOracle(t *testing.T) {
	rows := run(t, prepare(t, `grid: {n: 1000, K: 2, rho: 0.003, T: 10}
truth: {preset: planted, within: 0.3, between: 0.1}
estimators: [known-rates, oracle]`, nil), 0, 0)
	if untimed(t, rows[0]); !(*rows[0].ARI > 0.4 && *rows[0].ARI < *rows[1].ARI) {
		t.Errorf("known-rates scores %g, and the oracle %g", *rows[0].ARI, *rows[1].ARI)
	}
}

func TestAScenarioHasItsOwnCheckpoints(t *testing.T) {
	p := prepare(t, tiny+`estimators: [online, {method: batch, refit: true}]
scenarios: [{name: plain, estimators: online}, {name: traced, checkpoints: {count: 2}}]`, nil)
	plain, err := p.Run(t.Context(), []int{0}, 0, []int{0})
	if traced := run(t, p, 1, 0); err != nil || plain[0].Trace != nil || len(traced[0].Trace) != 2 || len(traced[1].Trace) != 2 {
		t.Errorf("got %+v and %+v (%v)", plain, traced, err)
	}
}
