package estimators

import (
	"math"
	"testing"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

func TestAutoChoosesTheTrueModel(t *testing.T) {
	for _, kind := range []model.Kind{model.Poisson, model.InhomPoisson, model.Hawkes, model.InhomHawkes, model.DCHawkes} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			s := small(kind, false, 1)
			log, labels := draw(t, s)
			spec := s.Truth.Spec
			spec.Kind, spec.K = model.Auto, 0
			for method, f := range bothFindings(t, log, spec, "") {
				if ari := adjustedRand(f.Labels(), labels); f.Kind != kind || f.K != 2 || ari < 0.95 || len(f.Models) != 3 {
					t.Errorf("%s chose %s with K = %d and ARI %.2f, from %+v", method, f.Kind, f.K, ari, f.Models)
				}
			}
		})
	}
}

// With 1.1 events expected on each pair, a third of A is silent, and the mean of the pairs seen is half too high.
func TestAutoAllowsForThePairsThatNeverMet(t *testing.T) {
	const rate, density = 0.11, 0.1
	spec := model.Spec{Kind: model.Poisson, K: 1, Steps: 1}
	block := simulate.Block{Baseline: []float64{rate}}
	log, _ := draw(t, simulate.Settings{Truth: simulate.Planted(spec, block, block), Nodes: 250, Rho: density, End: 10, Seed: 1})
	spec.Kind = model.Auto
	for method, f := range bothFindings(t, log, spec, "") {
		// The standard errors are about 2 %.
		if f.Kind != model.Poisson || math.Abs(f.Baseline[0]/rate-1) > 0.07 || math.Abs(f.Density/density-1) > 0.07 {
			t.Errorf("%s gave %s with the rate %v and the density %v, want %v and %v", method, f.Kind, f.Baseline, f.Density, rate, density)
		}
	}
}

// The criterion that compares models is the reference ELBO, less ½·log n for each
// proportion, ½·log(events) for a decay, and ½·log(pairs seen) for each other value.
func TestTheCompletedCriterionIsTheReferenceELBO(t *testing.T) {
	for kind, values := range map[model.Kind]float64{model.Poisson: 4 + 1, model.InhomPoisson: 8 + 1, model.Hawkes: 8 + 1} {
		s := small(kind, false, 1)
		s.Nodes, s.End = 80, 10 // so that many pairs of A are silent
		log, _ := draw(t, s)
		plan := driver.Plan{K: 2, Completed: true, MeanField: true, Effort: driver.OnceMore, Rounds: 200, Tolerance: search.Fine}
		m := families[kind].Batch(log, s.Truth.Spec, plan)
		driver.Run(t.Context(), m, &search.Table{}, plan)
		seen := map[int32]bool{}
		for _, pair := range log.Pairs {
			seen[pair] = true
		}
		want := model.ELBO(log, m.Estimate()) - (math.Log(float64(s.Nodes))+values*math.Log(float64(len(seen))))/2
		if kind.Excites() {
			want -= math.Log(float64(len(log.Times))) / 2
		}
		if got := m.Criterion(); math.Abs(got-want) > 0.05 || m.Estimate().Density == 0 {
			t.Errorf("%s: the criterion is %.4f, want %.4f, at the density %v", kind, got, want, m.Estimate().Density)
		}
	}
}

// blocks draws equal communities of ten nodes under dc-hawkes, with the given rates between them.
func blocks(K int, rate func(k, l int) float64) simulate.Settings {
	s := small(model.DCHawkes, false, 1)
	ladder := s.Truth.Ladder
	block := simulate.Block{Baseline: []float64{1}}
	s.Truth = simulate.Planted(model.Spec{Kind: model.DCHawkes, K: K, Steps: 1}, block, block)
	for b := range s.Truth.Baseline {
		s.Truth.Baseline[b] = rate(b/K, b%K)
	}
	s.Truth.Ladder, s.Nodes, s.EffectSpread, s.End = ladder, 10*K, 0.2, 20
	return s
}

func TestMainCommunitiesAreClassesAndNotTheirCliques(t *testing.T) {
	const classes, cliques = 3, 2
	s := blocks(classes*cliques, func(k, l int) float64 {
		switch {
		case k == l:
			return 0.3
		case k/cliques == l/cliques:
			return 0.1
		}
		return 0.002
	})
	log, labels := draw(t, s)
	class := make([]int, len(labels))
	for node, clique := range labels {
		class[node] = clique / cliques
	}
	spec := s.Truth.Spec
	spec.K = 0
	for method, f := range bothFindings(t, log, spec, "") {
		if f.K != classes*cliques || f.MainK != classes || f.Main == nil || adjustedRand(f.Main, class) != 1 {
			t.Errorf("%s found %d groups in %d main communities: %v", method, f.K, f.MainK, f.Main)
		}
	}
	for method, f := range bothFindings(t, log, s.Truth.Spec, "") {
		if f.Main != nil || f.MainK != f.K {
			t.Errorf("%s with K given found %d main communities", method, f.MainK)
		}
	}
}

func TestRolesAndPlainCommunitiesAreTheirOwnMainCommunities(t *testing.T) {
	const K = 3
	for name, shift := range map[string]int{"plain communities": 0, "roles in a cycle": 1} {
		s := blocks(K, func(k, l int) float64 {
			if l == (k+shift)%K {
				return 0.2
			}
			return 0.02
		})
		log, labels := draw(t, s)
		spec := s.Truth.Spec
		spec.K = 0
		for method, f := range bothFindings(t, log, spec, "") {
			if ari := adjustedRand(f.Labels(), labels); ari < 0.95 || f.Main != nil || f.MainK != K {
				t.Errorf("%s on %s: ARI %.2f, with %d main communities: %v", method, name, ari, f.MainK, f.Main)
			}
		}
	}
}
