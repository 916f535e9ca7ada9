package simulate

import "gonum.org/v1/gonum/floats"

// blockProcess draws the paper's four models, on a fixed set of pairs.
type blockProcess struct {
	*stream
	members   [][]int32        // by block: its pairs
	offspring []offspringTable // by block; nil without excitation
	rate      float64          // of immigrants
	blocks    alias
	steps     map[int]stepRates
	waiting   []child
}

type stepRates struct {
	rate   float64
	blocks alias
}

type child struct{ pair, block int32 }

func newBlockProcess(s *stream) *blockProcess {
	p := &blockProcess{stream: s}
	if truth := &s.world.Truth; truth.Kind.Excites() {
		for _, mean := range truth.Excitation {
			p.offspring = append(p.offspring, newOffspringTable(mean))
		}
	}
	return p
}

func (p *blockProcess) assign(labels []int) {
	net, K := p.world.Network, p.world.Truth.K
	blockOf := func(pair int32) int32 { return int32(labels[net.Senders[pair]]*K + labels[net.Receivers[pair]]) }
	p.members, p.steps = make([][]int32, K*K), map[int]stepRates{}
	for pair := range int32(net.Pairs()) {
		block := blockOf(pair)
		p.members[block] = append(p.members[block], pair)
	}
	for at, c := range p.waiting {
		p.waiting[at].block = blockOf(c.pair)
	}
}

func (p *blockProcess) enterStep(step int) {
	rates, known := p.steps[step]
	if !known {
		truth, weights := &p.world.Truth, make([]float64, len(p.members))
		for block, pairs := range p.members {
			weights[block] = float64(len(pairs)) * truth.Baseline[block*truth.Steps+step]
		}
		rates = stepRates{floats.Sum(weights), newAlias(weights)}
		p.steps[step] = rates
	}
	p.rate, p.blocks = rates.rate, rates.blocks
}

func (p *blockProcess) immigrant() child {
	block := p.blocks.draw(p.random.Uint64())
	members := p.members[block]
	return child{members[below(p.random.Uint64(), len(members))], block}
}

func (p *blockProcess) run(end float64) bool {
	if p.offspring != nil {
		return p.runExcited(end)
	}
	for p.now <= end {
		if !p.wait(p.rate) {
			return true
		}
		p.emit(p.immigrant().pair)
	}
	return false
}

func (p *blockProcess) runExcited(end float64) bool {
	decay := p.world.Truth.Decay
	for p.now <= end {
		count := len(p.waiting)
		rate := p.rate + decay*float64(count)
		if !p.wait(rate) {
			return true
		}
		var event child
		if p.uniform()*rate < p.rate || count == 0 {
			event = p.immigrant()
		} else {
			at := below(p.random.Uint64(), count)
			count--
			event, p.waiting[at] = p.waiting[at], p.waiting[count]
		}
		p.emit(event.pair)
		// Two children are always written and then cut to size, to spare a branch.
		size := count + p.offspring[event.block].draw(p.random.Uint64())
		p.waiting = append(p.waiting[:count], event, event)
		for len(p.waiting) < size {
			p.waiting = append(p.waiting, event)
		}
		p.waiting = p.waiting[:size]
	}
	return false
}
