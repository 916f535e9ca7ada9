package belief

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// tree returns a random tree in which some links have a pair in each direction, with two statistics.
func tree(nodes int, rng *rand.Rand) (*events.Network, []Layer) {
	net, layers, order := &events.Network{Nodes: nodes}, make([]Layer, 2), rng.Perm(nodes)
	add := func(i, j int) {
		for s, value := range []float32{1, float32(rng.IntN(4))} {
			layers[s].Pairs, layers[s].Values = append(layers[s].Pairs, int32(net.Pairs())), append(layers[s].Values, value)
		}
		net.Senders, net.Receivers = append(net.Senders, int32(i)), append(net.Receivers, int32(j))
	}
	for at := 1; at < nodes; at++ {
		parent := order[rng.IntN(at)]
		if add(order[at], parent); at%3 == 0 {
			add(parent, order[at])
		}
	}
	return net, layers
}

// enumerate sums over every labelling.
func enumerate(net *events.Network, layers []Layer, w *Weights) (evidence float64, marginals []float64, sums [][]float64) {
	K := len(w.Proportions)
	marginals, labels := make([]float64, net.Nodes*K), make([]int, net.Nodes)
	for range w.Groups {
		sums = append(sums, make([]float64, len(layers)))
	}
	group := func(pair int) int {
		k, l := labels[net.Senders[pair]], labels[net.Receivers[pair]]
		if w.Planted {
			return min((k-l)*(k-l), 1)
		}
		return k*K + l
	}
	for code := range int(math.Pow(float64(K), float64(net.Nodes))) {
		weight := 1.0
		for i := range labels {
			labels[i], code = code%K, code/K
			weight *= w.Proportions[labels[i]]
		}
		for pair := range net.Pairs() {
			weight *= math.Exp(w.Groups[group(pair)][0] + w.Groups[group(pair)][1]*float64(layers[1].Values[pair]))
		}
		evidence += weight
		for i, k := range labels {
			marginals[i*K+k] += weight
		}
		for pair := range net.Pairs() {
			floats.AddScaled(sums[group(pair)], weight, []float64{1, float64(layers[1].Values[pair])})
		}
	}
	for _, values := range append(sums, marginals) {
		floats.Scale(1/evidence, values)
	}
	return math.Log(evidence), marginals, sums
}

func TestATreeIsSolvedExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, proportions := range [][]float64{{0.3, 0.7}, {0.2, 0.5, 0.3}, {0.1, 0.2, 0.3, 0.15, 0.25}} {
		for _, planted := range []bool{false, true} {
			K := len(proportions)
			net, layers := tree(7, rng)
			w := &Weights{Planted: planted, Proportions: proportions}
			for range map[bool]int{false: K * K, true: 2}[planted] {
				rate := 0.2 + 3*rng.Float64()
				w.Groups = append(w.Groups, []float64{-rate, math.Log(rate)})
			}
			var g Graph
			g.Build(net, layers, nil, nil)
			p, expected := g.Start(Near(proportions, net.Nodes, rng), w), Expected{}
			p.settle(20, 0)
			got := p.Sweep(&expected)
			evidence, marginals, sums := enumerate(net, layers, w)
			if math.Abs(got.Evidence-evidence) > 1e-5 || !floats.EqualApprox(p.Membership(), marginals, 1e-6) {
				t.Errorf("K = %d, planted %v: evidence %.7f and marginals %.7f,\nwant %.7f and %.7f", K, planted, got.Evidence, p.Membership(), evidence, marginals)
			}
			if !floats.EqualApprox(slices.Concat(expected.Sums...), slices.Concat(sums...), 1e-5) {
				t.Errorf("K = %d, planted %v: the expected statistics are %v, want %v", K, planted, expected.Sums, sums)
			}
		}
	}
}

