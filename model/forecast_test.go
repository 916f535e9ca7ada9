package model

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// shapes are those that a network can have.
var shapes = map[string]events.Network{"directed": {}, "undirected": {Undirected: true}, "two-sided": {Bipartite: true}}

// candidates lists every pair of nodes that a network's shape allows.
func candidates(net *events.Network) (pairs [][2]int32) {
	for i := range int32(net.Nodes) {
		for j := range int32(net.Nodes) {
			if i != j && (i < j || !net.Undirected) && (!net.Bipartite || !net.Receiving[i] && net.Receiving[j]) {
				pairs = append(pairs, [2]int32{i, j})
			}
		}
	}
	return pairs
}

// randomCase returns events, some of them tied, on a third of the pairs, and random values of a model for them.
// Times are multiples of 1/8. A model of listed pairs gets a density.
func randomCase(kind Kind, net events.Network, nodes int) (*events.Log, *Estimate, []int) {
	rng, labels := rand.New(rand.NewPCG(8, 9)), make([]int, nodes)
	e := &Estimate{Params: Params{Spec: Spec{Kind: kind, K: 3, Steps: 1}, Proportions: []float64{0.3, 0.3, 0.4}}}
	if kind.Cycles() {
		e.Steps, e.StepLength = 2, 0.75
	}
	net.Nodes = nodes
	for i := range labels {
		if labels[i] = i % 3; net.Bipartite {
			net.Receiving, e.SenderK = append(net.Receiving, labels[i] > 0), 1
		}
	}
	uniform := func(n int, scale float64) (values []float64) {
		for range n {
			values = append(values, scale*(0.1+rng.Float64()))
		}
		return values
	}
	e.Membership, e.Baseline = Certain(labels, 3), uniform(9*e.Steps, 0.3)
	if kind.Excites() {
		e.Excitation, e.Decay = uniform(9, 0.6), 2
	}
	if e.Density = 0.4; kind.Parts().AllPairs {
		e.Density, e.Out, e.In, e.Ladder = 0, uniform(nodes, 2), uniform(nodes, 2), []Rung{{Decay: 4}, {Decay: 0.5}}
		for _, term := range e.Terms(&net) {
			for r, weight := range uniform(2, 0.4/float64(len(e.Terms(&net)))) {
				*term.Weight(&e.Ladder[r]) = weight
			}
		}
	}
	for block := 0; block < 9 && net.Undirected; block++ {
		if copy(e.Block(block/3, block%3), e.Block(block%3, block/3)); kind.Excites() {
			e.Excitation[block] = e.Excitation[block%3*3+block/3]
		}
		e.In = e.Out
	}
	for at, pair := range candidates(&net) {
		if at%3 == 0 {
			net.Senders, net.Receivers = append(net.Senders, pair[0]), append(net.Receivers, pair[1])
		}
	}
	log := &events.Log{Network: &net, End: 3}
	for at := range max(20, 2*net.Pairs()) {
		log.Pairs, log.Times = append(log.Pairs, int32(at%net.Pairs())), append(log.Times, float64(rng.IntN(24))/8)
	}
	slices.Sort(log.Times)
	return log, e, labels
}

// definition spells a model out as a multivariate Hawkes process with one dimension for each pair.
type definition struct {
	*Params
	pairs  [][2]int32
	blocks []int
	// weights[d][to][from] is the mean number of events that one on a pair brings on another, at decay d.
	weights [][][]float64
}

