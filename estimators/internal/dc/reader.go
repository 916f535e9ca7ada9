package dc

import (
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/opposite"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
)

// reader is the fast twin of model.Intensity. It follows a stream, on a network that may grow, and gives the level of
// each column of a ladder at each event. Histories is its state in a checkpoint.
type reader struct {
	Histories []*kernel.History // by rung

	readings  kernel.Readings
	opposites opposite.Index
}

// Read appends a row of levels for each event of a window. With replies it
// has a column for each rung's opposite pair too.
func (r *reader) Read(rows []float32, net *events.Network, ladder []model.Rung, replies bool, w events.Window) []float32 {
	width := len(ladder)
	if replies {
		width *= 2
		r.readings.Opposite = r.opposites.Update(net)
	}
	first := len(rows)
	added := search.Widen(&rows, first+width*len(w.Times))[first:]
	for d, rung := range ladder {
		if d == len(r.Histories) {
			r.Histories = append(r.Histories, new(kernel.History))
		}
		r.Histories[d].Advance(w, net.Pairs(), rung.Decay, &r.readings)
		for side, levels := range [][]float64{r.readings.Level, r.readings.Reply}[:width/len(ladder)] {
			for e, level := range levels {
				if level > 1e-20 { // subnormal numbers are slow
					added[e*width+side*len(ladder)+d] = float32(level)
				}
			}
		}
	}
	return rows
}

// compensators returns each rung's ∫x dt over all pairs, after the given number of events.
func (r *reader) compensators(count, pairs int) []float64 {
	compensators := make([]float64, len(r.Histories))
	for d, history := range r.Histories {
		compensators[d] = float64(count)
		for pair := range int32(pairs) {
			level, _ := history.At(pair)
			compensators[d] -= level
		}
	}
	return compensators
}

// addExcitation replaces each event's baseline by its intensity, and adds each
// column's level over that intensity to sums.
func addExcitation(rows []float32, gains, intensities, sums []float64) {
	sums = sums[:len(gains)]
	for e, intensity := range intensities {
		row := rows[e*len(gains):][:len(gains)]
		for column, gain := range gains {
			intensity += gain * float64(row[column])
		}
		intensities[e] = intensity
		inverse := 1 / intensity
		for column, level := range row {
			sums[column] += inverse * float64(level)
		}
	}
}
