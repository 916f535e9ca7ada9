package monitor

import (
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// weigher works out one window's evidence, from the pairs of watched nodes.
// The integral of an event's excitation is counted in full in the event's own window.
type weigher struct {
	evidence    []float64
	neighbours  []float64 // by node, side and the other end's home
	counted     int       // the pairs that are in neighbours
	intensities []float64
	credited    []int32
}

func (v *weigher) weigh(net *events.Network, e *model.Estimate, homes []int, intensity *model.Intensity, w events.Window) []float64 {
	v.evidence = v.evidence[:0]
	search.Widen(&v.evidence, net.Nodes*e.K)
	intensity.Assume(net, e)
	for step, part := range e.Parts(w) {
		intensity.Advance(net, &e.Params, step, part)
		v.addEvents(net, e, homes, intensity, part)
	}
	intensity.SubtractChoices(v.evidence)
	v.countNeighbours(net, e, homes)
	exposure, K := e.Exposure(nil, w.Start, w.End), e.K
	for block := range K * K {
		k, l := block/K, block%K
		expected := floats.Dot(e.Block(k, l), exposure)
		for i := range net.Nodes {
			v.evidence[i*K+k] -= expected * v.neighbours[2*i*K+l]
			v.evidence[i*K+l] -= expected * v.neighbours[(2*i+1)*K+k]
		}
	}
	return v.evidence
}

func (v *weigher) addEvents(net *events.Network, e *model.Estimate, homes []int, intensity *model.Intensity, part events.Window) {
	K := e.K
	v.intensities, v.credited = v.intensities[:0], v.credited[:0]
	for at, pair := range part.Pairs {
		i, j := net.Senders[pair], net.Receivers[pair]
		if homes[i] < 0 || homes[j] < 0 {
			continue
		}
		for side, node := range [2]int32{i, j} {
			for k := range K {
				block := [2]int{k*K + homes[j], homes[i]*K + k}[side]
				if e.Excitation != nil {
					v.evidence[int(node)*K+k] -= e.Excitation[block]
				}
				v.intensities = append(v.intensities, intensity.At(at, block))
			}
			v.credited = append(v.credited, node)
		}
	}
	kernel.Log(v.intensities)
	for at, node := range v.credited {
		for k, value := range v.intensities[at*K:][:K] {
			v.evidence[int(node)*K+k] += value
		}
	}
}

func (v *weigher) countNeighbours(net *events.Network, e *model.Estimate, homes []int) {
	K := e.K
	if v.counted == 0 {
		v.neighbours = v.neighbours[:0]
	}
	search.Widen(&v.neighbours, 2*net.Nodes*K)
	if e.Kind.Parts().AllPairs {
		v.countAllPairs(net, e, homes)
		return
	}
	for ; v.counted < net.Pairs(); v.counted++ {
		if i, j := int(net.Senders[v.counted]), int(net.Receivers[v.counted]); homes[i] >= 0 && homes[j] >= 0 {
			v.neighbours[2*i*K+homes[j]]++
			v.neighbours[(2*j+1)*K+homes[i]]++
		}
	}
}

func (v *weigher) countAllPairs(net *events.Network, e *model.Estimate, homes []int) {
	effects := [2][]float64{e.Out, e.In}
	for side, own := range effects {
		if side == 1 && net.Undirected {
			return
		}
		other, mass := effects[1-side], make([]float64, e.K)
		for j, home := range homes {
			if home >= 0 {
				mass[home] += other[j]
			}
		}
		for i, home := range homes {
			if sums := v.neighbours[(2*i+side)*e.K:][:e.K]; home >= 0 {
				floats.ScaleTo(sums, own[i], mass)
				sums[home] -= own[i] * other[i]
			}
		}
	}
}
