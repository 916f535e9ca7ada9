package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Tracker follows a stream by online EM: each event is shared out once, under
// the estimate of its time. It implements driver.Model, and its exported
// fields are its state in a checkpoint.
type Tracker struct {
	Blocks  blocks
	Choices *choices // nil without a NodeExcitation
	Reader  reader
	Brought []float64 // the expected offspring, by column
	Events  int

	rates            *pairRates
	features         features
	intensities      intensities // in which each event is its own cell
	responsibilities [][]float64
}

// newTracker goes through the events that an estimate was fitted to, and keeps its ladder.
func newTracker(log *events.Log, e *model.Estimate) *Tracker {
	t := &Tracker{Blocks: blocks{Shares: make([][]float64, e.Steps), Current: e.Clone(), network: log.Network}, Choices: newChoices(log.Network, e)}
	t.Brought = make([]float64, len(t.Blocks.columns().weights()))
	for step, part := range e.Parts(log.Window()) {
		t.Take(step, part)
	}
	return t
}

// Attach gives a restored tracker its network.
func (t *Tracker) Attach(network *events.Network) {
	t.Blocks.network = network
	t.Reader.migrate(network, &t.Blocks.Current.Params, t.Blocks.Now)
}

// Follow shares out later events under the memberships of an estimate with the same K.
func (t *Tracker) Follow(e *model.Estimate) {
	t.Blocks.Current.Membership, t.rates = slices.Clone(e.Membership), nil
	if t.Choices != nil {
		t.Choices.sumTotals(t.Blocks.Current)
	}
}

// Take reads the events of a window that lie in one step.
func (t *Tracker) Take(step int, part events.Window) {
	e, net, v := t.Blocks.Current, t.Blocks.network, &t.intensities
	if len(e.Out) < net.Nodes {
		search.Welcome(e, net)
		t.Choices.welcome(net, e)
		t.rates = nil
	}
	t.Blocks.Now, t.Events = part.End, t.Events+len(part.Pairs)
	if len(part.Pairs) == 0 {
		return
	}
	t.Reader.read(&t.features, net, &e.Params, part)
	v.features, v.unit, v.gains = &t.features, timeUnit(e.Ladder), nil
	cells := laneCount * vectors(len(part.Pairs))
	for len(v.cells) < cells {
		v.cells = append(v.cells, int32(len(v.cells)))
	}
	for source := range v.sources {
		v.rates[source] = scratch.Reuse(v.rates[source], cells)
	}
	if t.rates == nil {
		t.rates = newPairRates(net, t.Estimate(), t.Choices)
	}
	t.rates.set(v, 0, part.Pairs, step)
	gains := t.Blocks.columns().gains()
	v.excite(gains)
	v.evaluate(1)
	floats.Add(t.Brought, v.expectedOffspring(gains))
	t.responsibilities = v.responsibilities(t.responsibilities, 1)
	t.Blocks.addShares(t.Choices, t.responsibilities, 0, part.Pairs, step)
}

// Levels returns the [model.Levels] after the events so far.
func (t *Tracker) Levels() [][]float64 {
	return t.Reader.levels(t.Blocks.network, t.Blocks.Current.Ladder, t.Blocks.Now)
}

// Statistics implements driver.Model.
func (t *Tracker) Statistics() search.Statistics { return t.Blocks.Statistics() }

// Adopt implements driver.Model.
func (t *Tracker) Adopt(fit *search.Fit) bool {
	fit.Refine(1, search.Rough)
	t.Blocks.adopt(fit)
	if t.Choices != nil {
		t.Choices.adopt(t.Blocks.Current)
		t.Choices.mStep(&t.Blocks)
	}
	c := t.Blocks.columns()
	c.fit(t.Brought, t.Reader.compensators(c.ladder, t.Events, t.Blocks.Now))
	t.rates = nil
	return false
}

// Round implements driver.Model. Its gain is the mean squared change of a node's membership and effect.
func (t *Tracker) Round() float64 {
	before := t.Estimate().Clone()
	if !t.Blocks.fit.Propagated() {
		t.Blocks.mStep()
	}
	if t.Choices != nil {
		t.Choices.mStep(&t.Blocks)
	}
	e := t.Estimate()
	change := floats.Distance(e.Membership, before.Membership, 2) + floats.Distance(e.Out, before.Out, 2)
	return change * change / float64(max(len(e.Out), 1))
}

// Estimate implements driver.Model.
func (t *Tracker) Estimate() *model.Estimate { return t.Choices.estimate(t.Blocks.Current) }
