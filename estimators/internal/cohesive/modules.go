package cohesive

import "math/rand/v2"

// Modules returns each node's group in a partition of high modularity,
//
//	Σ over the pairs within groups of w_ij − resolution·E w_ij
//
// by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008), with
// the queue of Traag, Waltman and van Eck (2019), and with nodes moved again
// on the way back down. gonum's Modularize holds its graph in maps, and has no
// null model for two sides.
func (g *Graph) Modules(resolution float64, rng *rand.Rand) []int {
	groups := make([]int, g.nodes())
	for i := range groups {
		groups[i] = i
	}
	g.moveNodes(groups, resolution, rng)
	if count := compact(groups); count < g.nodes() {
		coarse := g.aggregate(groups, count).Modules(resolution, rng)
		for i, group := range groups {
			groups[i] = coarse[group]
		}
		g.moveNodes(groups, resolution, rng)
		compact(groups)
	}
	return groups
}

// moveNodes moves each node to the neighbouring group that gains most, until none gains.
func (g *Graph) moveNodes(groups []int, resolution float64, rng *rand.Rand) {
	volumes, sums := make([][2]float64, g.nodes()), newSums(g.nodes())
	shift := func(i int, sign float64) {
		volumes[groups[i]][0] += sign * g.degrees[i][0]
		volumes[groups[i]][1] += sign * g.degrees[i][1]
	}
	for i := range groups {
		shift(i, 1)
	}
	idle := make([]bool, g.nodes())
	for queue := rng.Perm(g.nodes()); len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		idle[i] = true
		shift(i, -1)
		g.byGroup(i, groups, sums)
		gain := func(group int) float64 {
			expected := g.degrees[i][0]*volumes[group][1] + g.degrees[i][1]*volumes[group][0]
			return float64(sums.values[group]) - resolution*expected/g.total
		}
		// The margin keeps rounding from moving a node back and forth.
		own, highest := groups[i], gain(groups[i])+1e-5*(g.degrees[i][0]+g.degrees[i][1])
		for _, group := range sums.keys {
			if value := gain(int(group)); value > highest {
				groups[i], highest = int(group), value
			}
		}
		sums.reset()
		shift(i, 1)
		if groups[i] == own {
			continue
		}
		for _, j := range g.far[g.first[i]:g.first[i+1]] {
			if idle[j] && groups[j] != groups[i] {
				idle[j], queue = false, append(queue, int(j))
			}
		}
	}
}

// aggregate returns the graph whose nodes are the groups, without the weights within them.
func (g *Graph) aggregate(groups []int, count int) *Graph {
	coarse := &Graph{first: make([]int32, 1, count+1), degrees: make([][2]float64, count), total: g.total}
	members, sums := make([][]int, count), newSums(count)
	for i, group := range groups {
		members[group] = append(members[group], i)
	}
	for group, nodes := range members {
		for _, i := range nodes {
			g.byGroup(i, groups, sums)
			coarse.degrees[group][0] += g.degrees[i][0]
			coarse.degrees[group][1] += g.degrees[i][1]
		}
		for _, other := range sums.keys {
			if int(other) != group {
				coarse.far, coarse.weights = append(coarse.far, other), append(coarse.weights, sums.values[other])
			}
		}
		sums.reset()
		coarse.first = append(coarse.first, int32(len(coarse.far)))
	}
	return coarse
}
