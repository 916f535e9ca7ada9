package hawkes

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
)

// Tracker follows a stream without keeping its events. It implements
// driver.Model, and its exported fields are its state in a checkpoint.
//
// The stream falls into stretches, one for each fit. Within a stretch the
// estimate stands still, and each event adds its slope and information to a
// quadratic. One Newton step on the sum of all stretches is as efficient as
// maximum likelihood, once the estimates are near it.
type Tracker struct {
	History *kernel.History
	Binning binning
	Counts  [][]uint32 // by step and bin, then by pair
	// Recent has, in the same order, the counts that have yet to be added to Counts.
	// At a quarter of the size, far more of them stay in cache.
	Recent [][]uint8
	Events int
	Now    float64

	Current *model.Estimate // the one that the open stretch is expanded around
	Since   float64         // when it opened
	Open    quadratic
	Pending []integral // by block: the sums at its opening
	Past    quadratic

	network      *events.Network
	blocks       []int32 // by pair: its block if that is certain, or −1
	blockWeights []blockWeight
	layers       []search.Layer
	totals       []float64 // by pair, as of the last Statistics
	fit          *search.Fit
	reader
}

// newTracker goes through the events that an estimate was fitted to.
func newTracker(log *events.Log, e *model.Estimate) *Tracker {
	t := &Tracker{History: new(kernel.History), Counts: make([][]uint32, e.Steps*bins), network: log.Network}
	var scout kernel.History
	highest := 0.0
	for _, part := range e.Parts(log.Window()) {
		scout.Advance(part, log.Network.Pairs(), e.Decay, &t.readings)
		for _, level := range t.readings.Level {
			highest = max(highest, level)
		}
	}
	// A process that has just begun is still below its long-run excitation.
	mean, _ := scales(len(log.Times), log.Network.Pairs(), log.End)
	t.Binning = newBinning(mean, e.Decay*(2*highest+2))
	t.Past.Cells = make([]cell, len(e.Baseline))
	t.open(e.Clone())
	for step, part := range e.Parts(log.Window()) {
		t.Take(step, part)
	}
	return t
}

// Attach gives a restored tracker its network.
func (t *Tracker) Attach(network *events.Network) { t.network = network }

// Follow ends the stretch, and opens one under the memberships of an estimate with the same K.
func (t *Tracker) Follow(e *model.Estimate) {
	t.close()
	next := t.Current.Clone()
	next.Membership = slices.Clone(e.Membership)
	t.open(next)
}

// widen takes in the nodes and pairs that have joined the network.
func (t *Tracker) widen() {
	e := t.Current
	search.Welcome(e, t.network)
	certain := newCertainty(t.network, e, t.network.Pairs()-len(t.blocks))
	for pair := len(t.blocks); pair < t.network.Pairs(); pair++ {
		block := certain.block(int32(pair))
		if block < 0 {
			if t.blockWeights = blockWeights(t.blockWeights, t.network, e, int32(pair)); len(t.blockWeights) == 1 {
				block = t.blockWeights[0].block
			}
		}
		t.blocks = append(t.blocks, block)
	}
}

// addPending adds each pair's decaying sums to its blocks, with a sign.
func (t *Tracker) addPending(sign float64) {
	t.widen()
	for pair, block := range t.blocks {
		level, age := t.History.At(int32(pair))
		if t.blockWeights = append(t.blockWeights[:0], blockWeight{block, 1}); block < 0 {
			t.blockWeights = blockWeights(t.blockWeights, t.network, t.Current, int32(pair))
		}
		for _, s := range t.blockWeights {
			in := &t.Pending[s.block]
			in.Size, in.Spent, in.Slope = in.Size+s.weight, in.Spent+sign*s.weight*level, in.Slope-sign*s.weight*age
		}
	}
}

func (t *Tracker) open(e *model.Estimate) {
	t.Current, t.Since, t.blocks = e, t.Now, t.blocks[:0]
	t.Open, t.Pending = quadratic{Cells: make([]cell, len(e.Baseline))}, make([]integral, len(e.Excitation))
	t.addPending(1)
}

// close adds the open stretch to the past, and returns the size of each block.
func (t *Tracker) close() (sizes []integral) {
	e := t.Current
	// Pairs that joined during the stretch were silent, and exposed, from time 0.
	known := make([]float64, len(t.Pending))
	for block := range t.Pending {
		known[block], t.Pending[block].Size = t.Pending[block].Size, 0
	}
	t.addPending(-1)
	for at, c := range t.Open.Cells {
		// The events, since a·Σ 1/λ + b·Σ x/λ counts them.
		t.Pending[at/e.Steps].Spent += e.Baseline[at]*c.A + e.Excitation[at/e.Steps]*c.B
	}
	t.Open.subtractIntegral(&e.Params, t.Pending, e.Exposure(nil, t.Since, t.Now))
	sizes = slices.Clone(t.Pending)
	for block, in := range t.Pending {
		t.Pending[block] = integral{Size: max(in.Size-known[block], 0)}
	}
	t.Open.subtractIntegral(&e.Params, t.Pending, e.Exposure(nil, 0, t.Since))
	t.Past.add(&t.Open)
	return sizes
}

