package fitted

import (
	"cmp"
	"fmt"
	"math"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// PairsOnlyName is the note for a list of pairs that is given with dc-hawkes.
const PairsOnlyName = "dc-hawkes lets every pair of nodes have events, so --pairs only names the nodes"

// Resolve fills in the default model, and checks it with a window length, which is 0 if none was given.
func Resolve(spec *model.Spec, window float64) error {
	spec.Kind, spec.Steps = cmp.Or(spec.Kind, model.DCHawkes), cmp.Or(spec.Steps, 1)
	var cause string
	switch err := spec.Check(); {
	case spec.Steps > 1 && spec.Kind.Cycles() && spec.StepLength == 0:
		cause = fmt.Sprintf("--steps %d needs --step-length, the length of each step", spec.Steps)
	case err != nil:
		cause = err.Error()
	case spec.Steps == 1 && spec.StepLength != 0:
		cause = "--step-length needs --steps of 2 or more"
	case !(window >= 0) || math.IsInf(window, 0):
		cause = fmt.Sprintf("--window must be above 0, got %g", window)
	default:
		return nil
	}
	return &events.InputError{Cause: cause}
}
