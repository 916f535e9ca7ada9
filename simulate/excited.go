package simulate

import (
	"math"
	"slices"
)

// birth is what an event does to the pool: it takes its pair from one place,
// moves the last waiting child into another, and has its children after the rest.
type birth struct{ source, vacated, last, children int }

// drawExcited is [blockProcess.drawImmigrants] for a Hawkes model. Each event
// depends on the last through the blocks of the waiting children alone, so
// the pairs, which seldom are in cache, are looked up afterwards.
func (p *blockProcess) drawExcited(pairs []int32, times []float64, draws []uint64, stop float64) (count int) {
	room := len(times) * len(offspringTable{})
	p.pool, p.waiting = slices.Grow(p.pool, room), slices.Grow(p.waiting, room)
	births := p.drawBirths(p.births[:len(times)], times, draws, stop)
	members := p.world.Network.Pairs()
	pool := p.pool[:cap(p.pool)]
	waiting := pool[members:]
	for e, b := range births {
		pair := pool[b.source]
		pairs[e], waiting[b.vacated] = pair, waiting[b.last]
		waiting[b.last], waiting[b.last+1] = pair, pair
		for child := 2; child < b.children; child++ {
			waiting[b.last+child] = pair
		}
	}
	p.pool = pool[:members+len(p.waiting)]
	return len(births)
}

// drawBirths draws each event's time and block. Whether an event is an
// immigrant cannot be predicted, so both cases are worked out and a mask picks one.
func (p *blockProcess) drawBirths(births []birth, times []float64, draws []uint64, stop float64) []birth {
	now, immigration, decay, members := p.now, p.rate, p.world.Truth.Decay, p.world.Network.Pairs()
	waiting, count, taken, e := p.waiting[:cap(p.waiting)], len(p.waiting), 0, 0
	for ; e < len(births) && now < stop; e++ {
		rate := immigration + decay*float64(count)
		p.left--
		if now -= p.logs[uint8(p.left)] / rate; !(now < p.phaseEnd) {
			break
		}
		times[e] = now
		random := (*[margin]uint64)(draws[taken : taken+margin])
		// Floats that are not negative are in the order of their bits.
		immigrant := (int64(math.Float64bits(uniform(random[0])*rate)-math.Float64bits(immigration)) | int64(count-1)) >> 63
		mask := int(immigrant)
		block, at := int(p.blocks.draw(random[1])), below(random[1], count)
		member := p.members[block].first + below(random[2], p.members[block].size)
		block = choose(mask, block, int(waiting[at]))
		children := p.offspring[block].draw(random[(2-mask)&3])
		last := count - 1 - mask
		vacated := choose(mask, last, at)
		births[e] = birth{choose(mask, member, members+at), vacated, last, children}
		// Two children are always written, to spare a branch.
		waiting[vacated] = waiting[last]
		waiting[last], waiting[last+1] = uint16(block), uint16(block)
		for child := 2; child < children; child++ {
			waiting[last+child] = uint16(block)
		}
		count, taken = last+children, taken+3-mask
	}
	p.now, p.waiting = now, waiting[:count]
	p.random.taken += taken
	return births[:e]
}

// choose returns a for a mask of −1, and b for a mask of 0.
func choose(mask, a, b int) int { return a&mask | b&^mask }
