// Package simulate draws networks, communities and event streams from a model.
//
// [New] draws a [World]: the pairs, the labels and any node effects. Its
// [World.Source] then draws the events exactly, in time order, as they are
// asked for. The stream depends on the settings alone, not on the windows it
// is read in, and its memory does not grow with time.
package simulate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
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
	case s.Nodes < max(2, truth.K) || s.Nodes > math.MaxInt32:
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
	return cmp.Or(s.checkSides(), s.checkSymmetry())
}

func (s Settings) checkSymmetry() error {
	if !s.Undirected {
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
	if slices.ContainsFunc(p.Ladder, func(r model.Rung) bool { return r.Reply != 0 }) {
		return fmt.Errorf("an undirected network has no replies, so every reply weight must be 0")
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

// World is a drawn network with its truth.
type World struct {
	// Network lists the pairs that can have events. Where all
	// can, it lists those that have one by the end time.
	Network *events.Network
	Truth   model.Params
	// Labels are the communities at the start, and FinalLabels those after the switch.
	Labels, FinalLabels []int

	settings Settings
	pairIDs  map[[2]int32]int32 // where all pairs can have events
}

// The independent random streams of one seed.
const (
	networkStream = iota + 1
	labelStream
	eventStream
)

// New draws a world.
func New(s Settings) (*World, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	rng := rand.New(newRandom(s.Seed, labelStream))
	w := &World{Truth: s.Truth, Network: &events.Network{Nodes: s.Nodes, Undirected: s.Undirected}, settings: s}
	for _, side := range s.sides() {
		w.Labels = append(w.Labels, drawLabels(rng, side.nodes, side.shares(&s.Truth))...)
	}
	if s.Receivers > 0 {
		w.divide()
	}
	w.FinalLabels = slices.Clone(w.Labels)
	if s.SwitchShare > 0 {
		for _, i := range rng.Perm(s.Nodes)[:int(math.Round(s.SwitchShare*float64(s.Nodes)))] {
			w.FinalLabels[i] = s.sideOf(i).another(rng, w.Labels[i])
		}
	}
	rng = rand.New(newRandom(s.Seed, networkStream))
	if s.Truth.Kind.Parts().AllPairs {
		w.drawEffects(rng)
		w.discoverPairs()
	} else {
		w.drawPairs(rng)
	}
	return w, nil
}

// newRandom scrambles the seed, so that neighbouring seeds give unrelated streams.
func newRandom(seed, stream uint64) *rand.PCG {
	mixer := rand.NewPCG(seed, stream)
	mixer.Uint64()
	return rand.NewPCG(mixer.Uint64(), mixer.Uint64())
}

// drawLabels gives each community its share of the nodes, rounded by largest
// remainder, in random order.
func drawLabels(rng *rand.Rand, nodes int, proportions []float64) []int {
	var labels, order []int
	total, remainders := floats.Sum(proportions), make([]float64, len(proportions))
	for k, share := range proportions {
		whole, remainder := math.Modf(share / total * float64(nodes))
		labels, order, remainders[k] = append(labels, slices.Repeat([]int{k}, int(whole))...), append(order, k), remainder
	}
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Compare(remainders[l], remainders[k]) })
	labels = append(labels, order[:nodes-len(labels)]...)
	rng.Shuffle(nodes, func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	return labels
}

// drawPairs jumps from one kept pair to the next, so it costs the pairs kept and not n².
func (w *World) drawPairs(rng *rand.Rand) {
	net := w.Network
	room := int(w.settings.Pairs() + 5*math.Sqrt(w.settings.Pairs()))
	net.Senders, net.Receivers = make([]int32, 0, room), make([]int32, 0, room)
	senders, others, rate := net.Nodes-w.settings.Receivers, int64(cmp.Or(w.settings.Receivers, net.Nodes-1)), -math.Log1p(-w.settings.Rho)
	all := others * int64(senders)
	for at := int64(-1); ; {
		skip := rng.ExpFloat64() / rate
		if skip >= float64(all-at-1) {
			return
		}
		at += 1 + int64(skip)
		i, j := int32(at/others), int32(at%others)
		if net.Bipartite {
			j += int32(senders)
		} else if j >= i {
			j++
		}
		if i < j || !net.Undirected {
			net.Senders, net.Receivers = append(net.Senders, i), append(net.Receivers, j)
		}
	}
}

func (w *World) drawEffects(rng *rand.Rand) {
	draw := func() []float64 {
		spread, effects := w.settings.EffectSpread, make([]float64, w.Network.Nodes)
		for i := range effects {
			effects[i] = math.Exp(spread*rng.NormFloat64() - spread*spread/2)
		}
		return effects
	}
	w.Truth.Out = draw()
	if w.Truth.In = w.Truth.Out; !w.Network.Undirected {
		w.Truth.In = draw()
	}
	if senders := w.Network.Nodes - w.settings.Receivers; w.Network.Bipartite {
		clear(w.Truth.Out[senders:])
		clear(w.Truth.In[:senders])
	}
}

// Source starts the world's event stream. Every call gives the same events.
func (w *World) Source() events.Source {
	s := &stream{world: w, random: newRandom(w.settings.Seed, eventStream)}
	if w.Truth.Kind.Parts().AllPairs {
		s.process = &openProcess{stream: s, waiting: make([][][2]int32, len(w.Truth.Ladder))}
	} else {
		s.process = newBlockProcess(s)
	}
	s.process.assign(w.Labels)
	s.enterPhase()
	return s
}
