// Package fitted presents an estimate on named nodes: as JSON, as text, and as
// a folder of tables with a report. Fits, streams and simulated truths share
// it, so that they spell and number everything alike.
package fitted

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/assess"
	"github.com/netpp/netpp/model"
)

// Values are a model's values, shaped as in a study file. What the model lacks is null.
type Values struct {
	K           int       `json:"K"`
	Proportions []float64 `json:"proportions"`
	// On a two-sided network K and Proportions are the senders', and each side's communities count from 0.
	ReceiverK           int       `json:"receiver_K,omitempty"`
	ReceiverProportions []float64 `json:"receiver_proportions,omitempty"`
	// Density is the share of pairs that can have events, where that was fitted.
	Density float64 `json:"density,omitempty"`
	// Baseline is by sender, receiver and, if there are several, step.
	Baseline any `json:"baseline"`
	// Excitation is a matrix and Decay a number. For dc-hawkes both are lists by rung, like Reply.
	Excitation any       `json:"excitation"`
	Decay      any       `json:"decay"`
	Reply      []float64 `json:"reply"`
	// NodeExcitation has the further weights of node-hawkes, by term and then by rung.
	NodeExcitation map[string][]float64 `json:"node_excitation,omitempty"`
}

// ValuesOf shapes the values of a model, and shares no memory with them.
func ValuesOf(p *model.Params, undirected bool) Values {
	v := Values{K: p.K, Proportions: assess.Proportions(p), Density: p.Density}
	if K := p.SenderK; K > 0 {
		v.K, v.ReceiverK, v.Proportions, v.ReceiverProportions = K, p.K-K, v.Proportions[:K], v.Proportions[K:]
	}
	if p.Baseline == nil {
		return v
	}
	if v.Baseline = matrix(p, p.Baseline); p.Steps > 1 {
		v.Baseline = matrix(p, rows(p.Baseline, p.Steps))
	}
	if p.Kind.Excites() {
		v.Excitation, v.Decay = matrix(p, p.Excitation), p.Decay
	}
	if p.Kind.Parts().SharedExcitation {
		byRung := func(value func(*model.Rung) *float64) []float64 {
			values := []float64{}
			for _, rung := range p.Ladder {
				values = append(values, *value(&rung))
			}
			return values
		}
		v.Decay, v.NodeExcitation = byRung(func(r *model.Rung) *float64 { return &r.Decay }), map[string][]float64{}
		for _, term := range assess.Terms(p, undirected) {
			switch weights := byRung(term.Weight); term {
			case model.Self:
				v.Excitation = weights
			case model.Reply:
				v.Reply = weights
			default:
				v.NodeExcitation[term.String()] = weights
			}
		}
	}
	return v
}

func rows[T any](flat []T, width int) [][]T {
	return slices.Collect(slices.Chunk(slices.Clone(flat), width))
}

// matrix shapes values by block as the senders' communities by the receivers'.
func matrix[T any](p *model.Params, byBlock []T) [][]T {
	all := rows(byBlock, p.K)[:cmp.Or(p.SenderK, p.K)]
	for k := range all {
		all[k] = all[k][p.SenderK:]
	}
	return all
}

// Rates returns the long-run rate of a pair in each block, or nil if the estimate has no rates.
func Rates(p *model.Params) [][]float64 {
	if p.Baseline == nil {
		return nil
	}
	rates := make([]float64, p.K*p.K)
	for block := range rates {
		rates[block] = p.Rate(block/p.K, block%p.K)
	}
	return matrix(p, rates)
}

// Time spells a log time as the input does: a JSON number, or text for a date.
func Time(clock events.Clock, t float64) any {
	text := clock.Format(t)
	if json.Valid([]byte(text)) {
		return json.Number(text)
	}
	return text
}

// WriteJSON writes a value on one line.
func WriteJSON(w io.Writer, value any) error { return json.NewEncoder(w).Encode(value) }

// Optional returns nil for the zero value, which JSON then spells null.
func Optional[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
