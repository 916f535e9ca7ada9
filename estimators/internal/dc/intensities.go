package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	// tileSize vectors of events are worked through together, and summed in single precision.
	tileSize = 64
	// pieceSize tiles are one piece of parallel work.
	pieceSize = 16
)

// intensities evaluates λ at some events, and shares each among the terms of λ.
//
// Events of one pair and step form a cell, and have the same rates. With drive the
// sum of a source's levels times weight × decay, an event has
//
//	λ = baseline + drive[fromPair] + Σ chance[source]·drive[source]
//
// All is in single precision, and counted in a unit of time that keeps it in range.
type intensities struct {
	*features
	workers int
	unit    float64
	cells   []int32 // by event, and padded to whole vectors
	// rates is by source and cell. The pair has no chance, so its place holds the baseline.
	rates    [sources][]float32
	drives   [sources][]lanes
	gains    []float64 // for which the drives hold
	inverses []lanes   // 1/λ, and 0 in the padding
}

// timeUnit is the time scale of the slowest decay.
func timeUnit(ladder []model.Rung) float64 { return 1 / ladder[len(ladder)-1].Decay }

// eachTile calls work for each run of vectors, with sums to add to, and returns their total.
// The result does not depend on the number of workers.
func (v *intensities) eachTile(size int, work func(lo, hi int, sums []float64)) []float64 {
	count := vectors(v.events)
	sums := make([][]float64, (count+tileSize*pieceSize-1)/(tileSize*pieceSize))
	parallel.Each(v.workers, len(sums), func(piece int) {
		sums[piece] = make([]float64, size, size+8) // the rest keeps workers off one cache line
		for lo := piece * pieceSize * tileSize; lo < min((piece+1)*pieceSize*tileSize, count); lo += tileSize {
			work(lo, min(lo+tileSize, count), sums[piece])
		}
	})
	total := make([]float64, size)
	for _, part := range sums {
		floats.Add(total, part)
	}
	return total
}

// cellsOf returns the cells of one vector of events.
func (v *intensities) cellsOf(vector int) *[laneCount]int32 {
	return (*[laneCount]int32)(v.cells[vector*laneCount:])
}

// excite works out the drives from weight × decay, by column.
func (v *intensities) excite(gains []float64) {
	if slices.Equal(gains, v.gains) {
		return
	}
	v.gains = gains
	scaled := make([]float32, len(gains))
	for column, gain := range gains {
		scaled[column] = float32(gain * v.unit)
	}
	for source := range v.sources {
		v.drives[source] = scratch.Reuse(v.drives[source], vectors(v.events))
	}
	v.eachTile(0, func(lo, hi int, _ []float64) {
		for source, m := range v.sources {
			combine(v.drives[source][lo:hi], m.levels[lo*m.width:], scaled[m.first:][:m.width])
		}
	})
}

// evaluate works out the intensities, with the baseline times a factor, and returns Σ log λ.
func (v *intensities) evaluate(scale float64) float64 {
	v.inverses = scratch.Reuse(v.inverses, vectors(v.events))
	factor, baselines := float32(scale), v.rates[fromPair]
	return v.eachTile(1, func(lo, hi int, sums []float64) {
		var products [tileSize]float64
		for at := lo; at < hi; at++ {
			cells, intensity, product := v.cellsOf(at), v.drives[fromPair][at], 1.0
			for source := fromSender; source < len(v.sources); source++ {
				chances, drives := v.rates[source], &v.drives[source][at]
				for lane, cell := range cells {
					intensity[lane] += chances[cell] * drives[lane]
				}
			}
			inverses, used := &v.inverses[at], min(laneCount, v.events-at*laneCount)
			for lane, cell := range cells[:used] {
				total := intensity[lane] + factor*baselines[cell]
				inverses[lane], product = 1/total, product*float64(total)
			}
			clear(inverses[used:])
			products[at-lo] = product
		}
		kernel.Log(products[:hi-lo])
		sums[0] += floats.Sum(products[:hi-lo])
	})[0] - float64(v.events)*math.Log(v.unit)
}

// perLevel returns, for one vector of events, the share of λ that a unit of drive from a source has.
func (v *intensities) perLevel(source, vector int) lanes {
	weights := v.inverses[vector]
	if source != fromPair {
		for lane, cell := range v.cellsOf(vector) {
			weights[lane] *= v.rates[source][cell]
		}
	}
	return weights
}

// expectedOffspring returns the events that each column is expected to have caused, Σ term/λ.
func (v *intensities) expectedOffspring(gains []float64) []float64 {
	counts := v.eachTile(len(gains), func(lo, hi int, sums []float64) {
		var buffer [tileSize]lanes
		for source, m := range v.sources {
			weights := v.inverses[lo:hi]
			if source != fromPair {
				weights = buffer[:hi-lo]
				for at := range weights {
					weights[at] = v.perLevel(source, lo+at)
				}
			}
			var parts [2 * maxRungs]lanes
			correlate(parts[:m.width], m.levels[lo*m.width:], weights)
			for column := range m.width {
				sums[m.first+column] += sumOf(&parts[column])
			}
		}
	})
	floats.Mul(counts, gains)
	floats.Scale(v.unit, counts)
	return counts
}

// responsibilities sums term/λ over the events of each cell, in dst's memory. It is by
// source, and has the baseline, times the factor of the last evaluation, in the place of the pair.
func (v *intensities) responsibilities(dst [][]float64, scale float64) [][]float64 {
	dst = slices.Grow(dst[:0], sources)[:len(v.sources)]
	for source := range dst {
		sums := scratch.Reuse(dst[source], len(v.rates[source]))
		clear(sums)
		for at := range v.inverses {
			cells, inverses := v.cellsOf(at), &v.inverses[at]
			if source == fromPair {
				for lane, cell := range cells {
					sums[cell] += scale * float64(inverses[lane])
				}
				continue
			}
			for lane, drive := range &v.drives[source][at] {
				sums[cells[lane]] += float64(inverses[lane] * drive)
			}
		}
		for cell, rate := range v.rates[source] {
			sums[cell] *= float64(rate)
		}
		dst[source] = sums
	}
	return dst
}
