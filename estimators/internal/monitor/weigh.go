package monitor

import (
	"github.com/netpp/netpp/estimators/internal/dc"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// weigher works out one window's evidence, from the pairs of watched nodes.
// Each event pays at once for all the excitation that it brings.
type weigher struct {
	evidence    []float64
	neighbours  []float64 // by node, side and the other end's home
	counted     int       // the pairs that are in neighbours
	rows        []float32
	intensities []float64
	credited    []int32
}

func (v *weigher) weigh(net *events.Network, e *model.Estimate, homes []int, reader *dc.Reader, w events.Window) []float64 {
	v.evidence = v.evidence[:0]
	search.Widen(&v.evidence, net.Nodes*e.K)
	ladder := e.Ladder
	if e.Kind.Excites() {
		ladder = []model.Rung{{Decay: e.Decay, Self: 1}}
	}
	for step, part := range e.Parts(w) {
		v.rows = reader.Read(v.rows[:0], net, ladder, e.Kind == model.DCHawkes && !net.Undirected, part)
		v.addEvents(net, e, homes, ladder, step, part)
	}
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

func (v *weigher) addEvents(net *events.Network, e *model.Estimate, homes []int, ladder []model.Rung, step int, part events.Window) {
	K, width := e.K, len(v.rows)/max(len(part.Pairs), 1)
	v.intensities, v.credited = v.intensities[:0], v.credited[:0]
	for at, pair := range part.Pairs {
		i, j := net.Senders[pair], net.Receivers[pair]
		if homes[i] < 0 || homes[j] < 0 {
			continue
		}
		scale, drive := 1.0, 0.0
		if e.Kind == model.DCHawkes {
			scale = e.Out[i] * e.In[j]
		}
		for column, level := range v.rows[at*width:][:width] {
			rung := ladder[column%len(ladder)]
			drive += [2]float64{rung.Self, rung.Reply}[column/len(ladder)] * rung.Decay * float64(level)
		}
		for side, node := range [2]int32{i, j} {
			for k := range K {
				block, gain := [2]int{k*K + homes[j], homes[i]*K + k}[side], 1.0
				if e.Excitation != nil {
					gain = e.Excitation[block]
					v.evidence[int(node)*K+k] -= gain
				}
				v.intensities = append(v.intensities, scale*e.Baseline[block*e.Steps+step]+gain*drive)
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
	if e.Kind == model.DCHawkes {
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
