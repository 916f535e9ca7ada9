package simulate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// blockProcess draws the paper's four models, on a fixed set of pairs.
type blockProcess struct {
	*stream
	// pool lists the pairs by block, and after them the pair of each waiting child.
	pool      []int32
	members   []span           // by block: its place in the pool
	waiting   []uint16         // by child: its block
	offspring []offspringTable // by block; nil without excitation
	rate      float64          // of immigrants
	blocks    alias
	steps     map[int]stepRates
	births    []birth
}

type span struct{ first, size int }

type stepRates struct {
	rate   float64
	blocks alias
}

func newBlockProcess(s *stream) *blockProcess {
	p := &blockProcess{stream: s, pool: make([]int32, s.world.Network.Pairs())}
	if truth := &s.world.Truth; truth.Kind.Excites() {
		p.births = make([]birth, len(s.logs))
		for _, mean := range truth.Excitation {
			p.offspring = append(p.offspring, newOffspringTable(mean))
		}
	}
	return p
}

func (p *blockProcess) assign(labels []int) {
	net, K := p.world.Network, p.world.Truth.K
	blockOf := func(pair int32) int { return labels[net.Senders[pair]]*K + labels[net.Receivers[pair]] }
	p.members, p.steps = make([]span, K*K), map[int]stepRates{}
	for pair := range int32(net.Pairs()) {
		p.members[blockOf(pair)].size++
	}
	first := 0
	for block, members := range p.members {
		p.members[block], first = span{first: first}, first+members.size
	}
	for pair := range int32(net.Pairs()) {
		members := &p.members[blockOf(pair)]
		p.pool[members.first+members.size] = pair
		members.size++
	}
	for at, pair := range p.pool[net.Pairs():] {
		p.waiting[at] = uint16(blockOf(pair))
	}
}

func (p *blockProcess) enterStep(step int) {
	rates, known := p.steps[step]
	if !known {
		truth, weights := &p.world.Truth, make([]float64, len(p.members))
		for block, members := range p.members {
			weights[block] = float64(members.size) * truth.Baseline[block*truth.Steps+step]
		}
		rates = stepRates{floats.Sum(weights), newAlias(weights)}
		p.steps[step] = rates
	}
	p.rate, p.blocks = rates.rate, rates.blocks
}

func (p *blockProcess) run(end float64) bool {
	// The time after end, or the end of the phase, stops a batch.
	stop := min(math.Nextafter(end, math.Inf(1)), p.phaseEnd)
	for p.now <= end {
		if p.left == 0 {
			p.refill()
		}
		draws := p.random.peek()
		most, drawn := min(p.left, len(draws)/margin), len(p.times)
		p.pairs, p.times = slices.Grow(p.pairs, most)[:drawn+most], slices.Grow(p.times, most)[:drawn+most]
		var count int
		if p.offspring == nil {
			count = p.drawImmigrants(p.pairs[drawn:], p.times[drawn:], draws, stop)
		} else {
			count = p.drawExcited(p.pairs[drawn:], p.times[drawn:], draws, stop)
		}
		p.pairs, p.times = p.pairs[:drawn+count], p.times[:drawn+count]
		if !(p.now < p.phaseEnd) {
			return true
		}
	}
	return false
}

// drawImmigrants fills pairs and times with the events of a Poisson model, up to
// the first at or after stop, and counts those within the phase.
func (p *blockProcess) drawImmigrants(pairs []int32, times []float64, draws []uint64, stop float64) (count int) {
	now, rate, logs := p.now, p.rate, p.logs[:p.left]
	for count < len(times) && now < stop {
		now -= logs[len(logs)-1-count] / rate
		times[count] = now
		count++
	}
	if p.now, p.left = now, p.left-count; !(now < p.phaseEnd) {
		count--
	}
	p.random.taken += 2 * count
	blocks, members, pool := p.blocks, p.members, p.pool
	for e := range pairs[:count] {
		random := draws[2*e : 2*e+2]
		block := members[blocks.draw(random[0])]
		pairs[e] = int32(block.first + below(random[1], block.size))
	}
	// This loop is kept short so that many of its cache misses overlap.
	for e, at := range pairs[:count] {
		pairs[e] = pool[at]
	}
	return count
}
