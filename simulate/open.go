package simulate

import (
	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// openProcess draws the models in which every pair of nodes can have events.
type openProcess struct {
	*stream
	groups    []group
	rate      float64 // of immigrants, self-loops included
	blocks    alias
	offspring [][2]offspringTable // by rung: of children on the same pair, and of replies
	waiting   [][][2]int32        // by rung
}

// group draws the senders and receivers of one community by their effects.
type group struct {
	nodes              []int32
	senders, receivers alias
	out, in            float64
}

// discoverPairs lists the pairs that have events by running the stream once.
func (w *World) discoverPairs() {
	w.pairIDs = map[[2]int32]int32{}
	windows := min(1+w.settings.Events()/1e5, events.MaxWindows)
	source := w.Source()
	for m := 1.0; m < windows; m++ {
		source.Next(w.settings.End*m/windows, false)
	}
	source.Next(w.settings.End, true)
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
		g.senders, g.receivers, g.out, g.in = newAlias(out), newAlias(in), floats.Sum(out), floats.Sum(in)
	}
	p.offspring = p.offspring[:0]
	for _, rung := range truth.Ladder {
		p.offspring = append(p.offspring, [2]offspringTable{newOffspringTable(rung.Self), newOffspringTable(rung.Reply)})
	}
}

func (p *openProcess) enterStep(step int) {
	var weights []float64
	for k, sends := range p.groups {
		for l, receives := range p.groups {
			weights = append(weights, sends.out*receives.in*p.world.Truth.Block(k, l)[step])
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
		for r := range ladder {
			for side, ends := range [2][2]int32{pair, {pair[1], pair[0]}} {
				for range p.offspring[r][side].draw(p.random.Uint64()) {
					p.waiting[r] = append(p.waiting[r], ends)
				}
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
			return pair
		}
	}
	if p.rate == 0 {
		return [2]int32{} // reached by rounding alone
	}
	block := int(p.blocks.draw(p.random.Uint64()))
	sends, receives := &p.groups[block/len(p.groups)], &p.groups[block%len(p.groups)]
	return [2]int32{sends.nodes[sends.senders.draw(p.random.Uint64())], receives.nodes[receives.receivers.draw(p.random.Uint64())]}
}

// number returns a pair's number. It adds pairs only while discoverPairs runs.
func (p *openProcess) number(pair [2]int32) int32 {
	net := p.world.Network
	if net.Undirected && pair[0] > pair[1] {
		pair[0], pair[1] = pair[1], pair[0]
	}
	id, known := p.world.pairIDs[pair]
	if !known {
		id = int32(net.Pairs())
		p.world.pairIDs[pair] = id
		net.Senders, net.Receivers = append(net.Senders, pair[0]), append(net.Receivers, pair[1])
	}
	return id
}
