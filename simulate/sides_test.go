package simulate

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

func twoSided(kind model.Kind) Settings {
	truth := PlantedTwoSided(model.Spec{Kind: kind, K: 8, Steps: 1}, 3, Block{Baseline: []float64{1}, Excitation: 0.3}, Block{Baseline: []float64{0.1}})
	s := Settings{Truth: truth, Nodes: 55, Receivers: 25, Rho: 0.5, End: 40, Seed: 3}
	if kind.Parts().AllPairs {
		s.Rho, s.EffectSpread, s.Truth.Ladder = 1, 0.2, PlantedLadder(kind, false, true)
	}
	return s
}

func TestTwoSidedEventsRunFromSendersToReceivers(t *testing.T) {
	for _, kind := range model.Kinds() {
		s := twoSided(kind)
		s.SwitchShare, s.SwitchTime = 0.3, 20
		world, log := draw(t, s, 10)
		net := world.Network
		for pair, i := range net.Senders {
			if j := net.Receivers[pair]; net.Receiving[i] || !net.Receiving[j] {
				t.Fatalf("%s: a pair runs from %d to %d", kind, i, j)
			}
		}
		for i, receives := range net.Receiving {
			if receives != (i >= 30) || receives != (world.Labels[i] >= 3) || receives != (world.FinalLabels[i] >= 3) {
				t.Fatalf("%s: node %d is on the wrong side", kind, i)
			}
		}
		if ratio := s.Events() / float64(len(log.Times)); math.Abs(ratio-1) > 0.15 {
			t.Errorf("%s: planned %g events, drew %d", kind, s.Events(), len(log.Times))
		}
		if shares := world.Truth.Proportions; math.Abs(shares[0]-10.0/55) > 1e-12 || math.Abs(shares[7]-5.0/55) > 1e-12 {
			t.Errorf("%s: the proportions are %v", kind, shares)
		}
	}
}

// Node effects take up a common factor, so the rates of two communities must not be proportional.
func TestPlantedTwoSidedCommunitiesAreDistinct(t *testing.T) {
	for _, sizes := range [][2]int{{3, 5}, {5, 3}, {2, 2}, {2, 7}, {4, 4}} {
		senderK, K := sizes[0], sizes[0]+sizes[1]
		p := PlantedTwoSided(model.Spec{Kind: model.Poisson, K: K, Steps: 1}, senderK, Block{Baseline: []float64{1}}, Block{Baseline: []float64{0.1}})
		var seen [][]float64
		for k := range K {
			profile := make([]float64, K)
			for l := range K {
				profile[l] = p.Block(k, l)[0] + p.Block(l, k)[0]
			}
			floats.Scale(1/floats.Sum(profile), profile)
			if slices.ContainsFunc(seen, func(other []float64) bool { return floats.Distance(other, profile, 1) < 0.1 }) {
				t.Errorf("%v: community %d is like an earlier one", sizes, k)
			}
			seen = append(seen, profile)
		}
	}
}

func TestCheckRefusesBadSides(t *testing.T) {
	for name, spoil := range map[string]func(*Settings){
		"no receivers":  func(s *Settings) { s.Receivers = 0 },
		"no senders":    func(s *Settings) { s.Receivers = s.Nodes },
		"few receivers": func(s *Settings) { s.Receivers = 4 },
		"no SenderK":    func(s *Settings) { s.Truth.SenderK = 0 },
		"undirected":    func(s *Settings) { s.Undirected = true },
		"replies":       func(s *Settings) { s.Truth.Ladder[0].Reply = 0.1 },
	} {
		s := twoSided(model.DCHawkes)
		if spoil(&s); s.Check() == nil {
			t.Errorf("%s passes", name)
		}
	}
}