func define(net *events.Network, p *Params, labels []int) *definition {
	d := &definition{Params: p, pairs: candidates(net)}
	means := make([]float64, len(d.pairs))
	for at, pair := range d.pairs {
		k, l := labels[pair[0]], labels[pair[1]]
		d.blocks, means[at] = append(d.blocks, k*p.K+l), p.Scale(int(pair[0]), int(pair[1]))*floats.Sum(p.Block(k, l))
	}
	for _, r := range p.Rungs() {
		weights := make([][]float64, len(d.pairs))
		for to := range weights {
			weights[to] = make([]float64, len(d.pairs))
		}
		for from, earlier := range d.pairs {
			// spread shares a weight among some pairs, in proportion to their mean baselines.
			spread := func(weight float64, among func(pair [2]int32) bool) {
				total := 0.0
				for to, pair := range d.pairs {
					if among(pair) {
						total += means[to]
					}
				}
				for to, pair := range d.pairs {
					if among(pair) {
						weights[to][from] += weight * means[to] / total
					}
				}
			}
			a, b := earlier[0], earlier[1]
			spread(p.Gain(d.blocks[from])*r.Self, func(pair [2]int32) bool { return pair == earlier })
			spread(r.Reply, func(pair [2]int32) bool { return pair == [2]int32{b, a} })
			spread(r.SenderSends, func(pair [2]int32) bool { return pair[0] == a })
			spread(r.ReceiverSends, func(pair [2]int32) bool { return pair[0] == b })
			spread(r.ReceiverReceives, func(pair [2]int32) bool { return pair[1] == b })
			spread(r.SenderReceives, func(pair [2]int32) bool { return pair[1] == a })
			spread(r.EitherEnd/2, func(pair [2]int32) bool { return pair[0] == a || pair[1] == a })
			spread(r.EitherEnd/2, func(pair [2]int32) bool { return pair[0] == b || pair[1] == b })
			spread(r.Network, func([2]int32) bool { return true })
		}
		d.weights = append(d.weights, weights)
	}
	return d
}

func (d *definition) dimension(log *events.Log, event int) int {
	return slices.Index(d.pairs, [2]int32{log.Network.Senders[log.Pairs[event]], log.Network.Receivers[log.Pairs[event]]})
}

func (d *definition) baseline(at int) []float64 {
	scale := d.Scale(int(d.pairs[at][0]), int(d.pairs[at][1]))
	return floats.ScaleTo(make([]float64, d.Steps), scale, d.Baseline[d.blocks[at]*d.Steps:][:d.Steps])
}

// pairLikelihood returns one pair's log-likelihood if it can have events, and whether it has any.
func (d *definition) pairLikelihood(log *events.Log, at int) (total float64, met bool) {
	total = -floats.Dot(d.baseline(at), d.Exposure(nil, 0, log.End))
	for e, t := range log.Times {
		rate := d.baseline(at)[d.Step(t)]
		for r, rung := range d.Rungs() {
			total += d.weights[r][at][d.dimension(log, e)] * math.Expm1(-rung.Decay*(log.End-t))
			for earlier := 0; log.Times[earlier] < t; earlier++ {
				rate += d.weights[r][at][d.dimension(log, earlier)] * rung.Decay * math.Exp(-rung.Decay*(t-log.Times[earlier]))
			}
		}
		if d.dimension(log, e) == at {
			total, met = total+math.Log(rate), true
		}
	}
	return total, met
}

func (d *definition) likelihood(log *events.Log) (total float64) {
	density := cmp.Or(d.Density, 1)
	for at := range d.pairs {
		if value, met := d.pairLikelihood(log, at); met {
			total += math.Log(density) + value
		} else {
			total += math.Log(1 - density + density*math.Exp(value))
		}
	}
	return total
}

