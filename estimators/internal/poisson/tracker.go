// Package poisson fits the Poisson models, for which each pair's count in each
// step says all there is. A fit to those counts is the batch fit, however the
// events came.
package poisson

import (
	"encoding/gob"
	"math"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/model"
)

// Family fits the Poisson models.
type Family struct{}

func init() { gob.RegisterName("poisson", new(Tracker)) }

// Batch implements driver.Family.
func (Family) Batch(log *events.Log, spec model.Spec, plan driver.Plan) driver.BatchModel {
	return count(log, spec, plan.Workers)
}

// Track implements driver.Family.
func (Family) Track(log *events.Log, e *model.Estimate) driver.Tracker { return count(log, e.Spec, 1) }

// Sufficient implements driver.Family.
func (Family) Sufficient() bool { return true }

// Tracker counts events. Its exported fields are its state in a checkpoint.
type Tracker struct {
	Spec   model.Spec
	Now    float64
	Counts [][]uint32 // by step, then by pair; a step grows when it has events

	network *events.Network
	layers  []search.Layer
	fit     *search.Fit
	blocks  []uint16 // by pair
}

func newTracker(network *events.Network, spec model.Spec) *Tracker {
	return &Tracker{Spec: spec, Counts: make([][]uint32, spec.Steps), network: network}
}

// Attach gives a restored tracker its network.
func (t *Tracker) Attach(network *events.Network) { t.network = network }

// Take counts the events of a window that lie in one step.
func (t *Tracker) Take(step int, part events.Window) {
	t.Now = part.End
	if len(part.Pairs) == 0 {
		return
	}
	counts := search.Widen(&t.Counts[step], t.network.Pairs())
	for _, pair := range part.Pairs {
		counts[pair]++
	}
}

// count reads a whole log.
func count(log *events.Log, spec model.Spec, workers int) *Tracker {
	// A worker needs counts of its own, which only many events are worth.
	whole, size := log.Window(), len(log.Times)
	parts := make([]*Tracker, max(1, min(workers, size/(8*spec.Steps*log.Network.Pairs()+1<<16))))
	parallel.Each(workers, len(parts), func(at int) {
		parts[at] = newTracker(log.Network, spec)
		for step, part := range spec.Parts(whole.Slice(size*at/len(parts), size*(at+1)/len(parts))) {
			parts[at].Take(step, part)
		}
	})
	for _, other := range parts[1:] {
		for step, theirs := range other.Counts {
			counts := search.Widen(&parts[0].Counts[step], len(theirs))
			for pair, events := range theirs {
				counts[pair] += events
			}
		}
	}
	return parts[0]
}

// Rewrite replaces the past of the marked nodes by what their communities in
// an estimate expect, as if they had always been there. The past of a node
// that switched would otherwise bend the rates of its new community.
func (t *Tracker) Rewrite(marked []bool, e *model.Estimate) {
	labels, net := e.Labels(), t.network
	for step, exposure := range t.Spec.Exposure(nil, 0, t.Now) {
		counts := search.Widen(&t.Counts[step], net.Pairs())
		owed := make([]float64, e.K*e.K) // rounding, carried on within each block
		for pair, i := range net.Senders {
			if j := net.Receivers[pair]; marked[i] || marked[j] {
				block := labels[i]*e.K + labels[j]
				owed[block] += e.Baseline[block*e.Steps+step] * exposure
				count := max(math.Round(owed[block]), 0)
				counts[pair], owed[block] = uint32(count), owed[block]-count
			}
		}
	}
}

// Refit brings the rates of an estimate up to date for its most probable
// labels, at a small part of the cost of a fit. A rate without events is left as it is.
func (t *Tracker) Refit(e *model.Estimate) *model.Estimate {
	labels, net, K := e.Labels(), t.network, e.K
	blocks, sizes := search.Widen(&t.blocks, net.Pairs()), make([]uint64, K*K)
	for pair, i := range net.Senders {
		k, l := labels[i], labels[net.Receivers[pair]]
		if net.Undirected {
			k, l = min(k, l), max(k, l)
		}
		blocks[pair] = uint16(k*K + l)
		sizes[k*K+l]++
	}
	for step, exposure := range t.Spec.Exposure(nil, 0, t.Now) {
		sums := make([]uint64, K*K)
		for pair, count := range t.Counts[step] {
			sums[blocks[pair]] += uint64(count)
		}
		for block, sum := range sums {
			if k, l := block/K, block%K; sum > 0 && exposure > 0 {
				if e.Block(k, l)[step] = float64(sum) / float64(sizes[block]) / exposure; net.Undirected {
					e.Block(l, k)[step] = e.Block(k, l)[step]
				}
			}
		}
	}
	return e
}

// Statistics implements driver.Model.
func (t *Tracker) Statistics() search.Statistics {
	t.layers = search.Layers(t.layers, t.Counts)
	return search.Statistics{Network: t.network, Exposure: t.Spec.Exposure(nil, 0, t.Now), Counts: t.layers}
}

// Adopt implements driver.Model.
func (t *Tracker) Adopt(fit *search.Fit) bool {
	t.fit = fit
	return false
}

// Round implements driver.Model.
func (t *Tracker) Round() float64 { return t.fit.Round() }

// Estimate implements driver.Model.
func (t *Tracker) Estimate() *model.Estimate { return t.fit.Estimate(t.Spec) }

// Criterion implements driver.BatchModel.
func (t *Tracker) Criterion() float64 { return t.fit.Evidence() }

// Again implements driver.BatchModel.
func (t *Tracker) Again(driver.Plan) driver.BatchModel { return t }
