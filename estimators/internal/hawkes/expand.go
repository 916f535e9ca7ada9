package hawkes

import (
	"slices"
	"sync"

	"github.com/netpp/netpp/estimators/internal/parallel"
	"github.com/netpp/netpp/model"
)

// expand returns the expected log-likelihood to second order around an estimate.
func (t *eventsByPair) expand(e *model.Estimate) *quadratic {
	// A large model's cells would take more memory than its events.
	pieces := len(t.pieces) - 1
	parts := make([]quadratic, min(pieces, max(1, 1<<20/len(e.Baseline))))
	sizes := make([][]integral, len(parts))
	parallel.Each(t.workers, len(parts), func(part int) {
		q := &parts[part]
		q.Cells, sizes[part] = make([]cell, len(e.Baseline)), make([]integral, e.K*e.K)
		x := expanders.Get().(*expander)
		x.eventsByPair, x.estimate, x.integrals = t, e, sizes[part]
		x.begin(q, &e.Params, len(t.times)/len(parts))
		x.others.resize(chunkSize)
		for piece := part; piece < pieces; piece += len(parts) {
			t.walk(piece, e.Decay, &x.chunk, x.addPairs)
		}
		x.flush()
		x.expansion.end()
		x.eventsByPair, x.estimate = nil, nil
		expanders.Put(x)
		q.subtractIntegral(&e.Params, sizes[part], t.exposure)
	})
	for part := range parts[1:] {
		parts[0].add(&parts[1+part])
	}
	if e.Density > 0 {
		parts[0].addUnseen(t.network, e, slices.Concat(sizes...), t.exposure)
	}
	return &parts[0]
}

// expander is one worker's share of [eventsByPair.expand].
type expander struct {
	*eventsByPair
	expansion
	estimate  *model.Estimate
	integrals []integral // by block

	chunk  chunk
	blocks []blockWeight
	// A chunk's events are terms where they lie, each in its pair's first block.
	// Those in its other blocks wait to fill a list.
	first, others terms
	waiting       int
}

// expanders keeps their memory, since a search expands a small sample many times.
var expanders = sync.Pool{New: func() any { return new(expander) }}

// addPairs takes the pairs of a chunk.
func (x *expander) addPairs(lo, hi int32, c *chunk) {
	e, first, base := x.estimate, &x.first, x.start[lo]
	count, steps := len(c.levels), x.steps[base:]
	first.blocks, first.cells, first.weights = resize(first.blocks, count), resize(first.cells, count), resize(first.weights, count)
	first.levels, first.ages = c.levels, c.ages
	for pair := lo; pair < hi; pair++ {
		from, to := x.start[pair]-base, x.start[pair+1]-base
		switch {
		case e.Density > 0 && from == to:
			continue
		case x.drawn != nil:
			x.blocks = append(x.blocks[:0], blockWeight{x.drawn[pair], 1})
		default:
			x.blocks = blockWeights(x.blocks, x.network, e, pair)
		}
		for _, s := range x.blocks {
			in := &x.integrals[s.block]
			in.Size, in.Spent, in.Slope = in.Size+s.weight, in.Spent+s.weight*x.compensators[pair], in.Slope+s.weight*c.slopes[pair-lo]
		}
		if len(x.blocks) == 0 {
			x.blocks = append(x.blocks, blockWeight{})
		}
		first.place(from, x.blocks[0], e.Steps, steps[from:to])
		for _, s := range x.blocks[1:] {
			for at := from; at < to; {
				size := min(to-at, chunkSize-x.waiting)
				x.others.place(x.waiting, s, e.Steps, steps[at:at+size])
				copy(x.others.levels[x.waiting:], c.levels[at:at+size])
				copy(x.others.ages[x.waiting:], c.ages[at:at+size])
				if at, x.waiting = at+size, x.waiting+size; x.waiting == chunkSize {
					x.flush()
				}
			}
		}
	}
	x.addAll(first)
}

func (x *expander) flush() {
	x.others.resize(x.waiting)
	x.addAll(&x.others)
	x.others.resize(chunkSize)
	x.waiting = 0
}

// place puts the terms from at on, of events in the given steps, in a block.
func (t *terms) place(at int, s blockWeight, H int, steps []uint16) {
	blocks, cells, weights := t.blocks[at:][:len(steps)], t.cells[at:][:len(steps)], t.weights[at:][:len(steps)]
	first := s.block * int32(H)
	for e, step := range steps {
		blocks[e], cells[e], weights[e] = s.block, first+int32(step), s.weight
	}
}
