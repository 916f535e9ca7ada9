package assess

import (
	"flag"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

var replicates = flag.Int("replicates", 0, "measure the coverage of intervals in every setting, with this many replicates")

// trueBaseline returns a block's baseline by step, for node effects that have mean 1 in each community, as a fit's do.
func trueBaseline(truth *model.Estimate, k, l int) []float64 {
	mean := func(effects []float64, community int) float64 {
		total, nodes := 0.0, 0.0
		for i, effect := range effects {
			weight := truth.Membership[i*truth.K+community]
			total, nodes = total+weight*effect, nodes+weight
		}
		if nodes == 0 {
			return 1
		}
		return total / nodes
	}
	return floats.ScaleTo(make([]float64, truth.Steps), mean(truth.Out, k)*mean(truth.In, l), truth.Block(k, l))
}

// covered fits replicates of two communities, and counts by name the intervals
// that hold the truth and all intervals. A missing interval holds nothing.
func covered(t *testing.T, s simulate.Settings, fitted model.Kind, replicates int) map[string][2]float64 {
	counts := map[string][2]float64{}
	for s.Seed = range uint64(replicates) {
		log, truth := draw(t, s)
		spec := s.Truth.Spec
		if spec.Kind = fitted; fitted == model.Auto {
			keepPairsSeen(log)
		}
		result, err := estimators.Batch(t.Context(), log, spec, estimators.BatchSettings{})
		if err != nil {
			t.Fatal(err)
		}
		e := result.Estimate
		match := model.Match(e.Labels(), truth.Labels(), e.K)
		for _, p := range Parameters(&e.Params, false, New(log, e).StandardErrors()) {
			var want float64
			switch {
			case p.Name == "baseline":
				want = trueBaseline(truth, match[p.Index[0]], match[p.Index[1]])[append(p.Index, 0)[2]]
			case p.Name == "proportions" || len(e.Ladder) > 0:
				continue // the simulator fixes the communities' sizes, and a ladder's decays are not the true ones
			case p.Name == "density":
				want = s.Rho
			case p.Name == "excitation":
				want = truth.Branching(match[p.Index[0]], match[p.Index[1]])
			case p.Name == "decay":
				want = truth.Decay
			}
			for _, name := range []string{p.Name, "all"} {
				count := counts[name]
				if count[1]++; p.Lower != nil && *p.Lower <= want && want <= *p.Upper {
					count[0]++
				}
				counts[name] = count
			}
		}
	}
	return counts
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	byDefault := simulate.Settings{Nodes: 200, Rho: 0.15, End: 200, Truth: model.Params{
		Spec:        model.Spec{Kind: model.InhomPoisson, K: 2, Steps: 2, StepLength: 10},
		Proportions: []float64{0.5, 0.5}, Baseline: []float64{0.8, 0.4, 0.6, 0.2, 0.2, 0.7, 0.4, 0.7},
	}}
	// Pairs expect 2.5 events within communities and 0.55 between, so a third of A has none.
	sparse := func(kind model.Kind, nodes int) simulate.Settings {
		s := setting(kind, false, nodes, 100)
		s.Truth.Steps, s.Truth.StepLength = 1, 0
		if s.Truth.Baseline = []float64{0.025, 0.0055, 0.0055, 0.025}; !kind.Parts().AllPairs {
			s.Rho = 0.3
		}
		return s
	}
	for name, c := range map[string]struct {
		simulate.Settings
		fitted     model.Kind
		replicates int // unless the flag gives them; 0 leaves the setting out
	}{
		"default":                 {byDefault, model.InhomPoisson, 50},
		"hawkes":                  {setting(model.InhomHawkes, false, 20, 60), model.InhomHawkes, 50},
		"auto on sparse poisson":  {sparse(model.Poisson, 100), model.Auto, 50},
		"auto on sparse hawkes":   {sparse(model.Hawkes, 100), model.Auto, 0},
		"dc-hawkes, busy pairs":   {setting(model.DCHawkes, false, 20, 60), model.DCHawkes, 0},
		"dc-hawkes, sparse pairs": {sparse(model.DCHawkes, 100), model.DCHawkes, 0},
	} {
		t.Run(name, func(t *testing.T) {
			if *replicates > 0 {
				c.replicates = *replicates
			} else if c.replicates == 0 {
				t.Skip("this is measured only with -replicates")
			}
			t.Parallel()
			counts := covered(t, c.Settings, c.fitted, c.replicates)
			t.Log(counts)
			least := 92.0
			if c.fitted == model.DCHawkes {
				least = 85 // its intervals take the node effects and the decays as known
			}
			if percent := 100 * counts["all"][0] / counts["all"][1]; percent < least || percent > 98 {
				t.Errorf("%.1f %% of the intervals cover the truth, want %g to 98 %%: %v", percent, least, counts)
			}
		})
	}
}
