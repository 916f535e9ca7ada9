package dc

import (
	"math"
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
	firstRounds, laterRounds = 6, 4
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
		rounds, K, membership = 1, earlier.K, slices.Clone(earlier.Membership)
		for d := range min(len(ladder), len(earlier.Ladder)) {
			ladder[d].Self = (ladder[d].Self + 9*earlier.Ladder[d].Self) / 10
			ladder[d].Reply = (ladder[d].Reply + 9*earlier.Ladder[d].Reply) / 10
		}
	}
	// The first shares give each pair's first event to the baseline, and no other.
	table := new(search.Table)
	table.Build(b.Statistics())
	b.restart(search.NewFit(table, K, membership), rounds)
	return b
}

func (b *Batch) restart(fit *search.Fit, rounds int) {
	b.adopt(fit)
	b.value = math.Inf(-1)
	for range rounds {
		if b.Round() < search.Fine {
			return
		}
	}
}

// Adopt implements driver.Model. Communities raise the baseline within them,
// which moves events from the slow rungs to it, and sharpens the next search.
func (b *Batch) Adopt(fit *search.Fit) bool {
	b.restart(fit, laterRounds)
	b.adopted++
	return fit.K > 1 && b.adopted < 2
}

// Judge is a search.Judge. Its ELBO includes the priors.
func (b *Batch) Judge(fit *search.Fit) (membership []float64, elbo float64) {
	b.Adopt(fit)
	fit.Table().Build(b.Statistics())
	return b.Current.Membership, b.value
}

// Round implements driver.Model. Its gain is for each event, since the
// weights rest on the events and not on the nodes.
func (b *Batch) Round() float64 {
	before := b.value
	b.tally()
	b.value = b.step()
	b.spread()
	scale, value := b.fitLadder(b.fit.Expected())
	b.value += value
	b.share(scale)
	floats.Scale(scale, b.Current.Baseline)
	return (b.value - before) / float64(max(len(b.byEvent), b.network.Nodes, 1))
}

// Estimate implements driver.Model.
func (b *Batch) Estimate() *model.Estimate { return b.Current }

// spread works out the baseline of each pair and step that has events.
func (b *Batch) spread() {
	baselines, net := newBaselines(b.Current), b.network
	for step, layer := range b.layers {
		for _, pair := range layer.Pairs {
			b.byPair[step][pair] = baselines.of(net.Senders[pair], net.Receivers[pair], step)
		}
	}
}

// fitLadder raises the likelihood in the weights and in a factor on the
// baseline, whose integral is given. It returns the factor, and the value
// that pass gives less the change in that integral.
func (b *Batch) fitLadder(integral float64) (scale, value float64) {
	ladder := b.Current.Ladder
	brought, before := b.pass(1)
	weights := columns(ladder, b.network, func(model.Rung) float64 { return 1 })
	all := append(slices.Clone(brought), float64(len(b.byEvent))-floats.Sum(brought))
	slopes := slices.Clone(all)
	for column, weight := range weights {
		slopes[column] -= weight * b.spent[column%len(ladder)]
	}
	slopes[len(weights)] -= integral
	changes, ok := newtonStep(b.information(gains(ladder, b.network), all), slopes, weights)
	for share := 1.0; ok && share > 0.1; share /= 3 {
		for column, weight := range weights {
			*weightOf(ladder, column) = max(weight*(1+share*changes[column]), leastWeight)
		}
		scale = 1 + share*changes[len(weights)]
		if !(b.Current.Branching(0, 0) < 1) {
			continue
		}
		if _, value = b.pass(scale); value-(scale-1)*integral >= before {
			return scale, value - (scale-1)*integral
		}
	}
	fitWeights(ladder, brought, b.spent)
	_, value = b.pass(1)
	return 1, value
}

// pass leaves each event's intensity in byEvent, with the baseline times a
// factor. It returns the events that each column brought about, and Σ log λ
// less the integral of the excitation.
func (b *Batch) pass(scale float64) (brought []float64, value float64) {
	gains := gains(b.Current.Ladder, b.network)
	sums := make([][]float64, (len(b.byEvent)+pieceSize-1)/pieceSize)
	parallel.Each(b.workers, len(sums), func(piece int) {
		lo := piece * pieceSize
		intensities := b.byEvent[lo:min(lo+pieceSize, len(b.byEvent))]
		for at := range intensities {
			intensities[at] = scale * b.byPair[b.steps[lo+at]][b.log.Pairs[lo+at]]
		}
		sums[piece] = make([]float64, len(gains)+1, len(gains)+16) // the rest keeps workers off one cache line
		shareOut(b.rows[lo*len(gains):], gains, intensities, sums[piece])
		var buffer [pieceSize]float64
		logs := buffer[:copy(buffer[:], intensities)]
		kernel.Log(logs)
		sums[piece][len(gains)] = floats.Sum(logs)
	})
	brought = make([]float64, len(gains)+1)
	for _, part := range sums {
		floats.Add(brought, part)
	}
	brought, value = brought[:len(gains)], brought[len(gains)]
	floats.Mul(brought, gains)
	for d, rung := range b.Current.Ladder {
		value -= (rung.Self + rung.Reply) * b.spent[d]
	}
	return brought, value
}

// share sums the baseline's shares of the events of the last pass.
func (b *Batch) share(scale float64) {
	for _, shares := range b.Shares {
		clear(shares)
	}
	for at, pair := range b.log.Pairs {
		// A pair must stay in its layer, however small its share.
		b.Shares[b.steps[at]][pair] += max(scale*b.byPair[b.steps[at]][pair]/b.byEvent[at], 1e-20)
	}
}
