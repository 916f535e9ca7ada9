package hawkes

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/prefetch"
	"github.com/netpp/netpp/internal/scratch"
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
	prefetch.Entries(t.blocks, part.Pairs)
	t.History.Advance(part, t.network.Pairs(), t.Current.Decay, &t.readings)
	layers := t.findBins(step, part.Pairs)
	prefetch.Bytes(layers, t.bins, part.Pairs)
	t.addEvents(step, part.Pairs)
	t.count(layers, step, part.Pairs)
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

// findBins bins the events just read, and returns the step's recent counts with room for them.
func (t *Tracker) findBins(step int, pairs []int32) *[bins][]uint8 {
	layers := (*[bins][]uint8)(search.Widen(&t.Recent, len(t.Counts))[step*bins:])
	t.bins = scratch.Resize(t.bins, len(pairs))
	before := t.Binning.Counts
	t.Binning.noteAll(t.bins, t.readings.Level, t.Current.Decay)
	for bin, count := range t.Binning.Counts {
		if count > before[bin] {
			search.Widen(&layers[bin], t.network.Pairs())
		}
	}
	return layers
}

func (t *Tracker) count(layers *[bins][]uint8, step int, pairs []int32) {
	for e, bin := range t.bins[:len(pairs)] {
		count := &layers[bin%bins][pairs[e]]
		if *count++; *count == 0 {
			search.Widen(&t.Counts[step*bins+int(bin)], t.network.Pairs())[pairs[e]] += 1 << 8
		}
	}
}

// addRecent brings the counts up to date.
func (t *Tracker) addRecent() {
	for layer, recent := range t.Recent {
		counts := search.Widen(&t.Counts[layer], len(recent))
		for pair, count := range recent {
			counts[pair] += uint32(count)
		}
		clear(recent)
	}
}
