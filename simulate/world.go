// Package simulate draws networks, communities and event streams from a model.
//
// [New] draws a [World]: the pairs, the labels and any node effects. Its
// [World.Source] then draws the events exactly, in time order, as they are
// asked for. The stream depends on the settings alone, not on the windows it
// is read in, and its memory does not grow with time.
package simulate

import (
	"cmp"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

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
	w, err := newWorld(s)
	if err == nil && w.pairIDs != nil {
		for range w.windows() { // the first run lists the pairs that have events
			continue
		}
	}
	return w, err
}

// Draw returns the events of the world that [New] would draw, at the cost of
// one run. Soon after the given number of events the log ends early.
func Draw(s Settings, most int) (*events.Log, error) {
	w, err := newWorld(s)
	if err != nil {
		return nil, err
	}
	log := &events.Log{Network: w.Network}
	for window := range w.windows() {
		if log.Pairs, log.Times, log.End = append(log.Pairs, window.Pairs...), append(log.Times, window.Times...), window.End; len(log.Times) > most {
			break
		}
	}
	return log, nil
}

// windows runs the stream in pieces of modest size.
func (w *World) windows() iter.Seq[events.Window] {
	count := min(64+w.settings.Events()/1e5, events.MaxWindows)
	return events.Schedule{End: w.settings.End, Length: w.settings.End / count}.Windows(w.Source())
}

func newWorld(s Settings) (*World, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	w := &World{Truth: s.Truth, Network: s.emptyNetwork(), settings: s}
	if w.drawCommunities(rand.New(newRandom(s.Seed, labelStream))); s.Receivers > 0 {
		w.divide()
	}
	switch rng := rand.New(newRandom(s.Seed, networkStream)); {
	case s.Truth.Kind.Parts().AllPairs:
		w.pairIDs = map[[2]int32]int32{}
		w.setEffects(rng)
	case s.Given != nil:
		w.knownPairs(rng)
	default:
		w.drawPairs(rng)
	}
	return w, nil
}

func (w *World) drawCommunities(rng *rand.Rand) {
	s := &w.settings
	if s.Given != nil {
		w.Labels = slices.Clone(s.Given.labels)
	} else {
		for _, side := range s.sides() {
			w.Labels = append(w.Labels, drawLabels(rng, side.nodes, side.shares(&s.Truth))...)
		}
	}
	w.FinalLabels = slices.Clone(w.Labels)
	if s.SwitchShare > 0 {
		for _, i := range rng.Perm(s.Nodes)[:int(math.Round(s.SwitchShare*float64(s.Nodes)))] {
			w.FinalLabels[i] = s.sideOf(w.Labels[i]).another(rng, w.Labels[i])
		}
	}
}

func newRandom(seed, stream uint64) *rand.PCG { return rand.NewPCG(scramble(seed, stream)) }

// scramble returns a generator's first state, so that neighbouring seeds give unrelated streams.
func scramble(seed, stream uint64) (hi, lo uint64) {
	mixer := rand.NewPCG(seed, stream)
	mixer.Uint64()
	return mixer.Uint64(), mixer.Uint64()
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
	senders, receivers := bySide(net)
	others, rate := int64(cmp.Or(len(receivers), net.Nodes-1)), -math.Log1p(-w.settings.Rho)
	all := others * int64(net.Nodes-len(receivers))
	for at := int64(-1); ; {
		skip := rng.ExpFloat64() / rate
		if skip >= float64(all-at-1) {
			return
		}
		at += 1 + int64(skip)
		i, j := int32(at/others), int32(at%others)
		if net.Bipartite {
			i, j = senders[i], receivers[j]
		} else if j >= i {
			j++
		}
		if i < j || !net.Undirected {
			net.Senders, net.Receivers = append(net.Senders, i), append(net.Receivers, j)
		}
	}
}

// setEffects draws the node effects unless they are given. A node of a two-sided network has one in its own role alone.
func (w *World) setEffects(rng *rand.Rand) {
	draw := func() []float64 {
		spread, effects := w.settings.EffectSpread, make([]float64, w.Network.Nodes)
		for i := range effects {
			effects[i] = math.Exp(spread*rng.NormFloat64() - spread*spread/2)
		}
		return effects
	}
	switch truth := &w.Truth; {
	case w.settings.Given != nil:
		truth.Out, truth.In = slices.Clone(truth.Out), slices.Clone(truth.In)
	case w.Network.Undirected:
		truth.Out = draw()
		truth.In = truth.Out
	default:
		truth.Out, truth.In = draw(), draw()
	}
	for i, receives := range w.Network.Receiving {
		if receives {
			w.Truth.Out[i] = 0
		} else {
			w.Truth.In[i] = 0
		}
	}
}

// Source starts the world's event stream. Every call gives the same events.
func (w *World) Source() events.Source {
	s := &stream{world: w, random: newGenerator(scramble(w.settings.Seed, eventStream))}
	if w.Truth.Kind.Parts().AllPairs {
		s.process = &openProcess{stream: s, branches: newBranches(&w.Truth), waiting: make([][][2]int32, len(w.Truth.Ladder))}
	} else {
		s.process = newBlockProcess(s)
	}
	s.process.assign(w.Labels)
	if given := w.settings.Given; given != nil && given.start > 0 {
		if s.now = given.start; w.Truth.Steps > 1 {
			s.tick = int(s.now / w.Truth.StepLength)
		}
		if given.levels != nil {
			s.process.inherit(given)
		}
	}
	s.enterPhase()
	return s
}
