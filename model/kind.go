package model

import (
	"fmt"
	"strings"
)

// Kind names a model.
type Kind string

// The models.
const (
	Poisson      Kind = "poisson"
	InhomPoisson Kind = "inhom-poisson"
	Hawkes       Kind = "hawkes"
	InhomHawkes  Kind = "inhom-hawkes"
	DCHawkes     Kind = "dc-hawkes"
	NodeHawkes   Kind = "node-hawkes"
)

const (
	// Default is the model for data of which nothing else is known.
	Default = DCHawkes
	// Auto asks an estimator to choose the model of a [Spec]. No [Params] have it.
	Auto Kind = "auto"
)

// Parts says which parts a model has. Code asks for the part that it needs,
// and never for the kind.
type Parts struct {
	// AllPairs lets every pair of distinct nodes have events. Without it only
	// the network's listed pairs can.
	AllPairs bool
	// NodeEffects scales each pair's baseline by [Params.Out] and [Params.In].
	NodeEffects bool
	// Steps lets the baseline repeat in a cycle of several steps.
	Steps bool
	// BlockExcitation gives each block a [Params.Excitation], at one [Params.Decay].
	BlockExcitation bool
	// SharedExcitation gives all blocks the same excitation at several decays, [Params.Ladder].
	SharedExcitation bool
	// NodeExcitation lets the shared excitation reach the other pairs of an event's
	// two nodes, and all pairs; see [Rung]. It needs AllPairs and NodeEffects.
	NodeExcitation bool
}

var kinds = []struct {
	kind  Kind
	parts Parts
}{
	{Poisson, Parts{}},
	{InhomPoisson, Parts{Steps: true}},
	{Hawkes, Parts{BlockExcitation: true}},
	{InhomHawkes, Parts{Steps: true, BlockExcitation: true}},
	{DCHawkes, Parts{AllPairs: true, NodeEffects: true, Steps: true, SharedExcitation: true}},
	{NodeHawkes, Parts{AllPairs: true, NodeEffects: true, Steps: true, SharedExcitation: true, NodeExcitation: true}},
}

// Kinds lists the models.
func Kinds() []Kind {
	var all []Kind
	for _, row := range kinds {
		all = append(all, row.kind)
	}
	return all
}

// Parts returns the parts of a model. [Auto] has those that all its candidates
// share, and an unknown model has none.
func (k Kind) Parts() Parts {
	if k == Auto {
		return Parts{AllPairs: true, Steps: true}
	}
	for _, row := range kinds {
		if row.kind == k {
			return row.parts
		}
	}
	return Parts{}
}

// Excites reports whether the model has an excitation for each block and one decay.
func (k Kind) Excites() bool { return k.Parts().BlockExcitation }

// Cycles reports whether the model's baseline may have more than one step.
func (k Kind) Cycles() bool { return k.Parts().Steps }

func (k Kind) check() error {
	var names []string
	for _, row := range kinds {
		if row.kind == k || k == Auto {
			return nil
		}
		names = append(names, string(row.kind))
	}
	last := len(names) - 1
	return fmt.Errorf("the model must be one of %s and %s, got %q", strings.Join(names[:last], ", "), names[last], k)
}
