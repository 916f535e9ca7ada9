package cohesive

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// resolutions are those at which modules are tried as main communities.
var resolutions = []float64{0.25, 0.5, 1, 1.5, 2.5, 4, 6}

const (
	// leastExplained is the share, of what the fitted blocks explain of the
	// weights, that cohesive groups must explain. Below it the blocks are roles.
	leastExplained = 0.6
	// slightGain, in nats for each node, is what as many groups gain by placing a few doubtful nodes otherwise.
	slightGain = 0.1
	// polishRounds limits how often the nodes of a candidate are moved.
	polishRounds = 10
)

// Main returns the level of communities that a person would name, given the
// labels of K fitted blocks and the events on each pair. It returns nil where
// those are the blocks themselves. With meetings, the blocks were fitted to which
// nodes meet, and do not take most of that for chance.
//
// A fit counts every group whose rates differ, such as the cliques within a
// class. Main asks only which nodes keep together: it takes the degree-corrected
// planted partition (Zhang and Peixoto 2020) of highest score, among the blocks
// merged two at a time and the modules at several resolutions.
func Main(net *events.Network, counts []float32, labels []int, K int, meetings bool, seed uint64) []int {
	sides := 1
	if net.Bipartite {
		sides = 2
	}
	most := model.MaxK / sides
	g, rng := NewGraph(net, counts), rand.New(rand.NewPCG(seed, 0x6a09e667f3bcc909))
	if g.total == 0 {
		return nil
	}
	blocks := g.contract(labels, K)
	fitted := g.polish(slices.Clone(labels), K)
	standard := blocks.explained()
	best := g.polish(blocks.merged(most))
	for _, resolution := range resolutions {
		modules := g.Modules(resolution, rng)
		if p := g.polish(g.contract(modules, Largest(modules, 2*most)).merged(most)); p.score() > best.score() {
			best = p
		}
	}
	atLimit := K == model.MaxK
	if atLimit {
		// The blocks are then no finished account, and any coarser one that explains much is welcome.
		standard /= 2
	}
	switch {
	case net.Bipartite && !atLimit && K <= (sides+1)*best.count():
		return nil // sides with different numbers of communities are not finer groups
	case !best.significant(meetings && K > sides) || best.explained() < leastExplained*standard:
		return nil
	case best.count() == fitted.count() && best.score() < fitted.score()+slightGain*float64(g.nodes()):
		return nil
	}
	return best.groups
}

// partition holds, by group, what the score of a planted partition needs.
type partition struct {
	*Graph
	groups  []int
	sizes   []float64
	within  []float64 // x_k: Σ w within the group, both ways
	volumes [][2]float64
}

func (g *Graph) partition(groups []int, K int) *partition {
	p := &partition{Graph: g, groups: groups, sizes: make([]float64, K), within: make([]float64, K), volumes: make([][2]float64, K)}
	for i, k := range groups {
		p.enter(i, k, 1)
		for at := g.first[i]; at < g.first[i+1]; at++ {
			if groups[g.far[at]] == k {
				p.within[k] += float64(g.weights[at])
			}
		}
	}
	return p
}

func (p *partition) enter(i, k int, sign float64) {
	p.sizes[k] += sign
	p.volumes[k][0] += sign * p.degrees[i][0]
	p.volumes[k][1] += sign * p.degrees[i][1]
}

// expected returns Σ E w between two sets of nodes.
func (g *Graph) expected(a, b [2]float64) float64 { return (a[0]*b[1] + a[1]*b[0]) / g.total }

// surprise returns x·log(x/e).
func surprise(x, e float64) float64 {
	if x <= 0 || e <= 0 {
		return 0
	}
	return x * math.Log(x/e)
}

// between returns x_0 and e_0: the weight between groups, and what the degrees alone would put there.
func (p *partition) between() (x, e float64) {
	x, e = p.weight, p.weight
	for k, within := range p.within {
		x, e = x-within, e-p.expected(p.volumes[k], p.volumes[k])
	}
	return x, e
}

// explained returns the log-likelihood ratio against no groups, ½·Σ_{k=0..K} x_k·log(x_k / e_k).
func (p *partition) explained() float64 {
	total := surprise(p.between())
	for k, within := range p.within {
		total += surprise(within, p.expected(p.volumes[k], p.volumes[k]))
	}
	return total / 2
}

func (p *partition) count() (count int) {
	for _, size := range p.sizes {
		if size > 0 {
			count++
		}
	}
	return count
}

// cost returns n·entropy(sizes) + ½·K·log(pairs), the price of the labels and of the rates.
func (p *partition) cost() float64 {
	nodes := float64(p.nodes())
	total := float64(p.count()) * math.Log(nodes*nodes/2) / 2
	for _, size := range p.sizes {
		total -= surprise(size, nodes)
	}
	return total
}

func (p *partition) score() float64 { return p.explained() - p.cost() }

// significant tests the groups against noise. The score treats weights as
// Poisson counts, so with heavy weights it overstates the evidence by their
// dispersion, Σ w² / Σ w, and would find groups in a random network.
// That is allowed for unless the fit has already shown that the network is not random.
func (p *partition) significant(shown bool) bool {
	squares := 0.0
	for _, weight := range p.weights {
		squares += float64(weight) * float64(weight)
	}
	x, e := p.between()
	return x < e && (shown && p.score() > 0 || p.explained()*p.weight/squares > p.cost())
}

// polish moves each node to the neighbouring group in which its weights are
// likeliest, for as long as that raises the score.
func (g *Graph) polish(groups []int, K int) *partition {
	p, sums := g.partition(groups, K), newSums(K)
	for range polishRounds {
		x, e := p.between()
		if x <= 0 || e <= 0 {
			break
		}
		rates, logs := make([]float64, K), make([]float64, K) // each less that between groups
		for k, within := range p.within {
			rate := (within + 1) / (g.expected(p.volumes[k], p.volumes[k]) + 1)
			rates[k], logs[k] = rate-x/e, math.Log(rate*e/x)
		}
		next := &partition{Graph: g, groups: slices.Clone(p.groups), sizes: slices.Clone(p.sizes), volumes: slices.Clone(p.volumes)}
		for i, own := range next.groups {
			next.enter(i, own, -1)
			g.byGroup(i, next.groups, sums)
			likelihood := func(k int) float64 {
				return float64(sums.values[k])*logs[k] - rates[k]*g.expected(g.degrees[i], next.volumes[k]) + math.Log(next.sizes[k]+1)
			}
			highest := likelihood(own)
			for _, k := range sums.keys {
				if value := likelihood(int(k)); value > highest {
					next.groups[i], highest = int(k), value
				}
			}
			sums.reset()
			next.enter(i, next.groups[i], 1)
		}
		if next = g.partition(next.groups, K); next.score() <= p.score() {
			break
		}
		p = next
	}
	return p
}
