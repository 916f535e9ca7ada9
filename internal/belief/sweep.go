package belief

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
	"gonum.org/v1/gonum/floats"
)

// Propagation passes messages on a graph, until that is built again.
type Propagation struct {
	*Messages
	graph   *Graph
	weights *Weights
	priors  [2][]float64
	factors factors
	field   *field
	lanes   []*lane
}

// lane is one worker's part of a sweep.
type lane struct {
	*Propagation
	counter counter

	incoming          []float32 // of the node in hand, by end
	mantissas, belief []float32
	exponents         []int32
	scores, sizes     []float64

	progress             Progress
	nodeTerms, linkTerms logProduct
	_                    parallel.Padding
}

// Start goes on from some messages, which it keeps and changes. A node that is
// new to them starts at the proportions, and a new link at its end's marginal.
func (g *Graph) Start(m *Messages, w *Weights) *Propagation {
	width := m.width()
	p := &Propagation{Messages: m, graph: g}
	p.Set(w)
	for i := len(m.Marginal) / width; i < g.network.Nodes; i++ {
		m.Marginal = append(m.Marginal, From(p.prior(i), m.K).Marginal...)
	}
	if !slices.Equal(m.Links, g.links) {
		g.arrange(m)
	}
	return p
}

// arrange gives the messages a row for each of the graph's links, in its order.
func (g *Graph) arrange(m *Messages) {
	width := m.width()
	cavity := make([]float32, len(g.links)*width)
	for old, link := range m.Links {
		if g.linked[link] {
			copy(cavity[int(g.rows[link])*width:][:width], m.Cavity[old*width:])
		}
	}
	parallel.Spans(g.Workers, len(g.links), func(lo, hi int) {
		for row := lo; row < hi; row++ {
			if belief := cavity[row*width:][:width]; len(m.Links) == 0 || belief[0] == 0 {
				_, higher := g.nodes(g.links[row])
				copy(belief, m.Marginal[int(higher)*width:])
			}
		}
	})
	m.Links, m.Cavity = g.links, cavity
}

// prepareLanes makes one lane, or all those of the graph's waves. The field ties
// every node to every other, and each lane needs its own counts, which must then be few.
func (p *Propagation) prepareLanes() {
	const mostCounts = 1 << 18
	g, width, count := p.graph, p.width(), 1
	if g.waves != nil && p.field == nil && (p.weights.Planted || g.Classes()*p.K*width <= mostCounts) {
		count = parallel.Lanes
	}
	for len(p.lanes) < count {
		p.lanes = append(p.lanes, &lane{Propagation: p, counter: p.factors.counter(),
			incoming:  parallel.Apart[float32]((g.degree + batch) * width),
			mantissas: parallel.Apart[float32](width), belief: parallel.Apart[float32](width), exponents: parallel.Apart[int32](width),
			scores: parallel.Apart[float64](p.K), sizes: parallel.Apart[float64](p.K)})
	}
	for _, l := range p.lanes {
		clear(l.sizes)
		l.progress, l.nodeTerms, l.linkTerms = Progress{}, logProduct{mantissa: 1}, logProduct{mantissa: 1}
	}
}

// Set gives the model new values, in the form that it started with.
func (p *Propagation) Set(w *Weights) {
	p.weights, p.priors = w, w.priors()
	switch {
	case p.factors != nil:
	case w.Planted:
		p.factors = &planted{Graph: p.graph, width: p.width()}
	default:
		p.factors = &general{Graph: p.graph, K: p.K, width: p.width()}
	}
	p.factors.set(w)
}

func (p *Propagation) prior(node int) []float64 {
	if net := p.graph.network; net.Bipartite && net.Receiving[node] {
		return p.priors[1]
	}
	return p.priors[0]
}

// Expected holds what an M step needs.
type Expected struct {
	Sums  [][]float64 // by group and statistic
	Sizes []float64   // by community: Σ ψ
}

