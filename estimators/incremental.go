package estimators

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/netpp/netpp/estimators/internal/format1"
	"github.com/netpp/netpp/estimators/internal/incremental"
	"github.com/netpp/netpp/estimators/internal/monitor"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Monitor names a rule that watches for nodes that change community.
type Monitor string

// The monitors. The empty one watches nothing.
const (
	// CUSUM reports a node once its recent events favour another community.
	CUSUM Monitor = "cusum"
	// EvidenceGap, the paper's index, waits until all its events do.
	EvidenceGap Monitor = "gap"
)

// Switch reports that a node changed community.
type Switch struct {
	Node, From, To int
	Time           float64 // the end of the window in which it was noticed
}

// IncrementalSettings control [NewIncremental]. The zero value is the default.
type IncrementalSettings struct {
	Switches  Monitor
	Inference Inference
}

// Incremental is the recommended online estimator. It reads each event once,
// needs no end time, and its memory is bounded by the nodes and pairs.
// Between updates the caller may add nodes and append pairs to the problem's
// network, which may start empty. A pair that joins counts as silent since time 0.
type Incremental struct {
	saved    checkpoint
	network  *events.Network
	switches []Switch
}

// checkpointVersion changes when the fields of a checkpoint change their meaning.
const checkpointVersion = 2

type checkpoint struct {
	Version      int
	Nodes, Pairs int // that have been checked
	Ended        bool
	State        *incremental.State
}

// NewIncremental starts an estimator at time 0.
func NewIncremental(p Problem, settings IncrementalSettings) (*Incremental, error) {
	if err := cmp.Or(p.check(), settings.Inference.check()); err != nil {
		return nil, err
	}
	state := incremental.New(p.Network, options(p.Spec), p.Spec, p.Seed)
	state.MeanField = settings.Inference == MeanField
	switch settings.Switches {
	case "":
	case CUSUM, EvidenceGap:
		state.Monitor = &monitor.Monitor{CUSUM: settings.Switches == CUSUM}
	default:
		return nil, fmt.Errorf("the monitor of switches must be %s or %s, got %q", CUSUM, EvidenceGap, settings.Switches)
	}
	return &Incremental{network: p.Network, saved: checkpoint{checkpointVersion, p.Network.Nodes, p.Network.Pairs(), false, state}}, nil
}

// SetWorkers says how many goroutines later updates may use; at first it is 1.
// The result is the same for any number, and a checkpoint does not hold it.
func (n *Incremental) SetWorkers(workers int) { n.saved.State.SetWorkers(workers) }

// Update implements [Online]. The last window brings the fit to convergence.
func (n *Incremental) Update(w events.Window) error {
	saved, net := &n.saved, n.network
	if saved.Ended {
		return errors.New("no window can follow the last one")
	}
	if net.Nodes < saved.Nodes || net.Pairs() < saved.Pairs {
		return fmt.Errorf("the network must not shrink: it had %d nodes and %d pairs, and has %d and %d", saved.Nodes, saved.Pairs, net.Nodes, net.Pairs())
	}
	if err := net.Check(saved.Pairs); err != nil {
		return err
	}
	if err := w.Check(saved.State.Now, net.Pairs()); err != nil {
		return err
	}
	saved.Nodes, saved.Pairs, saved.Ended, n.switches = net.Nodes, net.Pairs(), w.Last, nil
	for _, alarm := range saved.State.Update(w) {
		n.switches = append(n.switches, Switch{alarm.Node, alarm.From, alarm.To, w.End})
	}
	return nil
}

// Estimate implements [Online]. Its K is at least 1, and can change if K is being chosen.
func (n *Incremental) Estimate() *model.Estimate { return n.saved.State.Current }

// Switches returns the switches that the last Update noticed.
func (n *Incremental) Switches() []Switch { return n.switches }

// Candidates returns the curve from which K was last chosen, if it was.
func (n *Incremental) Candidates() []Candidate { return candidates(n.saved.State.Curve) }

// Findings returns what is known besides the estimate. When K is chosen it
// looks for the main communities, which takes several passes over the pairs.
func (n *Incremental) Findings() Findings {
	s := n.saved.State
	var counts []float32
	if s.Totals != nil {
		counts = search.Floats(search.Widen(&s.Totals, n.saved.Pairs))
	}
	return findings(Problem{n.network, s.Spec, s.Seed}, s.Current, counts, s.Standings, !s.Insignificant, s.Carry != nil)
}

// MarshalBinary saves everything but the network.
func (n *Incremental) MarshalBinary() ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(&n.saved)
	return buffer.Bytes(), err
}

// RestoreIncremental goes on from what MarshalBinary saved, with the same
// results as if it had never stopped. The network must be the one of then, or
// have grown from it. The data carry no checksum: whoever stores them adds one.
func RestoreIncremental(network *events.Network, data []byte) (*Incremental, error) {
	n := &Incremental{network: network}
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&n.saved)
	if err == nil && n.saved.Version == 1 && n.saved.State != nil {
		n.saved.Version = checkpointVersion
		n.saved.State.Tracker, err = format1.Tracker(data)
	}
	switch saved := n.saved; {
	case saved.Version > checkpointVersion:
		return nil, fmt.Errorf("the estimator was saved in format %d, and this build reads up to %d", saved.Version, checkpointVersion)
	case err != nil:
		return nil, fmt.Errorf("the saved estimator is damaged: %w", err)
	case saved.State == nil || saved.State.Current == nil || saved.State.Spec.Check() != nil:
		return nil, errors.New("the saved estimator is damaged: it has no estimate")
	case network == nil || network.Nodes < saved.Nodes || network.Pairs() < saved.Pairs:
		return nil, fmt.Errorf("the saved estimator needs its network of %d nodes and %d pairs", saved.Nodes, saved.Pairs)
	}
	if err := network.Check(0); err != nil {
		return nil, err
	}
	n.saved.State.Attach(network, options(n.saved.State.Spec))
	return n, nil
}
