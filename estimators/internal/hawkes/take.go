package hawkes

import (
	"iter"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
)

// reader is the scratch memory of [Tracker.Take].
type reader struct {
	readings  kernel.Readings
	expansion expansion
	terms     terms
	ones      []float64
	bins      []uint8
}

// Take reads the events of a window that lie in one step.
func (t *Tracker) Take(step int, part events.Window) {
	t.widen()
	t.expansion.begin(&t.Open, &t.Current.Params, len(part.Pairs))
	for piece := range pieces(part) {
		t.History.Advance(piece, t.network.Pairs(), t.Current.Decay, &t.readings)
		t.addEvents(step, piece.Pairs)
		t.count(step, piece.Pairs)
	}
	t.expansion.end()
	t.Now, t.Events = part.End, t.Events+len(part.Pairs)
}

// addEvents adds the events just read to the open quadratic.
func (t *Tracker) addEvents(step int, pairs []int32) {
	if len(t.ones) < len(pairs) {
		t.ones = slices.Repeat([]float64{1}, 2*len(pairs))
	}
	t.terms.resize(len(pairs))
	blocks, cells, byPair, doubts := t.terms.blocks[:len(pairs)], t.terms.cells[:len(pairs)], t.blocks, int32(0)
	for e, pair := range pairs {
		blocks[e] = byPair[pair]
		doubts |= blocks[e]
	}
	if doubts < 0 {
		t.addDoubtful(step, pairs)
		return
	}
	if steps := int32(t.Current.Steps); steps == 1 {
		cells = blocks
	} else {
		for e, block := range blocks {
			cells[e] = block*steps + int32(step)
		}
	}
	t.expansion.addSlopes(&terms{blocks, cells, t.ones[:len(pairs)], t.readings.Level, t.readings.Age})
}

// addDoubtful is addEvents where some pairs may be in several blocks.
func (t *Tracker) addDoubtful(step int, pairs []int32) {
	list, count, steps := &t.terms, 0, int32(t.Current.Steps)
	list.resize(chunkSize)
	for e, pair := range pairs {
		if t.blockWeights = append(t.blockWeights[:0], blockWeight{t.blocks[pair], 1}); t.blocks[pair] < 0 {
			t.blockWeights = blockWeights(t.blockWeights, t.network, t.Current, pair)
		}
		for _, s := range t.blockWeights {
			list.blocks[count], list.cells[count], list.weights[count] = s.block, s.block*steps+int32(step), s.weight
			list.levels[count], list.ages[count] = t.readings.Level[e], t.readings.Age[e]
			if count++; count == chunkSize {
				t.expansion.addSlopes(list)
				count = 0
			}
		}
	}
	list.resize(count)
	t.expansion.addSlopes(list)
}

// count finds all the bins first, so that the cache misses of the counting overlap.
func (t *Tracker) count(step int, pairs []int32) {
	layers := (*[bins][]uint32)(t.Counts[step*bins:])
	t.bins = resize(t.bins, len(pairs))
	before := t.Binning.Counts
	t.Binning.noteAll(t.bins, t.readings.Level, t.Current.Decay)
	for bin, count := range t.Binning.Counts {
		if count > before[bin] {
			search.Widen(&layers[bin], t.network.Pairs())
		}
	}
	for e, bin := range t.bins[:len(pairs)] {
		layers[bin%bins][pairs[e]]++
	}
}

// pieces cuts a window into windows whose readings stay in cache. It does not
// part the events of one instant, and gives an empty window as it is.
func pieces(w events.Window) iter.Seq[events.Window] {
	return func(yield func(events.Window) bool) {
		for {
			cut := 2 * chunkSize
			for cut < len(w.Times) && w.Times[cut] == w.Times[cut-1] {
				cut++
			}
			if cut >= len(w.Times) {
				yield(w)
				return
			}
			first := w.Slice(0, cut)
			first.End, first.Last = w.Times[cut], false
			if !yield(first) {
				return
			}
			w = w.Slice(cut, len(w.Times))
			w.Start = first.End
		}
	}
}
