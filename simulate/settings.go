package simulate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Settings define a simulated data set.
type Settings struct {
	// Truth is the model. Its node effects are drawn, not given.
	Truth model.Params
	Nodes int
	// Receivers, if above 0, makes the network two-sided: that many nodes, the
	// last ones, only receive, and the others only send. The truth's first
	// SenderK communities share out the senders, and the rest the receivers.
	Receivers int
	// Rho is the probability that a pair can have events. A model of all pairs needs 1.
	Rho        float64
	Undirected bool
	// End is the time up to which the stream will be read.
	End float64
	// EffectSpread is the standard deviation of the log of the node
	// effects, which are log-normal with mean 1.
	EffectSpread float64
	// SwitchShare of the nodes move to another community, chosen at random, at
	// SwitchTime. Earlier events go on exciting as their old block did.
	SwitchShare, SwitchTime float64
	Seed                    uint64
	// Given is set by [Like] and [Continue]. The truth's node effects then hold.
	Given *Given
}

// Check reports what is wrong with the settings.
func (s Settings) Check() error {
	truth, nodes := s.Truth, 0
	truth.Out, truth.In = nil, nil
	if err := truth.Check(nodes); err != nil {
		return err
	}
	switch total := floats.Sum(truth.Proportions); {
	case math.Abs(total-1) > 1e-6:
		return fmt.Errorf("proportions must sum to 1, got %g", total)
	case s.Nodes < 2 || s.Nodes < truth.K && s.Given == nil || s.Nodes > math.MaxInt32:
		return fmt.Errorf("n must be at least 2 and at least K = %d, got %d", truth.K, s.Nodes)
	case !(s.Rho > 0 && s.Rho <= 1):
		return fmt.Errorf("rho must be in (0, 1], got %g", s.Rho)
	case truth.Kind.Parts().AllPairs && s.Rho != 1:
		return fmt.Errorf("%s lets every pair have events, so rho must be 1, got %g", truth.Kind, s.Rho)
	case !(s.End > 0) || math.IsInf(s.End, 0):
		return fmt.Errorf("the end time T must be above 0, got %g", s.End)
	case truth.Steps > 1 && s.End/truth.StepLength > events.MaxWindows:
		return fmt.Errorf("the ratio T / step_length must be at most %d, got %.0f", events.MaxWindows, math.Ceil(s.End/truth.StepLength))
	case s.Pairs() > math.MaxInt32:
		return fmt.Errorf("a network can have at most %d pairs, got about %.0f", math.MaxInt32, s.Pairs())
	case !(s.SwitchShare >= 0 && s.SwitchShare <= 1):
		return fmt.Errorf("the share of nodes that switch must be in [0, 1], got %g", s.SwitchShare)
	case s.SwitchShare > 0 && (truth.K < 2 || !(s.SwitchTime > 0 && s.SwitchTime < s.End)):
		return fmt.Errorf("a switch needs K of 2 or more and a time in (0, T = %g), got K = %d and %g", s.End, truth.K, s.SwitchTime)
	}
	return cmp.Or(s.checkSides(), s.checkSymmetry(), s.Truth.CheckTerms(s.emptyNetwork()))
}

func (s Settings) emptyNetwork() *events.Network {
	return &events.Network{Nodes: s.Nodes, Undirected: s.Undirected, Bipartite: s.Receivers > 0}
}

func (s Settings) checkSymmetry() error {
	if !s.Undirected || s.Given != nil { // a fit is symmetric only up to rounding
		return nil
	}
	p := &s.Truth
	for k := range p.K {
		for l := range k {
			if !slices.Equal(p.Block(k, l), p.Block(l, k)) || p.Branching(k, l) != p.Branching(l, k) {
				return fmt.Errorf("on an undirected network blocks (%d, %d) and (%d, %d) must have the same values", k, l, l, k)
			}
		}
	}
	return nil
}

// candidates returns the expected number of pairs that can have events.
func (s Settings) candidates() float64 {
	if s.Receivers > 0 {
		return s.Rho * float64(s.Nodes-s.Receivers) * float64(s.Receivers)
	}
	pairs := s.Rho * float64(s.Nodes) * float64(s.Nodes-1)
	if s.Undirected {
		return pairs / 2
	}
	return pairs
}

// Pairs returns about how many pairs the network will list.
func (s Settings) Pairs() float64 {
	if s.Truth.Kind.Parts().AllPairs {
		return min(s.candidates(), s.Events())
	}
	return s.candidates()
}

// Events returns about how many events there will be. It leaves out that a
// Hawkes process starts below its long-run rate.
func (s Settings) Events() float64 {
	if s.Given != nil {
		return s.Given.rate * s.End
	}
	p := &s.Truth
	exposure, perPair := p.Exposure(nil, 0, s.End), 0.0
	sides := s.sides()
	for k, sends := range sides[0].shares(p) {
		for l, receives := range sides[len(sides)-1].shares(p) {
			perPair += sends * receives * floats.Dot(p.Block(k, l), exposure) / (1 - p.Branching(k, l))
		}
	}
	return s.candidates() * perPair
}
