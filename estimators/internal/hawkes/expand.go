package hawkes

import (
	"slices"
	"sync"

	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
)

// expand returns the expected log-likelihood to second order around an estimate.
func (t *eventsByPair) expand(e *model.Estimate) *quadratic {
	// A large model's cells would take more memory than its events.
	pieces := len(t.pieces) - 1
	parts := make([]quadratic, min(pieces, max(1, 1<<20/len(e.Baseline))))
	sizes := make([][]integral, len(parts))
	certain := newCertainty(t.network, e, t.network.Pairs())
	parallel.Each(t.workers, len(parts), func(part int) {
		q := &parts[part]
		q.Cells, sizes[part] = make([]cell, len(e.Baseline)), make([]integral, e.K*e.K)
		x := expanders.Get().(*expander)
		x.eventsByPair, x.estimate, x.certain, x.integrals = t, e, certain, sizes[part]
		x.begin(q, &e.Params, len(t.times)/len(parts))
		x.others.resize(chunkSize)
		for piece := part; piece < pieces; piece += len(parts) {
			t.walk(piece, e.Decay, &x.chunk, x.addPairs)
		}
		x.flush()
		x.expansion.end()
		x.eventsByPair, x.estimate, x.certain = nil, nil, certainty{}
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
	certain   certainty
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
	blocks, weights := scratch.Resize(first.blocks, count+run), scratch.Resize(first.weights, count+run)
	for pair := lo; pair < hi; pair++ {
		from, to := x.start[pair]-base, x.start[pair+1]-base
		switch block := x.certain.block(pair); {
		case e.Density > 0 && from == to:
			continue
		case x.drawn != nil:
			x.blocks = append(x.blocks[:0], blockWeight{x.drawn[pair], 1})
		case block >= 0:
			x.blocks = append(x.blocks[:0], blockWeight{block, 1})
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
		fill(blocks[from:], weights[from:], to-from, x.blocks[0])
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
	first.blocks, first.weights = blocks[:count], weights[:count]
	all := terms{first.blocks, first.blocks, first.weights, c.levels, c.ages}
	if H := int32(e.Steps); H > 1 {
		first.cells = scratch.Resize(first.cells, count)
		all.cells = first.cells
		for at, step := range steps[:count] {
			all.cells[at] = blocks[at]*H + int32(step)
		}
	}
	x.addAll(&all)
}

// run is how many terms fill writes at a time, so that most pairs take few turns of its loop.
const run = 8

// fill puts count terms in a block. It may overwrite those after them, up to a run.
func fill(blocks []int32, weights []float64, count int, s blockWeight) {
	block, weight := s.block, s.weight
	for at := 0; at < count; at += run {
		b, w := (*[run]int32)(blocks[at:]), (*[run]float64)(weights[at:])
		b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7] = block, block, block, block, block, block, block, block
		w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7] = weight, weight, weight, weight, weight, weight, weight, weight
	}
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
