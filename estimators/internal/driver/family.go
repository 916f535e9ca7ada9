package driver

import (
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Family is one way to fit a group of models. It owns their statistics, their
// M step, their starts and their criterion.
type Family interface {
	// Batch starts a planned fit to a whole log.
	Batch(log *events.Log, spec model.Spec, plan Plan) BatchModel
	// Track reads a log under an estimate that was fitted to it, and returns
	// what follows the rest of the stream.
	Track(log *events.Log, e *model.Estimate) Tracker
	// Sufficient reports that a tracker's statistics are sufficient, and so
	// do not depend on the estimate. A stream then need not keep any events.
	Sufficient() bool
}

// Model is a family's side of one fit.
type Model interface {
	// Statistics describes the pairs under the current parameters.
	Statistics() search.Statistics
	// Adopt takes the communities of a fit to those statistics. It reports
	// whether the statistics have changed enough to be searched again.
	Adopt(*search.Fit) (stale bool)
	// Round is one iteration of EM. It returns the gain in nats for each node.
	Round() float64
	// Estimate returns the current estimate, in the model's own memory.
	Estimate() *model.Estimate
}

// BatchModel is a model that holds a whole log.
type BatchModel interface {
	Model
	// Criterion returns the log-evidence of the current estimate, less ½·log(data) for
	// each of its values. It compares across the models that cover all pairs.
	Criterion() float64
	// Again returns a model for another fit to the same log, which may take over this one's memory.
	Again(Plan) BatchModel
}

// Judged is a model whose statistics depend so much on the communities that
// their own bound cannot compare two fits.
type Judged interface {
	BatchModel
	// Judge is a [search.Judge].
	Judge(*search.Fit) (membership []float64, elbo float64)
	// Rival returns a second start for the same log, or nil if none is called for.
	Rival() Judged
}

// Tracker is a model that keeps statistics in place of events. Its exported
// fields are its state in a checkpoint, and its type is registered with gob.
type Tracker interface {
	Model
	// Attach gives a restored tracker its network.
	Attach(*events.Network)
	// Take reads one of the [model.Spec.Parts] of a window.
	Take(step int, part events.Window)
}

// A tracker may also do any of the following.
type (
	// Refitter updates the parameters alone, at a small part of the cost of a fit.
	Refitter interface {
		Refit(*model.Estimate) *model.Estimate
	}
	// Follower reads later events under the memberships of an estimate with the same K.
	Follower interface{ Follow(*model.Estimate) }
	// Rewriter replaces the past of the marked nodes by what their communities in an estimate expect.
	Rewriter interface {
		Rewrite(marked []bool, e *model.Estimate)
	}
)
