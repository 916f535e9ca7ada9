// Package fitted presents an estimate on named nodes: as JSON, as text, and as
// a folder of tables with a report. Fits, streams and simulated truths share
// it, so that they spell and number everything alike.
package fitted

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Values are a model's values, shaped as in a study file. What the model lacks is null.
type Values struct {
	K           int       `json:"K"`
	Proportions []float64 `json:"proportions"`
	// Baseline is by sender, receiver and, if there are several, step.
	Baseline any `json:"baseline"`
	// Excitation is a matrix and Decay a number. For dc-hawkes both are lists by rung, like Reply.
	Excitation any       `json:"excitation"`
	Decay      any       `json:"decay"`
	Reply      []float64 `json:"reply"`
}

// ValuesOf shapes the values of a model, and shares no memory with them.
func ValuesOf(p *model.Params, undirected bool) Values {
	v := Values{K: p.K, Proportions: slices.Clone(p.Proportions)}
	if p.Baseline == nil {
		return v
	}
	if v.Baseline = rows(p.Baseline, p.K); p.Steps > 1 {
		v.Baseline = rows(rows(p.Baseline, p.Steps), p.K)
	}
	if p.Kind.Excites() {
		v.Excitation, v.Decay = rows(p.Excitation, p.K), p.Decay
	}
	if p.Kind.Parts().SharedExcitation {
		self, decay, reply := []float64{}, []float64{}, []float64{}
		for _, r := range p.Ladder {
			self, decay, reply = append(self, r.Self), append(decay, r.Decay), append(reply, r.Reply)
		}
		if v.Excitation, v.Decay = self, decay; !undirected {
			v.Reply = reply
		}
	}
	return v
}

func rows[T any](flat []T, width int) [][]T {
	return slices.Collect(slices.Chunk(slices.Clone(flat), width))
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
	return rows(rates, p.K)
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
