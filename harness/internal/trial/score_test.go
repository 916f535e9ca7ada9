package trial

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/simulate"
)

func near(t *testing.T, what string, got *float64, want float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is null, want %g", what, want)
	} else if !(math.Abs(*got-want) <= 1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s is %.12g, want %.12g", what, *got, want)
	}
}

// adjustedRand is the index from its definition, over all pairs of nodes.
func adjustedRand(a, b []int) float64 {
	var pairs, both, inA, inB float64
	for i := range a {
		for j := range i {
			count := map[bool]float64{true: 1}
			pairs, both, inA, inB = pairs+1, both+count[a[i] == a[j] && b[i] == b[j]], inA+count[a[i] == a[j]], inB+count[b[i] == b[j]]
		}
	}
	return (both - inA*inB/pairs) / ((inA+inB)/2 - inA*inB/pairs)
}

func drawLog(t *testing.T, p *Plan) (*simulate.World, *events.Log) {
	t.Helper()
	settings, _ := p.Simulation(0, 0)
	world, err := simulate.New(settings)
	if err != nil {
		t.Fatal(err)
	}
	log := &events.Log{Network: world.Network, End: settings.End}
	log.Pairs, log.Times = world.Source().Next(settings.End, true)
	return world, log
}

// plainLikelihood is the log-likelihood of [from, to) under a Hawkes model with one step, from its definition.
func plainLikelihood(log *events.Log, p *model.Params, labels []int, from, to float64) float64 {
	times, total := make([][]float64, log.Network.Pairs()), 0.0
	for e, pair := range log.Until(to).Pairs {
		times[pair] = append(times[pair], log.Times[e])
	}
	for pair, own := range times {
		block := labels[log.Network.Senders[pair]]*p.K + labels[log.Network.Receivers[pair]]
		a, b := p.Baseline[block], p.Excitation[block]
		total -= a * (to - from)
		for e, at := range own {
			total -= b * (math.Exp(-p.Decay*max(0, from-at)) - math.Exp(-p.Decay*(to-at)))
			if at >= from {
				rate := a
				for _, earlier := range own[:e] {
					rate += b * p.Decay * math.Exp(-p.Decay*(at-earlier))
				}
				total += math.Log(rate)
			}
		}
	}
	return total
}

const threeBlocks = `grid: {n: 15, K: 3, rho: 0.5, T: 39.5}
truth: {model: hawkes, decay: 1, baseline: [[2, 0.2, 0.3], [0.4, 1, 0.1], [0.5, 0.6, 3]], excitation: [[0.5, 0, 0.1], [0, 0.4, 0], [0.2, 0, 0.3]]}
checkpoints: {count: 4, elbo: true}
`

func TestScoresMatchTheirDefinitions(t *testing.T) {
	world, log := drawLog(t, prepare(t, threeBlocks+"estimators: oracle", nil))
	truth := &world.Truth
	// After m windows the estimate numbers community k as k + m/10 + 1, has
	// rates too high by 1/(m+1), and puts node m mod 15 in the wrong community.
	renumber := func(m int) (numbered, guessed []int) {
		for _, k := range world.Labels {
			numbered = append(numbered, (k+m/10+1)%3)
		}
		guessed = slices.Clone(numbered)
		guessed[m%15] = (guessed[m%15] + 1) % 3
		return numbered, guessed
	}
	estimate := func(m int) *model.Estimate {
		_, guessed := renumber(m)
		e := (&model.Estimate{Params: *truth, Membership: model.Certain(guessed, 3)}).Clone()
		for block := range 9 {
			to := (block/3+m/10+1)%3*3 + (block+m/10+1)%3
			e.Baseline[to], e.Excitation[to] = truth.Baseline[block]+1/float64(m+1), truth.Excitation[block]+0.05
		}
		e.Decay = 1.25
		return e
	}
	row := run(t, prepare(t, threeBlocks+"estimators: custom", map[string]configs.Factory{
		"custom": func(estimators.Problem) (estimators.Online, error) { return &scripted{estimate: estimate}, nil },
	}), 0, 0)[0]
	if len(row.Trace) != 4 {
		t.Fatalf("got %+v", row)
	}

	const warmup = 15 // ⌈4·ln 40⌉
	var loss, regret, empirical float64
	for m := range 40 {
		from, to, pairs := float64(m), min(float64(m+1), log.End), float64(log.Network.Pairs())
		if numbered, guessed := renumber(m); m >= warmup {
			best, own := plainLikelihood(log, truth, world.Labels, from, to), plainLikelihood(log, &estimate(m).Params, guessed, from, to)
			loss, empirical = loss-own/pairs, empirical+(best-own)/pairs
			regret += (best - plainLikelihood(log, &estimate(m).Params, numbered, from, to)) / pairs
		}
		if (m+1)%10 != 0 {
			continue
		}
		point, after := row.Trace[m/10], estimate(m+1)
		near(t, "time", &point.Time, to)
		near(t, "share_read", &point.ShareRead, float64(len(log.Until(to).Times))/float64(len(log.Times)))
		near(t, "ari", point.ARI, adjustedRand(after.Labels(), world.Labels))
		near(t, "param_rmse", point.ParamRMSE, 1/float64(m+2))
		near(t, "param_gap", point.ParamGap, 1/float64(m+2))
		near(t, "excitation_rmse", point.ExcitationRMSE, 0.05)
		near(t, "decay_error", point.DecayError, 0.25)
		near(t, "elbo", point.ELBO, plainLikelihood(log, &after.Params, after.Labels(), 0, log.End)+15*math.Log(1.0/3))
		if m < warmup {
			if point.OnlineLoss != nil || point.Regret != nil {
				t.Error("a loss was recorded within the warm-up")
			}
			continue
		}
		near(t, "online_loss", point.OnlineLoss, loss/float64(m+1-warmup))
		near(t, "regret", point.Regret, regret)
		near(t, "empirical_regret", point.EmpiricalRegret, empirical)
	}
	near(t, "the final regret", row.Regret, regret)
	near(t, "the final elbo", row.ELBO, *row.Trace[3].ELBO)

	p := prepare(t, threeBlocks+"estimators: batch", nil)
	fit, err := estimators.Batch(t.Context(), log, truth.Spec, estimators.BatchSettings{Seed: estimatorSeed(p.groups[0].replicateSeed(0), &p.study.Estimators()[0], truth.Spec)})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the loss in hindsight", run(t, p, 0, 0)[0].OnlineLoss,
		-plainLikelihood(log, &fit.Estimate.Params, fit.Estimate.Labels(), warmup, log.End)/float64(log.Network.Pairs())/(40-warmup))
}

