package model

import (
	"math"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// forecastStretches is how many stretches the mean equations of the nodes are solved in.
// They lengthen from the start, where bursts die away. The error is about a part in a thousand.
const forecastStretches = 32

// nodeForecast solves the mean equations of a NodeExcitation. Summed over partners,
// they are closed in the events that each node sends and receives. Within a stretch those are
// taken to come evenly, which keeps every event's number of offspring exact, however fast the decays.
// An undirected event counts in both directions.
type nodeForecast struct {
	*partners
	params *Params
	labels []int
	// The results: x and y of a [Forecast] by direction, node and role, and z by direction.
	byNode    [2][][2]float64
	byNetwork [2]float64

	levels        [][2]float64 // by node and rung, then by role
	networkLevels []float64
	nodes         []nodeSolution
}

// nodeSolution gives a node's counts in a stretch, by role, and its offspring for each unit of choice.
// Both are affine in three values: how much its community is chosen in each role, and z.
type nodeSolution struct{ counts, offspring [2][4]float64 }

// stretch holds by rung the share of their offspring that is born in it, for the
// events before it and for those within it. Exposure is its time in each step.
type stretch struct{ earlier, within, exposure []float64 }

func newNodeForecast(network *events.Network, e *Estimate) *nodeForecast {
	n, D := network.Nodes, len(e.Ladder)
	return &nodeForecast{
		partners: newPartners(network, &e.Params, e.Membership), params: &e.Params, labels: e.Labels()[:n],
		byNode: [2][][2]float64{make([][2]float64, n), make([][2]float64, n)},
		levels: make([][2]float64, n*D), networkLevels: make([]float64, D), nodes: make([]nodeSolution, n),
	}
}

func (f *nodeForecast) solve(network *events.Network, levels [][]float64, t period) {
	ladder := f.params.Ladder
	for r, byPair := range levels {
		for pair, level := range byPair {
			ends := [2]int{int(network.Senders[pair]), int(network.Receivers[pair])}
			for direction := range int(f.directions) {
				f.levels[ends[direction]*len(ladder)+r][sending] += level
				f.levels[ends[1-direction]*len(ladder)+r][receiving] += level
				f.networkLevels[r] += level
			}
		}
	}
	edges := []float64{t.known}
	for _, ends := range [][2]float64{{t.known, t.from}, {t.from, t.until}} {
		for m := 1.0; m <= forecastStretches; m++ {
			if edge := ends[0] + (ends[1]-ends[0])*m*m/(forecastStretches*forecastStretches); edge > edges[len(edges)-1] {
				edges = append(edges, edge)
			}
		}
	}
	a, perEvent := newAdjoint(ladder, 1), make([][2]float64, len(edges)-1)
	for m := len(perEvent) - 1; m >= 0; m-- {
		if edges[m] < t.from {
			a.stopCounting()
		}
		span := edges[m+1] - edges[m]
		counts := a.back(span)
		perEvent[m] = [2]float64{counts[along] / span, counts[against] / span}
	}
	for m, counts := range perEvent {
		s := stretch{exposure: f.params.Exposure(nil, edges[m], edges[m+1])}
		for _, rung := range ladder {
			clock := rung.Decay * (edges[m+1] - edges[m])
			s.earlier, s.within = append(s.earlier, -math.Expm1(-clock)), append(s.within, 1+math.Expm1(-clock)/clock)
		}
		f.advance(s, counts)
	}
}

// solveLongRun takes one unit of time in which all offspring are born.
func (f *nodeForecast) solveLongRun() {
	D := len(f.params.Ladder)
	s := stretch{make([]float64, D), make([]float64, D), make([]float64, f.params.Steps)}
	floats.AddConst(1, s.within)
	floats.AddConst(1/float64(f.params.Steps), s.exposure)
	f.advance(s, clusterSizes(f.params.Ladder, 1))
}

// advance solves one stretch. perEvent is, by direction, what an event in it adds to the forecast through its pair alone.
func (f *nodeForecast) advance(s stretch, perEvent [2]float64) {
	ladder := f.params.Ladder
	f.solveNodes(s)
	inputs, total := f.solveCommunities(s), 0.0
	for i, k := range f.labels {
		node, levels := &f.nodes[i], f.levels[i*len(ladder):][:len(ladder)]
		for role := range 2 {
			count, offspring := factors(node.counts[role]).dot(inputs[k]), factors(node.offspring[role]).dot(inputs[k])
			for r := range levels {
				levels[r][role] = levels[r][role]*(1-s.earlier[r]) + count*(1-s.within[r])
			}
			f.byNode[along][i][role] += perEvent[along] * offspring
			f.byNode[against][i][role] += perEvent[against] * offspring
			total += count / 2
		}
	}
	for r, level := range f.networkLevels {
		f.networkLevels[r] = level*(1-s.earlier[r]) + total*(1-s.within[r])
	}
	floats.AddScaled(f.byNetwork[:], inputs[0][3], perEvent[:])
}

// solveNodes solves each node's two equations, given what the other nodes do. For the events that it sends,
//
//	count = on its pairs + on pairs that it chooses + Out[i]·(baseline + the other nodes' choices + the network's)
func (f *nodeForecast) solveNodes(s stretch) {
	ladder, K := f.params.Ladder, f.K
	// Weights by role and then by the role in the earlier event: on chosen pairs, and on the same or the opposite pair.
	chosen, paired := make([][2][2]float64, len(ladder)), make([][2][2]float64, len(ladder))
	var chosenWithin, pairedWithin [2][2]float64
	for r, rung := range ladder {
		chosen[r], paired[r] = rung.nodeWeights(), [2][2]float64{{rung.Self, rung.Reply}, {rung.Reply, rung.Self}}
		for role := range 2 {
			floats.AddScaled(chosenWithin[role][:], s.within[r], chosen[r][role][:])
			floats.AddScaled(pairedWithin[role][:], s.within[r], paired[r][role][:])
			floats.Scale(s.earlier[r], chosen[r][role][:])
			floats.Scale(s.earlier[r], paired[r][role][:])
		}
	}
	baselines := *f.partners
	baselines.affinities = make([]float64, K*K)
	for block := range baselines.affinities {
		baselines.affinities[block] = floats.Dot(f.params.Block(block/K, block%K), s.exposure)
	}
	immigrants := [2][]float64{baselines.overOthers(sending, f.effects[receiving]), baselines.overOthers(receiving, f.effects[sending])}
	for i, k := range f.labels {
		var byChoice, byPairs, perChoice [2]float64
		for r, level := range f.levels[i*len(ladder):][:len(ladder)] {
			for role := range 2 {
				byChoice[role] += chosen[r][role][0]*level[0] + chosen[r][role][1]*level[1]
				byPairs[role] += paired[r][role][0]*level[0] + paired[r][role][1]*level[1]
			}
		}
		for role := range 2 {
			perChoice[role] = 1 / f.choices[role][i*K+k]
		}
		var matrix [2][2]float64
		var sides [2][4]float64
		for role := range 2 {
			effect := f.effects[role][i]
			own := effect * f.affinities[k*K+k] * perChoice[1-role] // a node does not choose itself
			for earlier := range 2 {
				matrix[role][earlier] = own*chosenWithin[1-role][earlier] - chosenWithin[role][earlier] - pairedWithin[role][earlier]
			}
			matrix[role][role]++
			sides[role][0] = byPairs[role] + byChoice[role] + effect*immigrants[role][i*K+k] - own*byChoice[1-role]
			sides[role][1+role], sides[role][3] = effect, effect*f.choices[role][i*K+k]
		}
		node, inverse := &f.nodes[i], 1/(matrix[0][0]*matrix[1][1]-matrix[0][1]*matrix[1][0])
		for input := range 4 {
			sent := (matrix[1][1]*sides[0][input] - matrix[0][1]*sides[1][input]) * inverse
			received := (matrix[0][0]*sides[1][input] - matrix[1][0]*sides[0][input]) * inverse
			node.counts[sending][input], node.counts[receiving][input] = sent, received
			for role, weights := range chosenWithin {
				node.offspring[role][input] = (weights[sending]*sent + weights[receiving]*received) * perChoice[role]
			}
		}
		for role := range 2 {
			node.offspring[role][0] += byChoice[role] * perChoice[role]
		}
	}
}

// solveCommunities finds the values that the nodes share: each community's summed
// offspring in each role, and z. It returns the inputs of a [nodeSolution], by community.
func (f *nodeForecast) solveCommunities(s stretch) []factors {
	K := f.K
	sums := make([]nodeSolution, K)
	for i, k := range f.labels {
		for input := range 4 {
			sums[k].counts[sending][input] += f.nodes[i].counts[sending][input]
			sums[k].offspring[sending][input] += f.nodes[i].offspring[sending][input]
			sums[k].offspring[receiving][input] += f.nodes[i].offspring[receiving][input]
		}
	}
	z := 2 * K // the last unknown; the others are at role·K + k
	system, sides := mat.NewDense(z+1, z+1, nil), make([]float64, z+1)
	// add puts scale times an affine function of community k's inputs on the right of an equation.
	add := func(equation, k int, scale float64, affine [4]float64) {
		row := system.RawRowView(equation)
		sides[equation] += scale * affine[0]
		row[z] -= scale * affine[3]
		for role := range 2 {
			for l := range K {
				row[(1-role)*K+l] -= scale * affine[1+role] * f.affinity(role, k, l)
			}
		}
	}
	within := 0.0
	for r, rung := range f.params.Ladder {
		sides[z] += rung.Network * s.earlier[r] * f.networkLevels[r] / f.total
		within += rung.Network * s.within[r] / f.total
	}
	for k, sum := range sums {
		add(k, k, 1, sum.offspring[sending])
		add(K+k, k, 1, sum.offspring[receiving])
		add(z, k, within, sum.counts[sending])
	}
	for at := range z + 1 {
		system.Set(at, at, system.At(at, at)+1)
	}
	// Weights that sum to less than 1 keep the system regular. A complaint about its condition concerns only the unknowns' scales.
	solution := mat.NewVecDense(z+1, nil)
	_ = solution.SolveVec(system, mat.NewVecDense(z+1, sides))
	inputs := make([]factors, K)
	for k := range inputs {
		inputs[k][0], inputs[k][3] = 1, solution.AtVec(z)
		for role := range 2 {
			for l := range K {
				inputs[k][1+role] += f.affinity(role, k, l) * solution.AtVec((1-role)*K+l)
			}
		}
	}
	return inputs
}
