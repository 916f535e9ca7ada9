package simulate

import (
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Given is what a draw from a fit takes as it is: the communities, the node effects and the known pairs.
type Given struct {
	network  *events.Network
	labels   []int
	observed float64     // the time for which the pairs that are not listed had no event
	start    float64     // of the draw
	levels   [][]float64 // at the start
	rate     float64     // the expected events over the time from 0 to the end
}

// Like returns the settings that draw a stream from time 0 to end, from an
// estimate on a network that was observed for the given time. Each node is in its most probable
// community. Under a [model.Params.Density], each pair that is not listed can have events
// with the probability that [model.Params.Unseen] gives.
func Like(network *events.Network, e *model.Estimate, observed, end float64) Settings {
	return (&Given{network: network, observed: observed}).settings(e, end)
}

// Continue is [Like] for the time after the observed one, given the [model.Levels] at its end.
func Continue(network *events.Network, e *model.Estimate, levels [][]float64, observed, end float64) Settings {
	return (&Given{network: network, observed: observed, start: observed, levels: levels}).settings(e, end)
}

func (g *Given) settings(e *model.Estimate, end float64) Settings {
	net := g.network
	g.labels = e.Labels()[:net.Nodes]
	s := Settings{Truth: e.Clone().Params, Nodes: net.Nodes, Rho: 1, Undirected: net.Undirected, End: end, Given: g}
	s.Truth.Proportions = make([]float64, e.K)
	for i, k := range g.labels {
		if s.Truth.Proportions[k] += 1 / float64(net.Nodes); net.Bipartite && net.Receiving[i] {
			s.Receivers++
		}
	}
	switch {
	case e.Density > 0:
		s.Rho = e.Density
	case !e.Kind.Parts().AllPairs:
		s.Rho = min(float64(net.Pairs())/s.candidates(), 1)
	}
	if s.Check() == nil {
		g.rate = floats.Sum(model.NewForecast(net, e, g.levels, g.start, g.start, end).ByBlock()) / end
	}
	return s
}

// knownPairs lists the given pairs, and then those of the others that a density adds.
func (w *World) knownPairs(rng *rand.Rand) {
	given, net, truth := w.settings.Given, w.Network, &w.Truth
	var senders, receivers []int32
	if truth.Density > 0 {
		w.drawPairs(rng)
		known, chances := make(map[[2]int32]bool, given.network.Pairs()), truth.Unseen(given.observed)
		for pair, i := range given.network.Senders {
			known[ordered(net, [2]int32{i, given.network.Receivers[pair]})] = true
		}
		for pair, i := range net.Senders {
			if j := net.Receivers[pair]; !known[[2]int32{i, j}] && rng.Float64()*truth.Density < chances[w.Labels[i]*truth.K+w.Labels[j]] {
				senders, receivers = append(senders, i), append(receivers, j)
			}
		}
	}
	net.Senders, net.Receivers = slices.Concat(given.network.Senders, senders), slices.Concat(given.network.Receivers, receivers)
}

// poisson draws a count of any mean.
func (s *stream) poisson(mean float64) int {
	if mean == 0 {
		return 0
	}
	return int(distuv.Poisson{Lambda: mean, Src: s.random}.Rand())
}

// An exponential delay has no memory, so the children that a past has yet to
// bring are a Poisson number for each pair, with a mean of weight × level.

func (p *blockProcess) inherit(given *Given) {
	net, truth := given.network, &p.world.Truth
	for _, byPair := range given.levels {
		for pair, level := range byPair {
			block := given.labels[net.Senders[pair]]*truth.K + given.labels[net.Receivers[pair]]
			for range p.poisson(truth.Excitation[block] * level) {
				p.pool, p.waiting = append(p.pool, int32(pair)), append(p.waiting, uint16(block))
			}
		}
	}
}

func (p *openProcess) inherit(given *Given) {
	for _, b := range p.branches {
		for pair, level := range given.levels[b.rung] {
			for range p.poisson(b.mean * level) {
				p.waiting[b.rung] = append(p.waiting[b.rung], childOf(b.term, given.network.Senders[pair], given.network.Receivers[pair]))
			}
		}
	}
}
