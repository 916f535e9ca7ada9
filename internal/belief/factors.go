package belief

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// factors are the links' likelihoods F, in one of the two forms.
type factors interface {
	set(w *Weights)
	// receive sets m_j→i for the ends from lo up to hi.
	receive(incoming, cavity []float32, lo, hi int32)
	// counter returns one for another lane.
	counter() counter
	// flush adds Σ q·statistic, over the links counted, to the sums by group.
	flush(sums [][]float64)
	// independent returns Σ log Σ_kl π_k·π_l·F(k, l).
	independent(w *Weights) float64
	// offset returns Σ log of the constants that each F was divided by.
	offset() float64
}

type counter interface {
	// count adds q_ij(k, l) ∝ ψ_i^∖j(k)·F_ij(k, l)·ψ_j^∖i(l) for the ends from lo up
	// to hi, whose far nodes have lower numbers, before the node sends.
	count(incoming, cavity, belief []float32, lo, hi int32)
}

// planted holds F(k, l) = 1 + gain·[k = l], so that a message costs K and not K².
type planted struct {
	*Graph
	width int
	gains []float32 // by row
	scale float64
}

func (p *planted) set(w *Weights) {
	p.logs, p.within = scratch.Reuse(p.logs, len(p.links)), scratch.Reuse(p.within, len(p.links))
	p.gains, p.scale = scratch.Reuse(p.gains, len(p.links)), 0
	contrasts := floats.SubTo(make([]float64, len(p.layers)), w.Groups[0], w.Groups[1])
	parallel.Spans(p.Workers, len(p.logs), func(lo, hi int) { clear(p.logs[lo:hi]) })
	for s, layer := range p.layers {
		p.scale += p.totals[s] * w.Groups[1][s]
		// Within either part no link comes twice, so workers can share it.
		for _, part := range [2][2]int{{0, p.ownLinks[s]}, {p.ownLinks[s], len(layer.Pairs)}} {
			arcs, values := layer.Pairs[part[0]:part[1]], layer.Values[part[0]:part[1]]
			parallel.Spans(p.Workers, len(arcs), func(lo, hi int) {
				logs, contrast, values := p.logs, contrasts[s], values[lo:hi]
				for at, arc := range arcs[lo:hi] {
					logs[arc>>1] += contrast * float64(values[at])
				}
			})
		}
	}
	p.scale += parallel.Sums(p.Workers, len(p.logs), 1, func(lo, hi int, beyond []float64) {
		logs, gains := p.logs[lo:hi], p.gains[lo:hi]
		for at, ratio := range logs {
			// A link that all but proves its ends alike keeps that evidence, though not in its messages.
			if ratio > logRange {
				logs[at], beyond[0] = logRange, beyond[0]+ratio-logRange
			}
		}
		kernel.Exp(logs)
		for at, ratio := range logs {
			gains[at] = float32(ratio - 1)
		}
	})[0]
}

func (p *planted) receive(incoming, cavity []float32, lo, hi int32) {
	receivePlanted(incoming, cavity, p.link[lo:hi], p.gains, p.width)
}

func (p *planted) counter() counter { return p }

func (p *planted) count(incoming, cavity, belief []float32, lo, hi int32) {
	countPlanted(p.within, incoming, cavity, p.link[lo:hi], p.gains, belief)
}

func (p *planted) flush(sums [][]float64) {
	for s, layer := range p.layers {
		within := parallel.Sums(p.Workers, len(layer.Pairs), 1, func(lo, hi int, sum []float64) {
			total, values, within := 0.0, layer.Values[lo:hi], p.within
			for at, arc := range layer.Pairs[lo:hi] {
				total += float64(values[at] * within[arc>>1])
			}
			sum[0] = total
		})[0]
		sums[0][s], sums[1][s] = sums[0][s]+within, sums[1][s]+p.totals[s]-within
	}
}

func (p *planted) independent(w *Weights) float64 {
	same := floats.Dot(w.Proportions, w.Proportions)
	return parallel.Sums(p.Workers, len(p.links), 1, func(lo, hi int, sum []float64) {
		product := logProduct{mantissa: 1}
		for _, gain := range p.gains[lo:hi] {
			product.multiply(max(1+same*float64(gain), leastMessage))
		}
		sum[0] = product.log()
	})[0]
}

func (p *planted) offset() float64 { return p.scale }

// general holds a table of F for each class of links and each of its two ends.
type general struct {
	*Graph
	K, width int
	tables   []float32 // by class and end, then by the far node's community and the node's own
	logs     []float64
	tallies  []*tally
	scale    float64
}

// tally holds one lane's Σ q/F by class in counts, as the tables of the higher end are laid
// out. Single precision loses small terms in a long sum, so they move to sums in time.
type tally struct {
	*general
	counts  []float32
	sums    []float64
	counted int
	_       parallel.Padding
}