// Sweep updates every node, as if one after another. If expected is set, it is filled in.
func (p *Propagation) Sweep(expected *Expected) (progress Progress) {
	g := p.graph
	if expected != nil {
		*expected = Expected{Sums: make([][]float64, len(p.weights.Groups)), Sizes: make([]float64, p.K)}
		for group := range expected.Sums {
			expected.Sums[group] = make([]float64, len(g.layers))
		}
	}
	if p.field = nil; g.effects[0] != nil {
		p.field = newField(p)
	}
	if p.prepareLanes(); len(p.lanes) > 1 {
		g.waves.Sweep(g.Workers, func(lane, i int) { p.lanes[lane].update(i, expected) })
	} else {
		for i := range g.network.Nodes {
			p.lanes[0].update(i, expected)
		}
	}
	progress.Evidence = p.factors.offset()
	nodes := float64(max(g.network.Nodes, 1))
	for _, l := range p.lanes {
		// A link's term is the reciprocal of the norm of the belief sent over it, and each is met twice.
		progress.Evidence += l.progress.Evidence + l.nodeTerms.log() + l.linkTerms.log()/2
		progress.Change += l.progress.Change / 2 / nodes
		progress.Polarization += l.progress.Polarization / 2 / nodes
		if expected != nil {
			floats.Add(expected.Sizes, l.sizes)
		}
	}
	if expected != nil {
		p.factors.flush(expected.Sums)
	}
	return progress
}

func (p *lane) update(i int, expected *Expected) {
	g := p.graph
	lo, hi := g.first[i], g.first[i+1]
	p.factors.receive(p.incoming, p.Cavity, lo, hi)
	p.progress.Evidence += p.believe(i, int(hi-lo))
	if expected != nil {
		p.counter.count(p.incoming, p.Cavity, p.belief, lo, g.upper[i])
	}
	mantissa, exponent := send(p.Cavity, p.incoming, g.link[lo:hi], p.belief)
	p.linkTerms.exponent += exponent
	p.linkTerms.multiply(mantissa)
	marginal := p.Marginal[i*len(p.belief):][:len(p.belief)]
	if p.field != nil {
		p.progress.Evidence -= p.field.move(i, marginal, p.scores, expected)
	}
	change, polarization := 0.0, 0.0
	for k, prior := range p.prior(i) {
		score := p.scores[k]
		change, polarization = change+math.Abs(score-float64(marginal[k])), polarization+math.Abs(score-prior)
		p.sizes[k], marginal[k] = p.sizes[k]+score, p.belief[k]
	}
	p.progress.Change, p.progress.Polarization = p.progress.Change+change, p.progress.Polarization+polarization
}

// believe sets scores and belief to ψ_i ∝ π·Π m. The node's term of the
// evidence is the result plus the log of what it multiplies into nodeTerms.
func (p *lane) believe(i, degree int) (shift float64) {
	width, rows := p.width(), (degree+batch-1)/batch*batch
	for at := degree * width; at < rows*width; at++ {
		p.incoming[at] = 1
	}
	multiply(p.mantissas, p.exponents, p.incoming[:rows*width])
	prior := p.prior(i)
	if p.field != nil {
		shift = p.field.weigh(i, prior, p.exponents, p.scores)
	} else {
		top := int32(math.MinInt32)
		for k, share := range prior {
			if share > 0 {
				top = max(top, p.exponents[k])
			}
		}
		for k, share := range prior {
			p.scores[k] = share * math.Float64frombits(uint64(1023+min(max(p.exponents[k]-top, -200), 0))<<52)
		}
		shift = math.Ln2 * float64(top)
	}
	total := 0.0
	for k := range p.scores {
		p.scores[k] *= float64(p.mantissas[k])
		total += p.scores[k]
	}
	p.nodeTerms.multiply(total)
	inverse := 1 / total
	for k := range p.scores {
		p.scores[k] *= inverse
		p.belief[k] = math.Float32frombits(max(math.Float32bits(float32(p.scores[k])), math.Float32bits(leastBelief))) // whole numbers compare faster
	}
	return shift
}

// Independent returns the log-likelihood if each link drew its block by itself.
// That explains any spread among the pairs without any communities, so only
// the evidence beyond it speaks for them.
func (p *Propagation) Independent() float64 {
	total := p.factors.independent(p.weights) + p.factors.offset()
	if g := p.graph; g.effects[0] != nil {
		total += g.unlinked() * meanWeight(p.weights, p.priors)
	}
	return total
}
