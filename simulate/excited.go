package simulate

import (
	"math"
	"slices"
)

// birth is what an event does to the pool: it takes its pair from one place,
// moves the last waiting child into another, and has its children after the rest.
type birth struct{ source, vacated, last, children int }

// birthJob is a batch of events of a Hawkes model, within one phase.
type birthJob struct {
	births []birth
	times  []float64
	draws  []uint64  // those not yet taken
	logs   []float64 // taken from the end
	// waiting has the block of each waiting child, and room for all that the batch can add.
	waiting             []uint16
	now, stop, phaseEnd float64

	immigration, decay float64
	blocks             alias
	members            []span
	offspring          []offspringTable
	pairs              int
	pool               []int32 // only to be brought into cache
}

// drawExcited is [blockProcess.drawImmigrants] for a Hawkes model. Each event
// depends on the last through the blocks of the waiting children alone, so
// the pairs, which seldom are in cache, are looked up afterwards.
func (p *blockProcess) drawExcited(pairs []int32, times []float64, draws []uint64, stop float64) (count int) {
	room := len(times) * mostChildren
	job := birthJob{
		births: p.births[:len(times)], times: times, draws: draws, logs: p.logs[:p.left], waiting: slices.Grow(p.waiting, room),
		now: p.now, stop: stop, phaseEnd: p.phaseEnd, immigration: p.rate, decay: p.world.Truth.Decay,
		blocks: p.blocks, members: p.members, offspring: p.offspring, pairs: p.world.Network.Pairs(), pool: p.pool,
	}
	count = drawBirths(&job)
	p.now, p.waiting, p.left = job.now, job.waiting, len(job.logs)
	p.random.taken += len(draws) - len(job.draws)
	pool := slices.Grow(p.pool, room)[:len(p.pool)+room]
	copyPairs(pairs[:count], p.births, pool, pool[job.pairs:])
	p.pool = pool[:job.pairs+len(p.waiting)]
	return count
}

// copyPairs gives each event its pair, and passes that on to its children.
func copyPairs(pairs []int32, births []birth, pool, waiting []int32) {
	births = births[:len(pairs)]
	for e := range births {
		b := &births[e]
		pair, children := pool[b.source], waiting[b.last:b.last+2]
		pairs[e], waiting[b.vacated] = pair, children[0]
		// Two children are always written, to spare a branch.
		children[0], children[1] = pair, pair
		for child := 2; child < b.children; child++ {
			waiting[b.last+child] = pair
		}
	}
}

// drawBirthsPlain draws events up to the first at or after stop, and counts
// those within the phase. It has a twin in assembly that gives the same bits.
// Whether an event is an immigrant cannot be predicted, so both cases are
// worked out and a mask picks one.
func drawBirthsPlain(job *birthJob) (e int) {
	waiting, count := job.waiting[:cap(job.waiting)], len(job.waiting)
	now, taken, left := job.now, 0, len(job.logs)
	for ; e < len(job.births) && now < job.stop; e++ {
		rate := job.immigration + job.decay*float64(count)
		left--
		if now -= job.logs[left] / rate; !(now < job.phaseEnd) {
			break
		}
		job.times[e] = now
		random := (*[margin]uint64)(job.draws[taken : taken+margin])
		// Floats that are not negative are in the order of their bits.
		immigrant := int((int64(math.Float64bits(uniform(random[0])*rate)-math.Float64bits(job.immigration)) | int64(count-1)) >> 63)
		block, at := int(job.blocks.draw(random[1])), below(random[1], count)
		member := job.members[block].first + below(random[2], job.members[block].size)
		block = choose(immigrant, block, int(waiting[at]))
		children := job.offspring[block].draw(random[(2-immigrant)&3])
		last := count - 1 - immigrant
		vacated := choose(immigrant, last, at)
		job.births[e] = birth{choose(immigrant, member, job.pairs+at), vacated, last, children}
		waiting[vacated] = waiting[last]
		waiting[last], waiting[last+1] = uint16(block), uint16(block)
		for child := 2; child < children; child++ {
			waiting[last+child] = uint16(block)
		}
		count, taken = last+children, taken+3-immigrant
	}
	job.now, job.waiting, job.draws, job.logs = now, waiting[:count], job.draws[taken:], job.logs[:left]
	return e
}

// choose returns a for a mask of −1, and b for a mask of 0.
func choose(mask, a, b int) int { return a&mask | b&^mask }
