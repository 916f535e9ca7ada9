package belief

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/opposite"
)

// Layer holds one statistic for the pairs where it is not zero.
type Layer struct {
	Pairs  []int32
	Values []float32
}

// Add appends a pair's value.
func (l *Layer) Add(pair int32, value float32) {
	l.Pairs, l.Values = append(l.Pairs, pair), append(l.Values, value)
}

// Graph joins the nodes whose pairs have statistics. The pairs (i, j) and
// (j, i) make one link, which has the lower of their numbers.
// The zero value is ready for Build.
type Graph struct {
	network   *events.Network
	opposites opposite.Index
	arcs      []int32 // by pair: 2·link, plus 1 if the sender has the higher number
	linked    []bool  // by pair: it is a link
	links     []int32

	// Node i is at the ends from first[i] up to first[i+1]. Those whose far
	// node has a lower number come first, up to upper[i].
	first, upper []int32
	link, far    []int32 // by end

	layers  []Layer // with arcs in place of pairs
	effects [2][]float32
	classes *classes
}

// Build takes new statistics of a network, which is the last one or has grown
// from it. If out and in are set, statistic 0 is out[i]·in[j] for every pair of
// distinct nodes, and layer 0 is not read.
func (g *Graph) Build(net *events.Network, layers []Layer, out, in []float64) {
	g.network, g.classes = net, nil
	g.numberArcs()
	linked := make([]bool, net.Pairs())
	g.layers = append(g.layers, make([]Layer, max(len(layers)-len(g.layers), 0))...)[:len(layers)]
	for s, layer := range layers {
		arcs := slices.Grow(g.layers[s].Pairs[:0], len(layer.Pairs))[:len(layer.Pairs)]
		for at, pair := range layer.Pairs {
			arcs[at] = g.arcs[pair]
			linked[arcs[at]>>1] = true
		}
		g.layers[s] = Layer{arcs, layer.Values}
	}
	if len(g.first) != net.Nodes+1 || !slices.Equal(linked, g.linked) {
		g.linked = linked
		g.index()
	}
	g.effects = [2][]float32{}
	if out != nil {
		g.addEffects(out, in)
	}
}

func (g *Graph) numberArcs() {
	net := g.network
	if len(g.arcs) == net.Pairs() {
		return
	}
	opposites := g.opposites.Update(net)
	for pair := int32(len(g.arcs)); int(pair) < net.Pairs(); pair++ {
		arc := 2 * pair
		if other := opposites[pair]; other >= 0 {
			arc = 2 * min(pair, other)
		}
		if net.Senders[pair] > net.Receivers[pair] {
			arc++
		}
		g.arcs = append(g.arcs, arc)
	}
}

// nodes returns the ends of a link.
func (g *Graph) nodes(link int32) (lower, higher int32) {
	i, j := g.network.Senders[link], g.network.Receivers[link]
	return min(i, j), max(i, j)
}

func (g *Graph) index() {
	n := g.network.Nodes
	next := make([]int32, 2*n+1) // for each node, its ends that lead down and those that lead up
	g.links = g.links[:0]
	for link, linked := range g.linked {
		if linked {
			lower, higher := g.nodes(int32(link))
			g.links = append(g.links, int32(link))
			next[2*lower+2]++
			next[2*higher+1]++
		}
	}
	g.first, g.upper = make([]int32, n+1), make([]int32, n)
	for at := range 2 * n {
		next[at+1] += next[at]
	}
	for i := range n {
		g.upper[i], g.first[i+1] = next[2*i+1], next[2*i+2]
	}
	g.link, g.far = make([]int32, 2*len(g.links), 2*len(g.links)+lookAhead), make([]int32, 2*len(g.links))
	for _, link := range g.links {
		lower, higher := g.nodes(link)
		up, down := &next[2*lower+1], &next[2*higher]
		g.link[*up], g.far[*up], g.link[*down], g.far[*down] = link, higher, link, lower
		*up++
		*down++
	}
}

// addEffects puts statistic 0 on the links. The pairs of nodes without a link
// are so many, and say so little each, that they enter as a mean field.
func (g *Graph) addEffects(out, in []float64) {
	for side, effects := range [2][]float64{out, in} {
		g.effects[side] = make([]float32, len(effects))
		for i, effect := range effects {
			g.effects[side][i] = float32(effect)
		}
	}
	layer := Layer{Pairs: g.layers[0].Pairs[:0], Values: make([]float32, 0, 2*len(g.links))}
	for _, link := range g.links {
		lower, higher := g.nodes(link)
		layer.Pairs, layer.Values = append(layer.Pairs, 2*link), append(layer.Values, g.effects[0][lower]*g.effects[1][higher])
		if !g.network.Undirected {
			layer.Pairs, layer.Values = append(layer.Pairs, 2*link+1), append(layer.Values, g.effects[0][higher]*g.effects[1][lower])
		}
	}
	g.layers[0] = layer
}

// classes gathers the links with equal statistics, which share F.
type classes struct {
	byEnd []int32   // 2·class, plus 1 at the node with the higher number
	sizes []float64 // by class: its links
	terms []Layer   // by statistic; Pairs holds 2·class, plus 1 if the higher node sends
}

func (g *Graph) classify() *classes {
	if g.classes != nil {
		return g.classes
	}
	hashes := make([]uint64, len(g.linked))
	for s, layer := range g.layers {
		for at, arc := range layer.Pairs {
			hashes[arc>>1] += mix(uint64(2*s+int(arc&1))<<32 | uint64(math.Float32bits(layer.Values[at])))
		}
	}
	c := &classes{byEnd: make([]int32, len(g.link)), terms: make([]Layer, len(g.layers))}
	numbers, byLink, stands := map[uint64]int32{}, make([]int32, len(g.linked)), make([]bool, len(g.linked))
	for _, link := range g.links {
		class, known := numbers[hashes[link]]
		if !known {
			class, stands[link] = int32(len(c.sizes)), true
			numbers[hashes[link]], c.sizes = class, append(c.sizes, 0)
		}
		byLink[link] = class
		c.sizes[class]++
	}
	for s, layer := range g.layers {
		terms := &c.terms[s]
		for at, arc := range layer.Pairs {
			if stands[arc>>1] {
				terms.Pairs, terms.Values = append(terms.Pairs, 2*byLink[arc>>1]+arc&1), append(terms.Values, layer.Values[at])
			}
		}
	}
	for i, upper := range g.upper {
		for end := g.first[i]; end < g.first[i+1]; end++ {
			if c.byEnd[end] = 2 * byLink[g.link[end]]; end < upper {
				c.byEnd[end]++
			}
		}
	}
	g.classes = c
	return c
}

// mix is the finalizer of SplitMix64 (Steele, Lea and Flood 2014).
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Links returns the number of links.
func (g *Graph) Links() int { return len(g.links) }

// Classes returns the number of links with distinct statistics. The general
// form holds three tables of K² values for each.
func (g *Graph) Classes() int { return len(g.classify().sizes) }
