package belief

import (
	"math"
	"math/bits"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/opposite"
	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/scratch"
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
	// Workers is how many goroutines may be used. No result depends on it.
	Workers int

	network   *events.Network
	opposites opposite.Index
	arcs      []int32 // by pair: 2·link, plus 1 if the sender has the higher number
	linked    []bool  // by pair: it is a link
	links     []int32 // by row: see tile
	rows      []int32 // by link

	// Node i is at the ends from first[i] up to first[i+1]. Those whose far
	// node has a lower number come first, up to upper[i].
	first, upper []int32
	link, far    []int32 // by end: the link's row, and the other node
	degree       int     // the most ends that a node has
	waves        *parallel.Waves

	// layers have 2·row + direction in place of pairs. In each, the first ownLinks
	// are of pairs that give their link its number, and the rest of their opposites.
	layers   []Layer
	ownLinks []int
	totals   []float64
	effects  [2][]float32
	classes  *classes

	// By row, for one step of a planted form at a time.
	logs   []float64
	within []float32 // Σ_k q(k, k)
}

// Build takes new statistics of a network, which is the last one or has grown
// from it. If out and in are set, statistic 0 is out[i]·in[j] for every pair of
// distinct nodes, and layer 0 is not read.
func (g *Graph) Build(net *events.Network, layers []Layer, out, in []float64) {
	g.network, g.classes = net, nil
	g.numberArcs()
	linked := make([]bool, net.Pairs())
	for _, layer := range layers {
		for _, pair := range layer.Pairs {
			linked[g.arcs[pair]>>1] = true
		}
	}
	if len(g.first) != net.Nodes+1 || !slices.Equal(linked, g.linked) {
		g.linked = linked
		g.index()
	}
	g.layers = append(g.layers, make([]Layer, max(len(layers)-len(g.layers), 0))...)[:len(layers)]
	g.ownLinks, g.totals = make([]int, len(layers)), make([]float64, len(layers))
	parallel.Each(g.Workers, len(layers), func(s int) { g.takeLayer(s, layers[s]) })
	g.effects = [2][]float32{}
	if out != nil {
		g.addEffects(out, in)
	}
}

func (g *Graph) takeLayer(s int, layer Layer) {
	arcs, values := scratch.Reuse(g.layers[s].Pairs, len(layer.Pairs)), scratch.Reuse(g.layers[s].Values, len(layer.Pairs))
	own, other, total := 0, len(arcs), 0.0
	for at, pair := range layer.Pairs {
		arc, to := g.arcs[pair], own
		if arc>>1 == pair {
			own++
		} else {
			other--
			to = other
		}
		arcs[to], values[to], total = 2*g.rows[arc>>1]+arc&1, layer.Values[at], total+float64(layer.Values[at])
	}
	g.layers[s], g.ownLinks[s], g.totals[s] = Layer{arcs, values}, own, total
}

func (g *Graph) numberArcs() {
	net := g.network
	if len(g.arcs) == net.Pairs() {
		return
	}
	opposites := g.opposites.Update(net)
	g.arcs = slices.Grow(g.arcs, net.Pairs()-len(g.arcs))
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

// tile gives each link its row. Nodes fall into ranges, and the links between two ranges lie
// together. A sweep then finds those of the range in hand in a few stretches of memory, and not all over it.
func (g *Graph) tile() (ends [][2]int32) {
	const mostRanges, linksInRange = 512, 1 << 14
	links := make([]int32, 0, len(g.linked))
	for link, linked := range g.linked {
		if linked {
			links = append(links, int32(link))
		}
	}
	shift := bits.Len(uint(g.network.Nodes / min(len(links)/linksInRange+1, mostRanges)))
	ranges := g.network.Nodes>>shift + 1
	g.links, g.rows, ends = make([]int32, len(links)), scratch.Reuse(g.rows, len(g.linked)), make([][2]int32, len(links))
	parallel.Group(g.Workers, len(links), ranges*ranges, func(at int) int {
		lower, higher := g.nodes(links[at])
		return int(lower>>shift)*ranges + int(higher>>shift)
	}, func(at, row int) {
		lower, higher := g.nodes(links[at])
		g.links[row], g.rows[links[at]], ends[row] = links[at], int32(row), [2]int32{higher, lower}
	})
	return ends
}

func (g *Graph) index() {
	net, n, ends := g.network, g.network.Nodes, g.tile()
	next := make([]int32, 2*n) // by node: its ends that lead down, and then those that lead up
	parallel.Each(g.Workers, 2, func(up int) {
		for _, nodes := range ends {
			next[up*n+int(nodes[up])]++
		}
	})
	g.first, g.upper, g.degree = make([]int32, n+1), make([]int32, n), 0
	for i := range n {
		g.upper[i] = g.first[i] + next[i]
		g.first[i+1] = g.upper[i] + next[n+i]
		next[i], next[n+i], g.degree = g.first[i], g.upper[i], max(g.degree, int(g.first[i+1]-g.first[i]))
	}
	g.link, g.far = make([]int32, 2*len(ends), 2*len(ends)+lookAhead), make([]int32, 2*len(ends))
	parallel.Each(g.Workers, 2, func(up int) {
		for row, nodes := range ends {
			end := &next[up*n+int(nodes[up])]
			g.link[*end], g.far[*end] = int32(row), nodes[1-up]
			*end++
		}
	})
	g.waves = parallel.NewWaves(n, net.Senders, net.Receivers)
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
	layer := Layer{Pairs: slices.Grow(g.layers[0].Pairs[:0], 2*len(g.links)), Values: slices.Grow(g.layers[0].Values[:0], 2*len(g.links))}
	g.totals[0] = 0
	for back := int32(0); back == 0 || back == 1 && !g.network.Undirected; back++ {
		for row, link := range g.links {
			lower, higher := g.nodes(link)
			value := g.effects[back][lower] * g.effects[1-back][higher]
			layer.Add(2*int32(row)+back, value)
			g.totals[0] += float64(value)
		}
	}
	g.layers[0], g.ownLinks[0] = layer, len(g.links)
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
	hashes := make([]uint64, len(g.links))
	for s, layer := range g.layers {
		for at, arc := range layer.Pairs {
			hashes[arc>>1] += mix(uint64(2*s+int(arc&1))<<32 | uint64(math.Float32bits(layer.Values[at])))
		}
	}
	c := &classes{byEnd: make([]int32, len(g.link)), terms: make([]Layer, len(g.layers))}
	numbers, byLink, stands := map[uint64]int32{}, make([]int32, len(g.links)), make([]bool, len(g.links))
	for link := range g.links {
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