// forecast steps through the mean equations of all pairs, and counts from a time on.
func (d *definition) forecast(log *events.Log, from, until float64) []float64 {
	const dt = 1.0 / 1024
	counts, rates, levels := make([]float64, len(d.pairs)), make([]float64, len(d.pairs)), make([][]float64, len(d.weights))
	for r, rung := range d.Rungs() {
		levels[r] = make([]float64, len(d.pairs))
		for e, t := range log.Times {
			levels[r][d.dimension(log, e)] += math.Exp(-rung.Decay * (log.End - t))
		}
	}
	for t := log.End; t < until; t += dt {
		for at := range rates {
			rates[at] = d.baseline(at)[d.Step(t)]
			for r, rung := range d.Rungs() {
				rates[at] += rung.Decay * floats.Dot(d.weights[r][at], levels[r])
			}
		}
		for r, rung := range d.Rungs() {
			floats.Scale(1-rung.Decay*dt, levels[r])
			floats.AddScaled(levels[r], dt, rates)
		}
		if t >= from {
			floats.AddScaled(counts, dt, rates)
		}
	}
	for at := range counts {
		if value, met := d.pairLikelihood(log, at); !met && d.Density > 0 {
			counts[at] *= d.Density * math.Exp(value) / (d.Density*math.Exp(value) + 1 - d.Density)
		}
	}
	return counts
}

func TestLikelihoodMatchesASumOverAllPairs(t *testing.T) {
	for _, kind := range Kinds() {
		for shape, net := range shapes {
			log, e, labels := randomCase(kind, net, 6)
			d, likelihood, before := define(log.Network, &e.Params, labels), NewLikelihood(log.Network), 0.0
			for w := range (events.Schedule{End: log.End, Length: 0.3}).Windows(log.Source()) {
				after := d.likelihood(log.Until(w.End - 1e-13))
				if got := likelihood.Score(w, &e.Params, e.Membership)[0]; math.Abs(got-(after-before)) > 1e-9 {
					t.Errorf("%s, %s: the window at %g scores %v, want %v", kind, shape, w.Start, got, after-before)
				}
				before = after
			}
		}
	}
}

func TestScoreFollowsAChangeOfModel(t *testing.T) {
	log, _, _ := randomCase(Poisson, events.Network{}, 6)
	kinds, changing := []Kind{DCHawkes, Poisson, Hawkes, NodeHawkes, InhomHawkes, DCHawkes}, NewLikelihood(log.Network)
	for w := range (events.Schedule{End: log.End, Length: 0.5}).Windows(log.Source()) {
		_, e, labels := randomCase(kinds[int(2*w.Start)], events.Network{}, 6)
		d := define(log.Network, &e.Params, labels)
		want := d.likelihood(log.Until(w.End-1e-13)) - d.likelihood(log.Until(w.Start-1e-13))
		if got := changing.Score(w, &e.Params, e.Membership)[0]; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s scores %v, want %v", e.Kind, got, want)
		}
	}
}

func TestExcitationsAreTheSlopesOfTheIntensity(t *testing.T) {
	for shape, net := range shapes {
		log, e, labels := randomCase(NodeHawkes, net, 6)
		var x Intensity
		x.Assume(log.Network, e)
		x.Advance(log.Network, &e.Params, 0, log.Window())
		for event, pair := range log.Pairs {
			i, j := int(log.Network.Senders[pair]), int(log.Network.Receivers[pair])
			total := e.Scale(i, j) * e.Block(labels[i], labels[j])[0]
			for column, slope := range x.Excitations(nil, event) {
				total += slope * *e.Terms(log.Network)[column/2].Weight(&e.Ladder[column%2])
			}
			if want := x.At(event, labels[i]*e.K+labels[j]); math.Abs(total/want-1) > 1e-12 {
				t.Fatalf("%s, event %d: the terms sum to %v, want %v", shape, event, total, want)
			}
		}
	}
}

// A node with small effects hardly changes the others' total of choices, so its evidence is nearly exact.
func TestEvidenceOfAQuietNode(t *testing.T) {
	for _, shape := range []string{"directed", "undirected"} {
		log, e, labels := randomCase(NodeHawkes, shapes[shape], 7)
		e.Out[0], e.In[0] = 0.01, 0.01
		evidence := Evidence(log.Network, e, slices.Values([]events.Window{log.Window()}))
		before := define(log.Network, &e.Params, labels).likelihood(log)
		labels[0] = 1
		if got, want := evidence[1]-evidence[0], define(log.Network, &e.Params, labels).likelihood(log)-before; math.Abs(got-want) > 0.01 {
			t.Errorf("%s: moving the node gains %v, want %v", shape, got, want)
		}
	}
}

