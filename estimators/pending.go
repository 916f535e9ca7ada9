package estimators

import (
	"context"
	"errors"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

var errPending = errors.New("this estimator is not written yet")

// BatchSettings control [Batch]. The zero value is the default.
type BatchSettings struct {
	Seed uint64
	// MaxIterations limits the final rounds of EM; 0 means 500.
	MaxIterations int
	// Workers is how many goroutines the fit may use; 0 means 1. The result is the same for any number.
	Workers int
	// Observe, if set, is called after each round, numbered from 1, with an estimate that is valid during the call.
	Observe func(iteration int, e *model.Estimate)
}

// Result is a finished batch fit.
type Result struct {
	Estimate   *model.Estimate
	Stop       Stop
	Iterations int
	// Candidates is the curve from which K was chosen, if it was.
	Candidates []Candidate
}

// Batch fits a model to a whole log. With K = 0 it chooses K.
func Batch(context.Context, *events.Log, model.Spec, BatchSettings) (*Result, error) {
	return nil, errPending
}

// Monitor names a rule that watches for nodes that change community.
type Monitor string

// The monitors. The empty one watches nothing.
const (
	CUSUM       Monitor = "cusum"
	EvidenceGap Monitor = "gap"
)

// Switch reports that a node changed community.
type Switch struct {
	Node, From, To int
	Time           float64 // the end of the window in which it was noticed
}

// IncrementalSettings control [NewIncremental]. The zero value is the default.
type IncrementalSettings struct {
	Switches Monitor
}

// Incremental is the recommended online estimator. Between updates the caller
// may add nodes and append pairs to the problem's network, which may start empty.
type Incremental struct{}

// NewIncremental starts an estimator at time 0.
func NewIncremental(Problem, IncrementalSettings) (*Incremental, error) { return nil, errPending }

// Update implements [Online]. The last window brings the fit to convergence.
func (*Incremental) Update(events.Window) error { return errPending }

// Estimate implements [Online]. Its K is at least 1, and can change if K is being chosen.
func (*Incremental) Estimate() *model.Estimate { return nil }

// Switches returns the switches that the last Update noticed.
func (*Incremental) Switches() []Switch { return nil }

// Candidates returns the curve from which K was last chosen, if it was.
func (*Incremental) Candidates() []Candidate { return nil }

// MarshalBinary saves everything but the network.
func (*Incremental) MarshalBinary() ([]byte, error) { return nil, errPending }

// RestoreIncremental goes on from what MarshalBinary saved, on the network as it was then.
func RestoreIncremental(*events.Network, []byte) (*Incremental, error) { return nil, errPending }
