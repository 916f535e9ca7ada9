package model

import (
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// smallest stands in for a probability or an intensity of 0 under a logarithm.
const smallest = 1e-300

// Every model's intensity is scale(i, j)·a + gain(block)·drive. The functions
// here say what these are, so that the likelihood is written once.

func (p *Params) scale(i, j int32) float64 {
	if p.Kind == DCHawkes {
		return p.Out[i] * p.In[j]
	}
	return 1
}

func (p *Params) gain(block int) float64 {
	if p.Kind.Excites() {
		return p.Excitation[block]
	}
	return 1
}

// rungs returns the excitation before the gain.
func (p *Params) rungs() []Rung {
	if p.Kind.Excites() {
		return []Rung{{Decay: p.Decay, Self: 1}}
	}
	return p.Ladder
}

// driver follows a stream and gives the drive at each event.
type driver struct {
	network   *events.Network
	histories []*kernel.History // by rung
	readings  kernel.Readings
	drive     []float64
}

func (d *driver) prepare(p *Params, rungs int) {
	for len(d.histories) < rungs {
		d.histories = append(d.histories, new(kernel.History))
	}
	if p.Kind == DCHawkes && !d.network.Undirected && d.readings.Opposite == nil {
		d.readings.Opposite = d.network.Opposites()
	}
}

// advance moves through one part of a window.
func (d *driver) advance(part events.Window, rungs []Rung) []float64 {
	d.drive = slices.Grow(d.drive[:0], len(part.Times))[:len(part.Times)]
	clear(d.drive)
	for r, rung := range rungs {
		d.histories[r].Advance(part, d.network.Pairs(), rung.Decay, &d.readings)
		floats.AddScaled(d.drive, rung.Self*rung.Decay, d.readings.Level)
		if d.readings.Opposite != nil {
			floats.AddScaled(d.drive, rung.Reply*rung.Decay, d.readings.Reply)
		}
	}
	return d.drive
}