// Statistics implements driver.Model.
func (t *Tracker) Statistics() search.Statistics {
	t.addRecent()
	t.layers = search.Layers(t.layers, t.Counts)
	clear(search.Widen(&t.totals, t.network.Pairs()))
	for _, layer := range t.layers {
		for at, pair := range layer.Pairs {
			t.totals[pair] += float64(layer.Values[at])
		}
	}
	s := search.Statistics{Network: t.network, Exposure: t.Current.Exposure(nil, 0, t.Now), Counts: t.layers, Levels: t.Binning.levels()}
	for pair, count := range t.totals {
		if level, _ := t.History.At(int32(pair)); count > level {
			s.Compensator.Add(int32(pair), float32(count-level))
		}
	}
	return s
}

// Adopt implements driver.Model.
func (t *Tracker) Adopt(fit *search.Fit) bool {
	t.fit = fit
	return false
}

// Round implements driver.Model.
func (t *Tracker) Round() float64 { return t.fit.Round() }

// Estimate implements driver.Model. The first call after a fit ends the stretch.
func (t *Tracker) Estimate() *model.Estimate {
	if t.fit == nil {
		return t.Current
	}
	e := t.advance(t.fit.Estimate(t.Current.Spec).Clone())
	t.fit = nil
	return e
}

// Refit ends the stretch without a fit to the bins, and keeps the communities.
func (t *Tracker) Refit(*model.Estimate) *model.Estimate { return t.advance(nil).Clone() }

func (t *Tracker) advance(binned *model.Estimate) *model.Estimate {
	sizes := t.close()
	old := t.Current
	// The pairs that a completed model takes to be silent change with each fit, so the past does not hold them.
	completes := old.Density > 0 && binned != nil && binned.K == old.K && !t.fit.Propagated()
	for block := range sizes {
		if k, l := block/old.K, block%old.K; completes && (k <= l || !t.network.Undirected) {
			sizes[block] = integral{Size: t.fit.Exposed(k, l) - sizes[block].Size}
		} else {
			sizes[block] = integral{}
		}
	}
	t.Past.subtractIntegral(&old.Params, sizes, old.Exposure(nil, 0, t.Now))
	_, within := scales(t.Events, t.network.Pairs(), t.Now)
	m := t.Past.solve(&old.Params, within)
	t.Past.recentre(m)
	exact := m.apply(&old.Params, 1)
	moved := 0.0
	if binned == nil {
		binned = (&model.Estimate{Params: exact, Membership: old.Membership}).Clone()
	} else if binned.K == old.K {
		moved = t.moved(binned)
	}
	if binned.Decay = exact.Decay; binned.K == old.K && (t.fit == nil || !t.fit.Propagated()) {
		t.blend(binned, &exact, m, moved)
		for block := range sizes {
			sizes[block].Size *= -1
		}
		t.Past.subtractIntegral(&binned.Params, sizes, old.Exposure(nil, 0, t.Now))
	} else {
		t.Past.Cells = make([]cell, len(binned.Baseline))
	}
	mirror(t.network, &binned.Params)
	t.open(binned)
	return t.Current
}

// moved returns the share of events with an end that has changed community.
func (t *Tracker) moved(e *model.Estimate) float64 {
	changes := make([]float64, t.network.Nodes)
	for at, weight := range e.Membership {
		changes[at/e.K] += math.Abs(weight-t.Current.Membership[at]) / 2
	}
	total := 0.0
	for pair, count := range t.totals {
		total += count * (changes[t.network.Senders[pair]] + changes[t.network.Receivers[pair]])
	}
	return total / float64(max(t.Events, 1))
}

// blend moves the values fitted to the bins towards those of the quadratic,
// as far as that can be trusted. The bins cover all events under the present
// communities, with a bias of a few per cent. The quadratic has none, unless
// it was expanded under other communities, or far from where it now points:
// a relative move r leaves an error near r². Each block keeps the share
// 1/(1 + error²/variance) of its quadratic, as a Kalman filter would.
func (t *Tracker) blend(binned *model.Estimate, exact *model.Params, m *move, moved float64) {
	old := t.Current
	for block := range exact.Excitation {
		cells, excess := t.Past.Cells[block*old.Steps:][:old.Steps], 0.0
		for h, c := range cells {
			a, change, r := old.Baseline[block*old.Steps+h], m.baseline[block*old.Steps+h], m.decay/old.Decay
			b := m.excitation[block]
			excess += c.AA * (change*change*change*change/(a*a) + moved*moved*a*a)
			excess += c.BB*b*b*b*b + c.DD*m.decay*m.decay*r*r
		}
		trust := 1 / (1 + excess)
		binned.Excitation[block] += trust * (exact.Excitation[block] - binned.Excitation[block])
		for h := range cells {
			at, kept := block*old.Steps+h, cell{}
			if cells[h].AA > 0 {
				binned.Baseline[at] = (1-trust)*binned.Baseline[at] + trust*exact.Baseline[at]
			}
			kept.add(&cells[h], trust)
			// Information gathered at a far lower baseline would hold it fast.
			if scale := 2 * old.Baseline[at] / binned.Baseline[at]; scale < 1 {
				kept.A, kept.AA, kept.AB, kept.AD = kept.A*scale, kept.AA*scale*scale, kept.AB*scale, kept.AD*scale
			}
			cells[h] = kept
		}
	}
}
