package dc

import (
	"encoding/gob"
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

const (
	// Rounds that come before a search: from nothing, and after communities were found.
	firstRounds, laterRounds = 8, 4
	// freshWeight is the part of a new start that is mixed into an earlier fit's
	// weights, since EM cannot raise a weight from 0.
	freshWeight = 0.02
	// nearCritical is the sum of the pairs' own weights above which the slow decays may be standing in for the communities.
	nearCritical = 0.9
)

// Family fits the models of all pairs with node effects and a shared excitation.
type Family struct{}

func init() { gob.RegisterName("dc", new(Tracker)) }

// Batch implements driver.Family.
func (Family) Batch(log *events.Log, spec model.Spec, plan driver.Plan) driver.BatchModel {
	return startBatch(log, spec, plan)
}

// Track implements driver.Family.
func (Family) Track(log *events.Log, e *model.Estimate) driver.Tracker { return newTracker(log, e) }

// Sufficient implements driver.Family.
func (Family) Sufficient() bool { return false }

// Batch fits a whole log. It implements driver.Judged.
type Batch struct {
	blocks
	*history
	// weightsGain is about what a step in the weights would gain.
	weightsGain float64

	choices          *choices // nil without a NodeExcitation
	intensities      intensities
	responsibilities [][]float64
	value            float64 // the log-posterior after the last round
	offset           float64 // the log-posterior less the table's bound, before a fit by messages
	adopted          int
	// byCounts makes the search look at the roots of the counts, and not at the shares.
	byCounts bool
}

// history is what no fit changes.
type history struct {
	log          *events.Log
	workers      int
	ladder       []model.Rung // as a fit starts
	features     features
	compensators []float64
	// The cells are numbered by step, and then as cellPairs lists their pairs.
	cellPairs [][]int32
	cells     []int32   // by event
	counts    []float64 // by cell
}

func newHistory(log *events.Log, spec model.Spec, workers int) *history {
	net := log.Network
	h := &history{log: log, workers: workers, ladder: newDecays(log, spec.Terms(net)), cellPairs: make([][]int32, spec.Steps)}
	var r reader
	r.read(&h.features, net, &model.Params{Spec: spec, Ladder: h.ladder}, log.Window())
	h.compensators = r.compensators(h.ladder, len(log.Times), log.End)
	h.numberCells(spec)
	return h
}

// startBatch starts from an earlier estimate, or without one from a single community.
func startBatch(log *events.Log, spec model.Spec, plan driver.Plan) *Batch {
	b, earlier := newHistory(log, spec, plan.Workers).newBatch(spec), plan.Start
	if earlier == nil {
		b.restart(1, search.Flat(log.Network.Nodes, 1), firstRounds)
		return b
	}
	// The decays move a little as the span grows.
	c := b.columns()
	for d := range min(len(c.ladder), len(earlier.Ladder)) {
		for _, term := range c.terms {
			weight := term.Weight(&c.ladder[d])
			*weight = freshWeight**weight + (1-freshWeight)**term.Weight(&earlier.Ladder[d])
		}
	}
	b.Current = earlier.Clone()
	b.Current.Ladder, b.choices = c.ladder, newChoices(log.Network, earlier)
	b.setRates()
	b.intensities.excite(c.gains())
	b.intensities.evaluate(1)
	b.eStep(1)
	switch {
	case plan.Carry == nil:
		b.restart(earlier.K, b.Current.Membership, 1)
	case plan.Effort != driver.Never:
		b.restart(1, search.Flat(log.Network.Nodes, 1), laterRounds)
	}
	return b
}

// newBatch gives every event to the baseline.
func (h *history) newBatch(spec model.Spec) *Batch {
	b := &Batch{history: h, intensities: intensities{features: &h.features, workers: h.workers, unit: timeUnit(h.ladder), cells: h.cells}}
	for source := range h.features.sources {
		b.intensities.rates[source] = make([]float32, len(h.counts))
	}
	b.blocks = blocks{Shares: make([][]float64, spec.Steps), Now: h.log.End, network: h.log.Network}
	b.Current = &model.Estimate{Params: model.Params{Spec: spec}}
	b.choices = newChoices(b.network, b.Current)
	b.allToBaseline()
	return b
}

func (b *Batch) allToBaseline() {
	b.Current.Ladder = slices.Clone(b.ladder)
	b.setShares([][]float64{b.counts})
}

// restart fits a membership to the shares in hand, and goes on from there.
func (b *Batch) restart(K int, membership []float64, rounds int) {
	table, newFit := new(search.Table), search.NewFit
	if b.fit != nil {
		table, newFit = b.fit.Table(), func(_ *search.Table, K int, membership []float64) *search.Fit { return b.fit.Again(K, membership) }
	}
	table.Build(b.blocks.Statistics())
	b.goOn(newFit(table, K, membership), rounds)
}

func (b *Batch) goOn(fit *search.Fit, rounds int) {
	b.adopt(fit)
	b.choices.adopt(b.Current)
	b.value = math.Inf(-1)
	for range rounds {
		if b.Round() < search.Fine {
			return
		}
	}
}

// Statistics implements driver.Model.
func (b *Batch) Statistics() search.Statistics {
	if b.byCounts {
		b.allToBaseline()
		for _, counts := range b.Shares {
			for pair, count := range counts {
				counts[pair] = math.Sqrt(count)
			}
		}
		// The search takes them for Poisson counts, and would find communities in their noise.
		dispersion := b.dispersion()
		for _, counts := range b.Shares {
			floats.Scale(1/max(dispersion, 1), counts)
		}
	}
	return b.blocks.Statistics()
}

// Adopt implements driver.Model. Communities raise the baseline within them,
// which moves events from the slow rungs to it, and sharpens the next search.
func (b *Batch) Adopt(fit *search.Fit) bool {
	if fit.Propagated() && b.fit != nil {
		// The last rounds were of mean field, on whose bound the table's rests.
		b.offset = b.value - search.NewFit(fit.Table(), b.Current.K, b.Current.Membership).Bound
	}
	b.refit(fit)
	b.byCounts = false
	return !fit.Whole() && !fit.Propagated() && b.adopted < 2
}

func (b *Batch) refit(fit *search.Fit) {
	if b.adopted++; b.byCounts {
		b.allToBaseline()
		b.fit = fit
		b.restart(fit.K, fit.Membership, firstRounds)
		return
	}
	if fit.Propagated() {
		b.goOn(fit, 0)
		return
	}
	b.goOn(fit, laterRounds)
}

// Judge is a search.Judge. Its ELBO includes the priors.
func (b *Batch) Judge(fit *search.Fit) (membership []float64, elbo float64) {
	b.refit(fit)
	fit.Table().Build(b.Statistics())
	return b.Current.Membership, b.value
}

// Rival returns a second way to search the same log, if one is called for.
// Where pairs have many events, slow rungs can stand in for all differences
// between them. The baseline is then left with first events alone, and its
// shares do not show the communities; the counts still do.
func (b *Batch) Rival() driver.Judged {
	onPairs := 0.0
	for _, rung := range b.Current.Ladder {
		onPairs += rung.Self + rung.Reply
	}
	if onPairs < nearCritical {
		return nil
	}
	rival := b.newBatch(b.Current.Spec)
	rival.byCounts = true
	return rival
}

// Criterion implements driver.BatchModel.
func (b *Batch) Criterion() float64 {
	value := b.value
	if b.fit.Propagated() {
		value = b.offset + b.fit.Bound
	}
	count := float64(len(b.log.Times) + 1)
	for _, weight := range b.columns().weights() {
		if weight*count > 1 { // one that explains no event is at its bound, and not free
			value -= math.Log(count) / 2
		}
	}
	return value - b.fit.Penalty() - b.effectsPenalty()
}

// Again implements driver.BatchModel.
func (b *Batch) Again(driver.Plan) driver.BatchModel {
	b.adopted = 0
	return b
}

// Round implements driver.Model. Its gain is for each event, since the
// weights rest on the events and not on the nodes.
func (b *Batch) Round() float64 {
	before := b.value
	b.sumByNode()
	var integral float64
	if b.fit.Propagated() { // its memberships and the ratios of its rates stay
		integral = b.integral()
		b.value = -integral
	} else {
		b.value = b.mStep()
		integral = b.fit.Expected()
	}
	if b.choices != nil {
		integral, b.value = b.choices.mStep(&b.blocks)
		b.value -= integral
	}
	b.setRates()
	scale, value := b.fitExcitation(integral, before-b.value)
	b.value += value
	b.eStep(scale)
	if b.choices != nil {
		b.choices.scale(scale)
	} else {
		floats.Scale(scale, b.Current.Baseline)
	}
	return (b.value - before) / float64(max(len(b.log.Times), b.network.Nodes, 1))
}

// Estimate implements driver.Model.
func (b *Batch) Estimate() *model.Estimate { return b.choices.estimate(b.Current) }
