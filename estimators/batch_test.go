package estimators

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// faint returns a network on which most nodes stay in doubt, so that EM has work to do.
func faint(s simulate.Settings) simulate.Settings {
	s.Nodes, s.End = 80, 8
	if !s.Truth.Kind.Parts().AllPairs {
		s.Rho = 0.05
	}
	return s
}

func TestBatchELBONeverFalls(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		if s.Truth.Kind.Parts().AllPairs {
			t.Skip("dc-hawkes raises the ELBO plus the log of its priors; package dc tests that")
		}
		rounds := 0
		for s.Seed = 1; s.Seed <= 4 || rounds < 8 && s.Seed <= 8; s.Seed++ {
			log, _ := draw(t, faint(s))
			spec, last := s.Truth.Spec, math.Inf(-1)
			spec.K = 3
			result := fitBatch(t, log, spec, BatchSettings{Inference: MeanField, Observe: func(round int, e *model.Estimate) {
				elbo := model.ELBO(log, e)
				if elbo < last-1e-6 {
					t.Errorf("seed %d, round %d: the ELBO fell from %.9f to %.9f", s.Seed, round, last, elbo)
				}
				last = elbo
			}})
			if rounds += result.Iterations; result.Stop != Converged {
				t.Errorf("seed %d stopped with %s", s.Seed, result.Stop)
			}
		}
		if rounds < 8 {
			t.Errorf("%d rounds in all are too few to tell", rounds)
		}
	})
}

// At a maximum each membership is the softmax of the evidence, and no value can be nudged to advantage.
func TestBatchEndsAtAMaximum(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		if s.Truth.Kind.Parts().AllPairs {
			t.Skip("dc-hawkes has priors")
		}
		log, _ := draw(t, faint(s))
		e := fitBatch(t, log, s.Truth.Spec, BatchSettings{Inference: MeanField}).Estimate
		evidence := model.Evidence(log.Network, e, slices.Values([]events.Window{log.Window()}))
		for i := range s.Nodes {
			odds := math.Exp(evidence[2*i+1]-evidence[2*i]) * e.Proportions[1] / e.Proportions[0]
			if want := 1 / (1 + odds); math.Abs(e.Membership[2*i]-want) > 0.02 {
				t.Errorf("node %d has membership %.4f, and its evidence says %.4f", i, e.Membership[2*i], want)
			}
		}
		top := model.ELBO(log, e)
		for _, factor := range []float64{0.97, 1.03} {
			for at := range len(e.Baseline) + len(e.Excitation) + 1 {
				nudged := e.Clone()
				nudge := func(values []float64, at, size int) {
					block := at / size
					values[at] *= factor
					if mirror := (block%2*2+block/2)*size + at%size; s.Undirected && mirror != at {
						values[mirror] *= factor
					}
				}
				switch {
				case at < len(e.Baseline):
					nudge(nudged.Baseline, at, e.Steps)
				case at < len(e.Baseline)+len(e.Excitation):
					nudge(nudged.Excitation, at-len(e.Baseline), 1)
				default:
					nudged.Decay *= factor
				}
				if gain := model.ELBO(log, nudged) - top; gain > 2e-3 {
					t.Errorf("value %d times %g gains %g", at, factor, gain)
				}
			}
		}
	})
}

func TestBatchRecoversTheParameters(t *testing.T) {
	eachModel(t, func(t *testing.T, s simulate.Settings) {
		s.End *= 5
		world, err := simulate.New(s)
		if err != nil {
			t.Fatal(err)
		}
		log, labels := draw(t, s)
		e, truth := fitBatch(t, log, s.Truth.Spec, BatchSettings{}).Estimate, &world.Truth
		tolerance := 0.02
		if e.Kind.Parts().AllPairs {
			// Effects have mean 1 in the estimate, and only in expectation in the truth.
			tolerance = 0.15
			if r := stat.Correlation(e.Out, truth.Out, nil); r < 0.9 {
				t.Errorf("the node effects have a correlation of %.3f with the truth", r)
			}
		}
		if rmse := baselineRMSE(e, truth, labels); rmse > tolerance*floats.Max(truth.Baseline) {
			t.Errorf("the baseline is %v, want %v", e.Baseline, truth.Baseline)
		}
		if e.Kind.Parts().NodeExcitation {
			return // the network's slow decays can stand in for some of the baseline; package dc checks each term
		}
		if math.Abs(e.Branching(0, 0)-truth.Branching(0, 0))+math.Abs(e.Branching(0, 1)-truth.Branching(0, 1)) > 0.06 ||
			math.Abs(e.Decay-truth.Decay) > 0.05 {
			t.Errorf("the excitation is %v, %v, %v", e.Excitation, e.Decay, e.Ladder)
		}
	})
}

func TestBatchSaysWhenItRanOutOfIterations(t *testing.T) {
	s := faint(small(model.Hawkes, false, 1))
	log, _ := draw(t, s)
	if result := fitBatch(t, log, s.Truth.Spec, BatchSettings{MaxIterations: 1, Inference: MeanField}); result.Stop != IterationLimit || result.Iterations != 1 {
		t.Errorf("got %s after %d iterations", result.Stop, result.Iterations)
	}
}

func TestKIsChosenOnTheLadders(t *testing.T) {
	for _, truth := range []model.Params{simulate.LadderPoisson(1), simulate.LadderPoisson(5), simulate.LadderHawkes(1), simulate.LadderHawkes(4)} {
		log, _ := draw(t, simulate.Settings{Truth: truth, Nodes: 100, Rho: 0.2, End: 40, Seed: 3})
		spec := truth.Spec
		spec.K = 0
		result := fitBatch(t, log, spec, BatchSettings{})
		if got := result.Estimate.K; got != truth.K || result.Candidates[got-1] != (Candidate{K: got}) || result.Candidates[got].ICL >= 0 {
			t.Errorf("%s with K = %d: batch chose %d from %v", truth.Kind, truth.K, got, result.Candidates)
		}
		if got := fitIncremental(t, log, spec, 1).K; got != truth.K {
			t.Errorf("%s with K = %d: incremental chose %d", truth.Kind, truth.K, got)
		}
	}
}