func (g *general) counter() counter {
	t := &tally{general: g, counts: parallel.Apart[float32](len(g.tables) / 2), sums: g.logs}
	if len(g.tallies) > 0 {
		t.sums = make([]float64, len(g.logs))
	}
	g.tallies = append(g.tallies, t)
	return t
}

func (g *general) set(w *Weights) {
	c, K, size := g.classify(), g.K, g.K*g.width
	logs := scratch.Reuse(g.logs, len(c.sizes)*K*K) // by class, the lower node's community and the higher's
	clear(logs)
	weights := [2][]float64{make([]float64, K*K), make([]float64, K*K)}
	for s, terms := range c.terms {
		for block, group := range w.Groups {
			weights[0][block], weights[1][block%K*K+block/K] = group[s], group[s]
		}
		for at, term := range terms.Pairs {
			floats.AddScaled(logs[int(term>>1)*K*K:][:K*K], float64(terms.Values[at]), weights[term&1])
		}
	}
	g.scale = 0
	for class, links := range c.sizes {
		table := logs[class*K*K:][:K*K]
		top := floats.Max(table)
		g.scale += links * top
		for at, value := range table {
			table[at] = max(value-top, -logRange)
		}
	}
	kernel.Exp(logs)
	if g.tables == nil {
		g.tables = slices.Repeat([]float32{1}, 2*len(c.sizes)*size)
	}
	for class := range c.sizes {
		tables := g.tables[2*class*size:][:2*size]
		for lower := range K {
			for higher, value := range logs[(class*K+lower)*K:][:K] {
				tables[higher*g.width+lower], tables[size+lower*g.width+higher] = float32(value), float32(value)
			}
		}
	}
	clear(logs)
	g.logs = logs // the first tally sums in this memory
}

func (g *general) receive(incoming, cavity []float32, lo, hi int32) {
	receiveGeneral(incoming, cavity, g.link[lo:hi], g.classes.byEnd[lo:hi], g.tables, g.K, g.width)
}

func (g *tally) count(incoming, cavity, belief []float32, lo, hi int32) {
	countGeneral(g.counts, incoming, cavity, g.link[lo:hi], g.classes.byEnd[lo:hi], belief, g.K)
	if g.counted += int(hi - lo); g.counted > max(1<<12, 8*len(g.classes.sizes)) {
		g.carry()
	}
}

func (g *tally) carry() {
	K, size := g.K, g.K*g.width
	for row := range len(g.classes.sizes) * K {
		table := g.tables[(2*(row/K)+1)*size+row%K*g.width:]
		for higher, count := range g.counts[row*g.width:][:K] {
			g.sums[row*K+higher] += float64(count) * float64(table[higher])
		}
	}
	clear(g.counts)
	g.counted = 0
}

func (g *general) flush(sums [][]float64) {
	K, totals := g.K, g.tallies[0].sums
	for at, t := range g.tallies {
		if t.carry(); at > 0 {
			floats.Add(totals, t.sums)
			clear(t.sums)
		}
	}
	sent := [2][]float64{make([]float64, K*K), make([]float64, K*K)}
	for s, terms := range g.classes.terms {
		clear(sent[0])
		clear(sent[1])
		for at, term := range terms.Pairs {
			floats.AddScaled(sent[term&1], float64(terms.Values[at]), totals[int(term>>1)*K*K:][:K*K])
		}
		for block := range sums {
			sums[block][s] += sent[0][block] + sent[1][block%K*K+block/K]
		}
	}
	clear(totals)
}

func (g *general) independent(w *Weights) (total float64) {
	priors := w.priors()
	sent := make([]bool, len(g.classes.sizes)) // by the higher node
	for end := 0; g.network.Bipartite && end < len(g.far); end++ {
		if class := g.classes.byEnd[end]; class&1 == 1 {
			sent[class>>1] = g.network.Receiving[g.far[end]]
		}
	}
	for class, links := range g.classes.sizes {
		table, mean, ends := g.tables[(2*class+1)*g.K*g.width:], 0.0, priors
		if sent[class] {
			ends[0], ends[1] = ends[1], ends[0]
		}
		for lower, first := range ends[0] {
			for higher, second := range ends[1] {
				mean += first * second * float64(table[lower*g.width+higher])
			}
		}
		total += links * math.Log(mean)
	}
	return total
}

func (g *general) offset() float64 { return g.scale }

// priors returns the proportions among the senders and among the receivers.
func (w *Weights) priors() [2][]float64 {
	priors := [2][]float64{slices.Clone(w.Proportions), slices.Clone(w.Proportions)}
	if w.SenderK > 0 {
		clear(priors[0][w.SenderK:])
		clear(priors[1][:w.SenderK])
	}
	for _, prior := range priors {
		floats.Scale(1/floats.Sum(prior), prior)
	}
	return priors
}
