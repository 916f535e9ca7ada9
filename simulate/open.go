package simulate

import (
	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// openProcess draws the models in which every pair of nodes can have events.
type openProcess struct {
	*stream
	groups   []group
	rate     float64 // of immigrants, self-loops included
	blocks   alias
	branches []branch
	waiting  [][][2]int32 // by rung

	// For the choice of partners.
	labels     []int
	affinities []float64
	anyBlock   alias
}

// group draws the senders and receivers of one community by their effects.
type group struct {
	nodes []int32
	ends  [2]alias
	mass  [2]float64 // the sums of the effects
}

func (p *openProcess) assign(labels []int) {
	truth := &p.world.Truth
	p.groups = make([]group, truth.K)
	for i, k := range labels {
		p.groups[k].nodes = append(p.groups[k].nodes, int32(i))
	}
	for k := range p.groups {
		g := &p.groups[k]
		var out, in []float64
		for _, i := range g.nodes {
			out, in = append(out, truth.Out[i]), append(in, truth.In[i])
		}
		g.ends, g.mass = [2]alias{newAlias(out), newAlias(in)}, [2]float64{floats.Sum(out), floats.Sum(in)}
	}
	p.labels = labels
	p.prepareChoices()
}

func (p *openProcess) enterStep(step int) {
	var weights []float64
	for k, sends := range p.groups {
		for l, receives := range p.groups {
			weights = append(weights, sends.mass[0]*receives.mass[1]*p.world.Truth.Block(k, l)[step])
		}
	}
	p.rate, p.blocks = floats.Sum(weights), newAlias(weights)
	if p.world.Network.Undirected {
		p.rate /= 2 // each pair is drawn from both ends
	}
}

func (p *openProcess) run(end float64) bool {
	ladder := p.world.Truth.Ladder
	for p.now <= end {
		rate := p.rate
		for r, rung := range ladder {
			rate += rung.Decay * float64(len(p.waiting[r]))
		}
		if !p.wait(rate) {
			return true
		}
		pair := p.next(p.uniform() * rate)
		if pair[0] == pair[1] {
			continue // thinning removes the self-loops' share of the rate
		}
		if p.now <= p.world.settings.End {
			p.emit(p.number(pair))
		}
		for at := range p.branches {
			b := &p.branches[at]
			for range b.offspring.draw(p.random.Uint64()) {
				p.waiting[b.rung] = append(p.waiting[b.rung], childOf(b.term, pair[0], pair[1]))
			}
		}
	}
	return false
}

// next returns the event at a point of the total rate: a waiting child, or else an immigrant.
func (p *openProcess) next(point float64) [2]int32 {
	for r, waiting := range p.waiting {
		if point -= p.world.Truth.Ladder[r].Decay * float64(len(waiting)); point < 0 {
			at, last := below(p.random.Uint64(), len(waiting)), len(waiting)-1
			pair := waiting[at]
			waiting[at], p.waiting[r] = waiting[last], waiting[:last]
			return p.choose(pair)
		}
	}
	if p.rate == 0 {
		return [2]int32{} // reached by rounding alone
	}
	return p.pairIn(int(p.blocks.draw(p.random.Uint64())))
}

// pairIn draws a sender and a receiver of a block by their effects. They can be the same node.
func (p *openProcess) pairIn(block int) [2]int32 {
	sends, receives := &p.groups[block/len(p.groups)], &p.groups[block%len(p.groups)]
	return [2]int32{sends.nodes[sends.ends[0].draw(p.random.Uint64())], receives.nodes[receives.ends[1].draw(p.random.Uint64())]}
}

// ordered puts the lower node of an undirected pair first.
func ordered(net *events.Network, pair [2]int32) [2]int32 {
	if net.Undirected && pair[0] > pair[1] {
		return [2]int32{pair[1], pair[0]}
	}
	return pair
}

// number returns a pair's number. It adds pairs only in the first run of a world's stream.
func (p *openProcess) number(pair [2]int32) int32 {
	net := p.world.Network
	pair = ordered(net, pair)
	id, known := p.world.pairIDs[pair]
	if !known {
		id = int32(net.Pairs())
		p.world.pairIDs[pair] = id
		net.Senders, net.Receivers = append(net.Senders, pair[0]), append(net.Receivers, pair[1])
	}
	return id
}
