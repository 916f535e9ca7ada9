package estimators

import (
	"testing"

	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// twoSided has 45 senders and 60 receivers, in clear communities.
func twoSided(kind model.Kind, senderK, receiverK int) simulate.Settings {
	spec := model.Spec{Kind: kind, K: senderK + receiverK, Steps: 1}
	within, between := simulate.Block{Baseline: []float64{0.5}, Excitation: 0.3}, simulate.Block{Baseline: []float64{0.05}, Excitation: 0.1}
	if kind.Parts().Steps && !kind.Parts().AllPairs {
		spec.Steps, spec.StepLength = 2, 5
		within.Baseline, between.Baseline = []float64{0.6, 0.4}, []float64{0.04, 0.06}
	}
	s := simulate.Settings{Truth: simulate.PlantedTwoSided(spec, senderK, within, between), Nodes: 105, Receivers: 60, Rho: 0.7, End: 20, Seed: 1}
	if kind.Parts().AllPairs {
		s.Truth.Ladder, s.Rho, s.EffectSpread, s.End = simulate.PlantedLadder(kind, false, true), 1, 0.2, 12
	}
	return s
}

func TestBothSidesHaveTheirOwnCommunities(t *testing.T) {
	for _, kind := range model.Kinds() {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			for K, receiverK := range map[int]int{0: 5, 3: 3} { // a given K is that of each side
				s := twoSided(kind, 3, receiverK)
				log, labels := draw(t, s)
				spec, senders := s.Truth.Spec, s.Nodes-s.Receivers
				spec.K = K
				for method, f := range bothFindings(t, log, spec, "") {
					got := f.Labels()
					sending, receiving := adjustedRand(got[:senders], labels[:senders]), adjustedRand(got[senders:], labels[senders:])
					if f.SenderK != 3 || f.K != 3+receiverK || min(sending, receiving) < 0.95 {
						t.Errorf("%s with K = %d: %d and %d communities, ARI %.2f and %.2f", method, K, f.SenderK, f.K-f.SenderK, sending, receiving)
					}
					for node, community := range got {
						if (community >= f.SenderK) != log.Network.Receiving[node] {
							t.Fatalf("%s with K = %d put node %d in a community of the other side", method, K, node)
						}
					}
				}
			}
		})
	}
}
