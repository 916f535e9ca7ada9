package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/parallel"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	pieceSize = 1 << 13 // events in one piece of parallel work
	// Rounds that come before a search: from nothing, and after communities were found.
	firstRounds, laterRounds = 12, 6
	// weightSteps is how many steps the weights take in a round. They are slow to settle.
	weightSteps = 3
)

// Batch fits a whole log. It implements driver.Model.
type Batch struct {
	blocks
	log     *events.Log
	workers int
	rows    []float32 // by event, then by column
	steps   []uint16
	spent   []float64
	byPair  [][]float64 // the baseline, by step and pair
	byEvent []float64
	value   float64 // the log-posterior after the last round
	adopted int
}

// NewBatch starts from an earlier estimate, or without one from a single community.
func NewBatch(log *events.Log, spec model.Spec, earlier *model.Estimate, workers int) *Batch {
	net, ladder := log.Network, newLadder(log)
	b := &Batch{log: log, workers: workers, byPair: make([][]float64, spec.Steps), byEvent: make([]float64, len(log.Times))}
	b.blocks = blocks{Shares: make([][]float64, spec.Steps), Now: log.End, network: net}
	var reader Reader
	b.rows = make([]float32, 0, len(log.Times)*len(gains(ladder, net)))
	for step, part := range spec.Parts(log.Window()) {
		b.rows = reader.Read(b.rows, net, ladder, !net.Undirected, part)
		b.steps = append(b.steps, slices.Repeat([]uint16{uint16(step)}, len(part.Pairs))...)
		search.Widen(&b.byPair[step], net.Pairs())
		shares := search.Widen(&b.Shares[step], net.Pairs())
		for _, pair := range part.Pairs {
			shares[pair] = 1
		}
	}
	b.spent = reader.spent(len(log.Times), net.Pairs())
	b.Current = &model.Estimate{Params: model.Params{Spec: spec, Ladder: ladder}}
	rounds, K, membership := firstRounds, 1, search.Flat(net.Nodes, 1)
	if earlier != nil {
		rounds, K, membership = 2, earlier.K, slices.Clone(earlier.Membership)
		for d := range min(len(ladder), len(earlier.Ladder)) {
			ladder[d].Self = (ladder[d].Self + 9*earlier.Ladder[d].Self) / 10
			ladder[d].Reply = (ladder[d].Reply + 9*earlier.Ladder[d].Reply) / 10
		}
	}
	// The first shares give each pair's first event to the baseline, and no other.
	table := new(search.Table)
	table.Build(b.Statistics())
	b.adopt(search.NewFit(table, K, membership))
	b.shareEvents()
	for range rounds {
		b.Round()
	}
	return b
}

// Adopt implements driver.Model. Communities raise the baseline within them,
// which moves events from the slow rungs to it, and sharpens the next search.
func (b *Batch) Adopt(fit *search.Fit) bool {
	b.adopt(fit)
	b.shareEvents()
	b.adopted++
	for range laterRounds {
		b.Round()
	}
	return fit.K > 1 && b.adopted < 2
}

// Round implements driver.Model. Its gain is for each event, since the
// weights rest on the events and not on the nodes.
func (b *Batch) Round() float64 {
	before := b.value
	b.tally()
	b.value = b.step() + b.shareEvents()
	return (b.value - before) / float64(max(len(b.byEvent), b.network.Nodes, 1))
}

// Estimate implements driver.Model.
func (b *Batch) Estimate() *model.Estimate { return b.Current }

// shareEvents fits the weights and then shares out the events. It returns
// Σ log λ less the integral of the excitation.
func (b *Batch) shareEvents() float64 {
	e, net := b.Current, b.network
	baselines := newBaselines(e)
	for step, layer := range b.layers {
		for _, pair := range layer.Pairs {
			b.byPair[step][pair] = baselines.of(net.Senders[pair], net.Receivers[pair], step)
		}
	}
	for range weightSteps - 1 {
		fitWeights(e.Ladder, b.pass(), b.spent)
	}
	b.pass()
	for _, shares := range b.Shares {
		clear(shares)
	}
	for at, pair := range b.log.Pairs {
		// A pair must stay in its layer, however small its share.
		b.Shares[b.steps[at]][pair] += max(b.byPair[b.steps[at]][pair]/b.byEvent[at], 1e-20)
	}
	kernel.Log(b.byEvent)
	total := floats.Sum(b.byEvent)
	for d, rung := range e.Ladder {
		total -= (rung.Self + rung.Reply) * b.spent[d]
	}
	return total
}

// pass leaves each event's intensity in byEvent, and returns the events that each column brought about.
func (b *Batch) pass() []float64 {
	gains := gains(b.Current.Ladder, b.network)
	sums := make([][]float64, (len(b.byEvent)+pieceSize-1)/pieceSize)
	parallel.Each(b.workers, len(sums), func(piece int) {
		lo := piece * pieceSize
		intensities := b.byEvent[lo:min(lo+pieceSize, len(b.byEvent))]
		for at := range intensities {
			intensities[at] = b.byPair[b.steps[lo+at]][b.log.Pairs[lo+at]]
		}
		sums[piece] = make([]float64, len(gains), len(gains)+16) // the rest keeps workers off one cache line
		shareOut(b.rows[lo*len(gains):], gains, intensities, sums[piece])
	})
	brought := make([]float64, len(gains))
	for _, part := range sums {
		floats.Add(brought, part)
	}
	floats.Mul(brought, gains)
	return brought
}
