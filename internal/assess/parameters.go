package assess

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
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

// Proportions returns the share of each community among the nodes of its side.
func Proportions(p *model.Params) []float64 {
	shares := slices.Clone(p.Proportions)
	if p.SenderK > 0 {
		for _, side := range [][]float64{shares[:p.SenderK], shares[p.SenderK:]} {
			floats.Scale(1/max(floats.Sum(side), impossible), side)
		}
	}
	return shares
}

// Terms is [model.Spec.Terms] where the network is not at hand.
func Terms(p *model.Params, undirected bool) []model.Term {
	return p.Terms(&events.Network{Undirected: undirected, Bipartite: p.SenderK > 0})
}

// Parameters lists a model's values. An undirected network has each block once,
// and a two-sided one numbers the communities of each side from 0.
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
	senders := cmp.Or(p.SenderK, p.K)
	for k, share := range Proportions(p) {
		if k < senders {
			add("proportions", share, errs.Proportions, k, k)
		} else {
			add("receiver_proportions", share, errs.Proportions, k, k-senders)
		}
	}
	addBlocks := func(name string, values, errors []float64, steps int) {
		for at, value := range values {
			k, l := at/steps/p.K, at/steps%p.K-p.SenderK
			if k >= senders || l < 0 || undirected && l < k {
				continue
			}
			if steps == 1 {
				add(name, value, errors, at, k, l)
			} else {
				add(name, value, errors, at, k, l, at%steps)
			}
		}
	}
	addBlocks("baseline", p.Baseline, errs.Baseline, p.Steps)
	addBlocks("excitation", p.Excitation, errs.Excitation, 1)
	if p.Density > 0 {
		add("density", p.Density, errs.Density, 0)
	}
	if p.Kind.Parts().BlockExcitation {
		add("decay", p.Decay, errs.Shared, 0)
	}
	for r, rung := range p.Ladder {
		add("decay", rung.Decay, nil, 0, r)
		for t, term := range Terms(p, undirected) {
			name := term.String()
			if term == model.Self {
				name = "excitation"
			}
			add(name, *term.Weight(&rung), errs.Shared, t*len(p.Ladder)+r, r)
		}
	}
	return all
}