// Where each silent pair says little, the field must agree with a link for every pair.
func TestTheFieldStandsInForSilentPairs(t *testing.T) {
	const nodes = 150
	for _, undirected := range []bool{false, true} {
		rng := rand.New(rand.NewPCG(3, 4))
		out, in := make([]float64, nodes), make([]float64, nodes)
		for i := range out {
			if out[i], in[i] = 0.5+rng.Float64(), 0.5+rng.Float64(); undirected {
				in[i] = out[i]
			}
		}
		rates := []float64{0.06, 0.01, 0.01, 0.03}
		net, layers := &events.Network{Nodes: nodes, Undirected: undirected}, make([]Layer, 2)
		for at := range int32(nodes * nodes) {
			if i, j, pair := at/nodes, at%nodes, int32(net.Pairs()); i < j || i > j && !undirected {
				net.Senders, net.Receivers = append(net.Senders, i), append(net.Receivers, j)
				layers[0].Pairs, layers[0].Values = append(layers[0].Pairs, pair), append(layers[0].Values, float32(out[i]*in[j]))
				if rng.Float64() < out[i]*in[j]*rates[i%2*2+j%2] {
					layers[1].Pairs, layers[1].Values = append(layers[1].Pairs, pair), append(layers[1].Values, 1)
				}
			}
		}
		for _, planted := range []bool{false, true} {
			w := &Weights{Planted: planted, Proportions: []float64{0.5, 0.5}}
			for _, rate := range rates[:map[bool]int{false: 4, true: 2}[planted]] {
				w.Groups = append(w.Groups, []float64{-rate, math.Log(rate)})
			}
			var listed, field Graph
			listed.Build(net, layers, nil, nil)
			field.Build(net, []Layer{{}, layers[1]}, out, in)
			var results [2][]float64
			for at, g := range []*Graph{&listed, &field} {
				p, expected := g.Start(From(slices.Repeat([]float64{0.9, 0.1, 0.1, 0.9}, nodes/2), 2), w), Expected{}
				p.settle(100, 1e-5)
				evidence := p.Sweep(&expected).Evidence
				results[at] = slices.Concat([]float64{evidence, p.Independent()}, slices.Concat(expected.Sums...))
			}
			if !floats.EqualApprox(results[0][:2], results[1][:2], 0.005) || !floats.EqualApprox(results[0], results[1], 0.04) {
				t.Errorf("undirected %v, planted %v: the field gives %.1f, and links give %.1f", undirected, planted, results[1], results[0])
			}
		}
	}
}

func TestKernelsMatchTheirPlainTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	draw := func(count int) (values []float32) {
		for range count {
			values = append(values, float32(math.Exp(-logRange*rng.Float64()*rng.Float64())))
		}
		return values
	}
	for _, K := range []int{1, 3, 4, 5, 10, 33} {
		for _, links := range [][]int32{{}, {2}, {7, 0, 3, 5, 1, 6, 2, 4}} {
			width := (&Messages{K: K}).width()
			cavity, incoming, tables, gains, belief := draw(8*width), draw(8*width), draw(8*K*width), draw(8), draw(width)
			links = slices.Grow(links, lookAhead)
			gains[2], cavity[2*width] = -1, 1
			compare := func(name string, start []float32, fast, plain func(dst []float32)) {
				got, want := slices.Clone(start), slices.Clone(start)
				fast(got)
				if plain(want); !slices.Equal(got, want) {
					t.Errorf("%s with K = %d and %d links: got %v, want %v", name, K, len(links), got, want)
				}
			}
			compare("receivePlanted", incoming, func(dst []float32) { receivePlanted(dst, cavity, links, gains, width) },
				func(dst []float32) { receivePlantedPlain(dst, cavity, links, gains, width) })
			compare("receiveGeneral", incoming, func(dst []float32) { receiveGeneral(dst, cavity, links, links, tables, K, width) },
				func(dst []float32) { receiveGeneralPlain(dst, cavity, links, links, tables, K, width) })
			var fast, plain logProduct
			compare("send", cavity, func(dst []float32) { fast.mantissa, fast.exponent = send(dst, incoming, links, belief) },
				func(dst []float32) { plain.mantissa, plain.exponent = sendPlain(dst, incoming, links, belief) })
			if fast != plain {
				t.Errorf("send with K = %d: the product is %v, want %v", K, fast, plain)
			}
			compare("countPlanted", gains, func(dst []float32) { countPlanted(dst, incoming, cavity, links, gains, belief) },
				func(dst []float32) { countPlantedPlain(dst, incoming, cavity, links, gains, belief) })
			compare("countGeneral", tables, func(dst []float32) { countGeneral(dst, incoming, cavity, links, links, belief, K) },
				func(dst []float32) { countGeneralPlain(dst, incoming, cavity, links, links, belief, K) })
			compare("gather", belief, func(dst []float32) { gather(dst, cavity, links, gains) },
				func(dst []float32) { gatherPlain(dst, cavity, links, gains) })
			rows, got, want := incoming[:len(links)/batch*batch*width], make([]int32, width), make([]int32, width)
			compare("multiply", belief, func(dst []float32) { multiply(dst, got, rows) }, func(dst []float32) { multiplyPlain(dst, want, rows) })
			if !slices.Equal(got, want) {
				t.Errorf("multiply with K = %d: the exponents are %v, want %v", K, got, want)
			}
		}
	}
}

// settle sweeps under the values in hand until the messages settle, at most the given number of times.
func (p *Propagation) settle(sweeps int, tolerance float64) {
	for range sweeps {
		if p.Sweep(nil).Settled(tolerance) {
			return
		}
	}
}