func TestForecastMatchesTheMeanEquationsOfAllPairs(t *testing.T) {
	for _, kind := range Kinds() {
		for shape, net := range shapes {
			log, e, labels := randomCase(kind, net, 6)
			d := define(log.Network, &e.Params, labels)
			for _, from := range []float64{3, 4} {
				want, byBlock := d.forecast(log, from, 5), make([]float64, 9)
				f := NewForecast(log.Network, e, Levels(log, &e.Params), log.End, from, 5)
				all := f.Top(1000)
				if len(all) != len(want) {
					t.Fatalf("%s, %s: %d pairs have a forecast, want %d", kind, shape, len(all), len(want))
				}
				for _, pair := range all {
					at := slices.Index(d.pairs, [2]int32{pair.Sender, pair.Receiver})
					if math.Abs(pair.Expected/want[at]-1) > 3e-3 {
						t.Errorf("%s, %s, from %g: %v, want %v", kind, shape, from, pair, want[at])
					}
					block := d.blocks[at]
					if net.Undirected {
						block = min(block, block%3*3+block/3)
					}
					byBlock[block] += pair.Expected
				}
				if got := f.ByBlock(); !floats.EqualApprox(got, byBlock, 1e-12) {
					t.Errorf("%s, %s: the blocks have %v, want %v", kind, shape, got, byBlock)
				}
			}
		}
	}
}

func TestTopSkipsNoLargerPair(t *testing.T) {
	for _, kind := range []Kind{Hawkes, DCHawkes, NodeHawkes} {
		for shape, net := range shapes {
			log, e, _ := randomCase(kind, net, 40)
			f := NewForecast(log.Network, e, Levels(log, &e.Params), log.End, log.End, 30)
			all := f.Top(math.MaxInt)
			for _, n := range []int{0, 1, 25, len(all) / 2} {
				if !slices.EqualFunc(f.Top(n), all[:n], func(a, b PairCount) bool { return a.Expected == b.Expected }) {
					t.Errorf("%s, %s: the top %d are not the first of all", kind, shape, n)
				}
			}
		}
	}
}

func TestLongRunRatesAreThoseOfADistantPeriod(t *testing.T) {
	for _, kind := range Kinds() {
		for shape, net := range shapes {
			log, e, _ := randomCase(kind, net, 6)
			log = log.Until(0.5) // some pairs have yet to meet
			likelihood := NewLikelihood(log.Network)
			likelihood.Score(log.Window(), &e.Params)
			want := likelihood.Forecast(e, 3000.5)
			floats.Scale(1.0/3000, want)
			if got := LongRunRates(log, e); floats.Distance(got, want, 1) > 3e-3*floats.Sum(want) {
				t.Errorf("%s, %s: got %v, want %v", kind, shape, got, want)
			}
		}
	}
}

func TestForecastDoesNotDependOnTheUnitOfTime(t *testing.T) {
	log, e, _ := randomCase(NodeHawkes, events.Network{}, 6)
	levels := Levels(log, &e.Params)
	want := NewForecast(log.Network, e, levels, 3, 3, 5).ByBlock()
	for _, unit := range []float64{1e15, 1e-9} {
		scaled := e.Clone()
		floats.Scale(1/unit, scaled.Baseline)
		scaled.StepLength, scaled.Ladder[0].Decay, scaled.Ladder[1].Decay = e.StepLength*unit, 4/unit, 0.5/unit
		if got := NewForecast(log.Network, scaled, levels, 3*unit, 3*unit, 5*unit).ByBlock(); !floats.EqualApprox(got, want, 1e-8) {
			t.Errorf("in a unit of %g: got %v, want %v", unit, got, want)
		}
	}
}
