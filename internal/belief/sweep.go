package belief

import (
	"math"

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

	incoming, norms   []float32 // of the node in hand, by end
	mantissas, belief []float32
	exponents         []int32
	scores            []float64
}

// Start goes on from some messages, which it keeps and changes. A node that is
// new to them starts at the proportions, and a new link at its end's marginal.
func (g *Graph) Start(m *Messages, w *Weights) *Propagation {
	width, degree := m.width(), 0
	p := &Propagation{Messages: m, graph: g, scores: make([]float64, m.K),
		mantissas: make([]float32, width), belief: make([]float32, width), exponents: make([]int32, width)}
	p.Set(w)
	for i := range g.network.Nodes {
		degree = max(degree, int(g.first[i+1]-g.first[i]))
		if i*width == len(m.Marginal) {
			m.Marginal = append(m.Marginal, From(p.prior(i), m.K).Marginal...)
		}
	}
	p.incoming, p.norms = make([]float32, (degree+batch)*width), make([]float32, degree)
	m.Cavity = append(m.Cavity, make([]float32, len(g.linked)*width-len(m.Cavity))...)
	for _, link := range g.links {
		if cavity := m.Cavity[int(link)*width:][:width]; cavity[0] == 0 {
			_, higher := g.nodes(link)
			copy(cavity, m.Marginal[int(higher)*width:])
		}
	}
	return p
}

// Set gives the model new values.
func (p *Propagation) Set(w *Weights) {
	p.weights, p.priors = w, w.priors()
	if w.Planted {
		form, ok := p.factors.(*planted)
		if !ok {
			form = &planted{Graph: p.graph, width: p.width()}
		}
		form.set(w)
		p.factors = form
		return
	}
	form, ok := p.factors.(*general)
	if !ok {
		form = &general{Graph: p.graph, K: p.K, width: p.width()}
	}
	form.set(w)
	p.factors = form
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

// Sweep updates every node, one after another. If expected is set, it is filled in.
func (p *Propagation) Sweep(expected *Expected) (progress Progress) {
	g, width := p.graph, p.width()
	if expected != nil {
		*expected = Expected{Sums: make([][]float64, len(p.weights.Groups)), Sizes: make([]float64, p.K)}
		for group := range expected.Sums {
			expected.Sums[group] = make([]float64, len(g.layers))
		}
	}
	if p.field = nil; g.effects[0] != nil {
		p.field = newField(p)
	}
	nodeTerms, linkTerms := logProduct{mantissa: 1}, logProduct{mantissa: 1}
	for i := range g.network.Nodes {
		lo, hi := g.first[i], g.first[i+1]
		p.factors.receive(p.incoming, p.Cavity, lo, hi)
		progress.Evidence += p.believe(i, int(hi-lo), &nodeTerms)
		if expected != nil {
			p.factors.count(p.incoming, p.Cavity, p.belief, lo, g.upper[i])
			floats.Add(expected.Sizes, p.scores)
		}
		send(p.Cavity, p.norms, p.incoming, g.link[lo:hi], p.belief)
		linkTerms.multiplyAll(p.norms[:hi-lo])
		marginal := p.Marginal[i*width:][:width]
		if p.field != nil {
			progress.Evidence -= p.field.move(i, marginal, p.scores, expected)
		}
		for k, prior := range p.prior(i) {
			progress.Change += math.Abs(p.scores[k] - float64(marginal[k]))
			progress.Polarization += math.Abs(p.scores[k] - prior)
		}
		copy(marginal, p.belief)
	}
	if expected != nil {
		p.factors.flush(expected.Sums)
	}
	// A link's term is the reciprocal of the norm of the belief sent over it, and each is met twice.
	progress.Evidence += nodeTerms.log() + linkTerms.log()/2 + p.factors.offset()
	nodes := float64(max(g.network.Nodes, 1))
	progress.Change, progress.Polarization = progress.Change/2/nodes, progress.Polarization/2/nodes
	return progress
}

// believe sets scores and belief to ψ_i ∝ π·Π m. The node's term of the
// evidence is the result plus the log of what it multiplies into terms.
func (p *Propagation) believe(i, degree int, terms *logProduct) (shift float64) {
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
	terms.multiply(total)
	inverse := 1 / total
	for k := range p.scores {
		p.scores[k] *= inverse
		p.belief[k] = max(float32(p.scores[k]), leastBelief)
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