func TestOracleTakesEachNodesLikeliestCommunity(t *testing.T) {
	p := prepare(t, `grid: {n: 30, K: 2, rho: 0.2, T: 2}
truth: {preset: planted, model: hawkes, within: 0.6, between: 0.4, proportions: [0.3, 0.7]}
estimators: oracle`, nil)
	world, log := drawLog(t, p)
	want := make([]int, 30)
	for i := range want {
		labels, posterior := slices.Clone(world.Labels), [2]float64{}
		for labels[i] = 0; labels[i] < 2; labels[i]++ {
			posterior[labels[i]] = math.Log(world.Truth.Proportions[labels[i]]) + plainLikelihood(log, &world.Truth, labels, 0, 2)
		}
		if posterior[1] > posterior[0] {
			want[i] = 1
		}
	}
	if slices.Equal(want, world.Labels) {
		t.Fatal("the case must be hard enough for the oracle to err")
	}
	near(t, "the oracle's ari", run(t, p, 0, 0)[0].ARI, adjustedRand(want, world.Labels))

	late := prepare(t, "grid: {n: 30, K: 2, T: 50}\ntruth: {preset: planted, switch: {share: 0.3, at: 45}}\nestimators: oracle", nil)
	near(t, "its ari after a late switch", run(t, late, 0, 0)[0].ARI, 1)
}

func TestScoresAreNullWhereTheyDoNotApply(t *testing.T) {
	rows := run(t, prepare(t, `grid: {n: 30, K: 2, T: 40}
truth: {preset: planted}
scores: [regret, online_loss]
checkpoints: {count: 3}
estimators: [online, {method: online, K: 3, label: three}, {method: batch, K: auto}, spectral]`, nil), 0, 0)
	for i, want := range [][6]bool{
		{true, true, true, false, false, true},
		{false, false, true, false, false, true},
		{true, false, true, false, true, true},
		{},
	} {
		r := rows[i]
		got := [6]bool{r.ParamRMSE != nil, r.Regret != nil, r.OnlineLoss != nil, r.ELBO != nil || r.EmpiricalRegret != nil, r.CorrectK != nil, r.Trace != nil}
		if got != want || r.ARI == nil || r.FitSeconds == nil || r.DecayError != nil {
			t.Errorf("%s has %v, want %v (%s)", r.Estimator, got, want, r.Error)
		}
	}
}

func TestNoParameterIsScoredWithinTheWarmup(t *testing.T) {
	row := run(t, prepare(t, `grid: {n: 20, K: 2, T: 10}
truth: {preset: ladder-hawkes}
checkpoints: {count: 10}
estimators: {method: online, warmup_windows: 4}`, nil), 0, 0)[0]
	if first := slices.IndexFunc(row.Trace, func(p results.Point) bool { return p.DecayError != nil || p.ParamRMSE != nil }); first != 3 {
		t.Errorf("parameters are scored from window %d, want 4", first+1)
	}
}

func TestCheckpointWindows(t *testing.T) {
	for checkpoints, want := range map[configs.Checkpoints][]int{
		{}:                         nil,
		{Count: 3}:                 {34, 67, 100},
		{Count: 1, Spacing: "log"}: {100},
		{Count: 5, Spacing: "log"}: {1, 3, 10, 32, 100},
	} {
		if got := checkpointWindows(checkpoints, 100); !slices.Equal(got, want) {
			t.Errorf("%+v gives %v, want %v", checkpoints, got, want)
		}
	}
	if got := checkpointWindows(configs.Checkpoints{Count: 9}, 2); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("nine checkpoints in two windows are %v", got)
	}
}
