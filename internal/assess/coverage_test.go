package assess

import (
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// covered fits replicates of two communities, and counts by name the intervals
// that hold the truth and all intervals. A missing interval holds nothing.
func covered(t *testing.T, s simulate.Settings, replicates int) map[string][2]float64 {
	counts := map[string][2]float64{}
	for s.Seed = range uint64(replicates) {
		log, truth := draw(t, s)
		result, err := estimators.Batch(t.Context(), log, s.Truth.Spec, estimators.BatchSettings{})
		if err != nil {
			t.Fatal(err)
		}
		e := result.Estimate
		match := model.Match(e.Labels(), truth.Labels(), e.K)
		for _, p := range Parameters(&e.Params, false, New(log, e).StandardErrors()) {
			want := truth.Decay
			switch p.Name {
			case "proportions":
				continue // the simulator fixes the communities' sizes, so these have no sampling error
			case "baseline":
				want = truth.Block(match[p.Index[0]], match[p.Index[1]])[append(p.Index, 0)[2]]
			case "excitation":
				want = truth.Branching(match[p.Index[0]], match[p.Index[1]])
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
	for name, s := range map[string]simulate.Settings{"default": byDefault, "hawkes": setting(model.InhomHawkes, false, 20, 60)} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			counts := covered(t, s, 50)
			t.Log(counts)
			if share := counts["all"][0] / counts["all"][1]; share < 0.92 || share > 0.98 {
				t.Errorf("%.1f %% of the intervals cover the truth, want 92 to 98 %%: %v", 100*share, counts)
			}
		})
	}
}
