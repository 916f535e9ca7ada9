package hawkes

import (
	"math"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// masses returns, by community, the nodes that can send and those that can receive.
func masses(net *events.Network, e *model.Estimate) (effects, mass [2][]float64) {
	effects[0], effects[1] = search.Effects(net)
	for side := range mass {
		mass[side] = make([]float64, e.K)
		for i, effect := range effects[side] {
			floats.AddScaled(mass[side], effect, e.Membership[i*e.K:][:e.K])
		}
	}
	return effects, mass
}

func expectedByBlock(p *model.Params, exposure []float64) []float64 {
	expected := make([]float64, p.K*p.K)
	for block := range expected {
		expected[block] = floats.Dot(p.Baseline[block*p.Steps:][:p.Steps], exposure)
	}
	return expected
}

// addUnseen completes the likelihood of the pairs with events, whose integrals
// come by block, perhaps in several runs. See search.LogUnseen.
func (q *quadratic) addUnseen(net *events.Network, e *model.Estimate, integrals []integral, exposure []float64) {
	K := e.K
	_, mass := masses(net, e)
	q.unseen = make([]float64, K*K)
	for block := range q.unseen {
		q.unseen[block] = mass[0][block/K] * mass[1][block%K]
	}
	for i := 0; i < net.Nodes && !net.Bipartite; i++ {
		for block, weight := range e.Blocks(i, i) {
			q.unseen[block] -= weight
		}
	}
	for block := 0; block < K*K && net.Undirected; block++ {
		q.unseen[block] *= float64(1+min(max(block%K-block/K, -1), 1)) / 2
	}
	for at, in := range integrals {
		q.seen, q.unseen[at%(K*K)] = q.seen+in.Size, q.unseen[at%(K*K)]-in.Size
	}
	for block, mean := range expectedByBlock(&e.Params, exposure) {
		q.unseen[block] = max(q.unseen[block], 0)
		for h, time := range exposure {
			q.Cells[block*e.Steps+h].A -= q.unseen[block] * search.Silent(e.Density, mean) * time
		}
	}
	q.Value += q.densityTerm(&e.Params, exposure)
}

func (q *quadratic) densityTerm(p *model.Params, exposure []float64) float64 {
	total := q.seen * math.Log(p.Density)
	for block, mean := range expectedByBlock(p, exposure) {
		total += q.unseen[block] * search.LogUnseen(p.Density, mean)
	}
	return total
}

// fitDensity moves a completed model's ρ to its best, and the quadratic with it.
func (q *quadratic) fitDensity(e *model.Estimate, exposure []float64) {
	if e.Density == 0 {
		return
	}
	expected, old := expectedByBlock(&e.Params, exposure), e.Density
	q.Value -= q.densityTerm(&e.Params, exposure)
	e.Density = search.Density(q.seen, q.unseen, expected)
	q.Value += q.densityTerm(&e.Params, exposure)
	for at := range q.Cells {
		block := at / e.Steps
		q.Cells[at].A -= q.unseen[block] * (search.Silent(e.Density, expected[block]) - search.Silent(old, expected[block])) * exposure[at%e.Steps]
	}
}

// addUnseen adds the evidence of a node's pairs without events, given those that plain counts.
func (j *nodeEvidence) addUnseen(i int32) {
	e := j.estimate
	K := e.K
	for at := range 2 * K {
		side, l := at/K, at%K
		pairs := j.effects[side][i] * (j.mass[1-side][l] - j.effects[1-side][i]*j.row(i)[l])
		if j.network.Undirected {
			pairs /= 2
		}
		pairs -= j.plain[at*(2+e.Steps)]
		for k := range K {
			j.scores[k] += pairs * j.logUnseen[[2]int{k*K + l, l*K + k}[side]]
		}
	}
}
