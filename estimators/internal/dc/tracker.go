package dc

import (
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Tracker follows a stream by online EM: each event is shared out once, under
// the estimate of its time. It implements driver.Model, and its exported
// fields are its state in a checkpoint.
type Tracker struct {
	Blocks  blocks
	Reader  reader
	Brought []float64 // the expected offspring, by column
	Events  int

	baselines          *baselines
	rows               []float32
	bases, intensities []float64
}

// newTracker goes through the events that an estimate was fitted to, and keeps its ladder.
func newTracker(log *events.Log, e *model.Estimate) *Tracker {
	t := &Tracker{Blocks: blocks{Shares: make([][]float64, e.Steps), Current: e.Clone(), network: log.Network}}
	t.Brought = make([]float64, len(gains(e.Ladder, log.Network)))
	for step, part := range e.Parts(log.Window()) {
		t.Take(step, part)
	}
	return t
}

// Attach gives a restored tracker its network.
func (t *Tracker) Attach(network *events.Network) { t.Blocks.network = network }

// Follow shares out later events under the memberships of an estimate with the same K.
func (t *Tracker) Follow(e *model.Estimate) {
	t.Blocks.Current.Membership, t.baselines = slices.Clone(e.Membership), nil
}

// Take reads the events of a window that lie in one step.
func (t *Tracker) Take(step int, part events.Window) {
	e, net := t.Blocks.Current, t.Blocks.network
	search.Welcome(e, net.Nodes)
	t.rows = t.Reader.Read(t.rows[:0], net, e.Ladder, e.Replies(net), part)
	t.Blocks.Now, t.Events = part.End, t.Events+len(part.Pairs)
	if len(part.Pairs) == 0 {
		return
	}
	if t.baselines == nil {
		t.baselines = newBaselines(e)
	}
	t.bases = t.bases[:0]
	for _, pair := range part.Pairs {
		t.bases = append(t.bases, t.baselines.of(net.Senders[pair], net.Receivers[pair], step))
	}
	t.intensities = append(t.intensities[:0], t.bases...)
	gains, sums := gains(e.Ladder, net), make([]float64, len(t.Brought))
	addExcitation(t.rows, gains, t.intensities, sums)
	floats.Mul(sums, gains)
	floats.Add(t.Brought, sums)
	shares := search.Widen(&t.Blocks.Shares[step], net.Pairs())
	for at, pair := range part.Pairs {
		shares[pair] += t.bases[at] / t.intensities[at]
	}
}

// Statistics implements driver.Model.
func (t *Tracker) Statistics() search.Statistics { return t.Blocks.Statistics() }

// Adopt implements driver.Model.
func (t *Tracker) Adopt(fit *search.Fit) bool {
	fit.Refine(1, search.Rough)
	t.Blocks.adopt(fit)
	fitWeights(t.Blocks.Current.Ladder, t.Brought, t.Reader.compensators(t.Events, t.Blocks.network.Pairs()))
	t.baselines = nil
	return false
}

// Round implements driver.Model. Its gain is the mean squared change of a node's membership and effect.
func (t *Tracker) Round() float64 {
	e := t.Blocks.Current
	before := e.Clone()
	t.Blocks.mStep()
	change := floats.Distance(e.Membership, before.Membership, 2) + floats.Distance(e.Out, before.Out, 2)
	return change * change / float64(max(len(e.Out), 1))
}

// Estimate implements driver.Model.
func (t *Tracker) Estimate() *model.Estimate { return t.Blocks.Current }
