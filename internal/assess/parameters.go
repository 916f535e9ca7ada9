package assess

import (
	"fmt"
	"math"

	"github.com/netpp/netpp/model"
)

// z95 is the 97.5 % point of the standard normal distribution.
const z95 = 1.959963984540054

// Parameter is one value of a model, with its standard error and 95 % interval if it has them.
type Parameter struct {
	// Name is the value's key in a fit's JSON, and Index its place there.
	Name          string   `json:"name"`
	Index         []int    `json:"index"`
	Estimate      float64  `json:"estimate"`
	StandardError *float64 `json:"standard_error"`
	Lower         *float64 `json:"lower"`
	Upper         *float64 `json:"upper"`
}

// String spells the parameter as in baseline[0][1].
func (p Parameter) String() string {
	text := p.Name
	for _, at := range p.Index {
		text += fmt.Sprintf("[%d]", at)
	}
	return text
}

// Parameters lists a model's values. An undirected network has each block once.
// An interval is the estimate ± 1.96 standard errors, cut to the parameter's range.
func Parameters(p *model.Params, undirected bool, errs Errors) []Parameter {
	var all []Parameter
	add := func(name string, value float64, errors []float64, at int, index ...int) {
		row := Parameter{Name: name, Index: append([]int{}, index...), Estimate: value}
		if at < len(errors) && errors[at] > 0 && !math.IsInf(errors[at], 0) {
			lower, upper := max(0, value-z95*errors[at]), value+z95*errors[at]
			if name != "baseline" && name != "decay" {
				upper = min(upper, 1)
			}
			row.StandardError, row.Lower, row.Upper = &errors[at], &lower, &upper
		}
		all = append(all, row)
	}
	for k, share := range p.Proportions {
		add("proportions", share, errs.Proportions, k, k)
	}
	for at, value := range p.Baseline {
		index := []int{at / p.Steps / p.K, at / p.Steps % p.K, at % p.Steps}
		if p.Steps == 1 {
			index = index[:2]
		}
		if !undirected || index[0] <= index[1] {
			add("baseline", value, errs.Baseline, at, index...)
		}
	}
	for at, value := range p.Excitation {
		if k, l := at/p.K, at%p.K; !undirected || k <= l {
			add("excitation", value, errs.Excitation, at, k, l)
		}
	}
	if p.Kind.Parts().BlockExcitation {
		add("decay", p.Decay, errs.Shared, 0)
	}
	for r, rung := range p.Ladder {
		add("decay", rung.Decay, nil, 0, r)
		add("excitation", rung.Self, errs.Shared, r, r)
		if !undirected {
			add("reply", rung.Reply, errs.Shared, len(p.Ladder)+r, r)
		}
	}
	return all
}
