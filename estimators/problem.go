package estimators

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Problem is what an online estimator knows before the first event.
type Problem struct {
	// Network lists the pairs that can have events. In a model of all pairs, a
	// listed pair without events is like one not listed.
	Network *events.Network
	// Spec is the model to fit. K = 0 asks the estimator to choose K.
	Spec model.Spec
	Seed uint64
}

func (p Problem) check() error {
	if p.Network == nil {
		return errors.New("the problem has no network")
	}
	if err := p.Spec.Check(); err != nil {
		return err
	}
	if p.Network.Bipartite && 2*p.Spec.K > model.MaxK {
		return fmt.Errorf("a two-sided network can have at most %d communities on each side, got %d", model.MaxK/2, p.Spec.K)
	}
	return p.Network.Check(0)
}

// checkFixed is check for an estimator that cannot choose K or take new nodes.
func (p Problem) checkFixed(method string) error {
	if err := p.check(); err != nil {
		return err
	}
	if p.Spec.K == 0 {
		return fmt.Errorf("%s cannot choose K: give it, or use incremental or batch", method)
	}
	if p.Spec.K > p.Network.Nodes {
		return fmt.Errorf("the number of communities must be at most the number of nodes, %d, got %d", p.Network.Nodes, p.Spec.K)
	}
	return nil
}

func newRandom(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15))
}

// Online is an estimator that reads a stream once, window by window.
type Online interface {
	// Update takes the next window. The first starts at time 0. A window that
	// is refused leaves the estimator as it was.
	Update(events.Window) error
	// Estimate returns what the windows so far imply. The caller must not
	// change it, and it is valid until the next Update.
	Estimate() *model.Estimate
}

// Inference says how [Batch] and [Incremental] weigh each node's communities.
type Inference string

// MeanField uses variational EM alone. The empty Inference passes messages where that is in doubt.
const MeanField Inference = "mean-field"

func (i Inference) check() error {
	if i != "" && i != MeanField {
		return fmt.Errorf("the inference must be %s or unset, got %q", MeanField, i)
	}
	return nil
}

// Stop says why a fit ended.
type Stop string

// The reasons to stop.
const (
	Converged      Stop = "converged"       // the ELBO stopped rising
	IterationLimit Stop = "iteration-limit" // it was still rising
	EndOfStream    Stop = "end-of-stream"   // an online estimator read its last window
)
