package method

import (
	"errors"

	"github.com/netpp/netpp/estimators"
)

// The methods in this file run only in studies. Those that need the truth or a
// test period are described here, so that a study can be checked, and their
// code is in the harness.

type oracle struct{}

func (*oracle) Describe() Info {
	return Info{Name: "oracle", Summary: "labels each node given the true parameters and every other node's true label",
		StudyOnly: true, NeedsTruth: true, Streams: true}
}

func (*oracle) Cost(s Size) Cost {
	return Cost{s.Events * s.communities() * 25, s.nodeBytes() + 40*s.Pairs}
}

type knownRates struct{}

func (*knownRates) Describe() Info {
	return Info{Name: "known-rates", Summary: "passes messages given the true parameters and no labels", StudyOnly: true, NeedsTruth: true}
}

// Cost takes it to be like batch, whose search passes the same messages.
func (*knownRates) Cost(s Size) Cost { return new(batch).Cost(s) }

func (*knownRates) check(p Problem) error {
	if p.Spec.Kind.Parts().NodeExcitation {
		return refuse("method", "known-rates needs pairs that are independent given the labels, and those of %s are not", p.Spec.Kind)
	}
	return nil
}

// trivial is a forecast without a model.
type trivial struct{ name, summary string }

func (m *trivial) Describe() Info {
	return Info{Name: m.name, Summary: m.summary, StudyOnly: true, NeedsTestPeriod: true}
}

func (*trivial) Cost(Size) Cost { return Cost{} }

// Custom is an online estimator that a Go program adds to a study.
type Custom struct {
	New func(estimators.Problem) (estimators.Online, error)
}

// Describe implements [Method].
func (*Custom) Describe() Info {
	return Info{Name: "custom", Summary: "Go code that a program adds", Clusters: true, ChoosesK: true, Fits: true, StudyOnly: true, UserCode: true}
}

// Cost takes the code to be like incremental.
func (*Custom) Cost(s Size) Cost { return new(incremental).Cost(s) }

// Start implements [Online].
func (m *Custom) Start(p Problem) (estimators.Online, error) {
	estimator, err := m.New(p.Problem)
	if estimator == nil && err == nil {
		err = errors.New("the factory returned no estimator")
	}
	return estimator, err
}
