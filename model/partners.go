package model

import (
	"slices"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// leastAffinity, as a share of the largest, leaves every node some partner to choose.
const leastAffinity = 1e-9

// Affinities returns ā, each block's baseline averaged over the steps. With a
// NodeExcitation, partners are chosen in proportion to Out[i]·In[j]·ā[block].
func (p *Params) Affinities() []float64 {
	means := make([]float64, p.K*p.K)
	for block := range means {
		means[block] = floats.Sum(p.Block(block/p.K, block%p.K)) / float64(p.Steps)
	}
	least := leastAffinity * slices.Max(means)
	if least == 0 {
		least = 1
	}
	for block, mean := range means {
		means[block] = max(mean, least)
	}
	return means
}

// effects returns each node's factor on the baseline, by role. It is 1 in a model
// without node effects, and 0 in the role that a node of a two-sided network cannot have.
func (p *Params) effects(network *events.Network) [2][]float64 {
	effects := [2][]float64{p.Out, p.In}
	for role := range effects {
		if !p.Kind.Parts().NodeEffects {
			effects[role] = slices.Repeat([]float64{1}, network.Nodes)
		}
		if network.Bipartite {
			effects[role] = slices.Clone(effects[role])
			for i, receives := range network.Receiving {
				if receives != (role == receiving) {
					effects[role][i] = 0
				}
			}
		}
	}
	return effects
}

// partners gives the probabilities with which excited nodes choose their partners.
type partners struct {
	K          int
	membership []float64
	effects    [2][]float64
	affinities []float64
	// choices is by a node's role, and then at i·K + k. For a sender it is
	// Σ_j In[j]·ā[k][l] over the other nodes, and for a receiver Σ_j Out[j]·ā[l][k].
	choices [2][]float64
	// total is Σ Out[i]·In[j]·ā over the ordered pairs, of which each event takes up directions.
	total, directions float64
}

func newPartners(network *events.Network, p *Params, membership []float64) *partners {
	c := &partners{K: p.K, membership: membership[:network.Nodes*p.K], effects: p.effects(network), affinities: p.Affinities(), directions: 1}
	for role := range c.choices {
		c.choices[role] = c.overOthers(role, c.effects[1-role])
	}
	for at, weight := range c.membership {
		c.total += weight * c.effects[sending][at/c.K] * c.choices[sending][at]
	}
	if network.Undirected {
		c.directions = 2
	}
	return c
}

// affinity returns ā between a node in community k that has the given role, and a partner in l.
func (c *partners) affinity(role, k, l int) float64 {
	if role == receiving {
		k, l = l, k
	}
	return c.affinities[k*c.K+l]
}

// overOthers returns, at i·K + k, the sum over nodes j ≠ i of Σ_l τ_jl·values[j]·affinity(role, k, l).
func (c *partners) overOthers(role int, values []float64) []float64 {
	K, byCommunity := c.K, make([]float64, c.K)
	for at, weight := range c.membership {
		byCommunity[at%K] += weight * values[at/K]
	}
	all := make([]float64, K)
	for block := range K * K {
		all[block/K] += c.affinity(role, block/K, block%K) * byCommunity[block%K]
	}
	sums := slices.Repeat(all, len(c.membership)/K)
	for at, weight := range c.membership {
		for k := 0; k < K && weight > 0; k++ {
			sum := &sums[at-at%K+k]
			*sum = max(*sum-weight*values[at/K]*c.affinity(role, k, at%K), smallest)
		}
	}
	return sums
}

// chances returns the probability of the pair from i to j, if it is in the given
// block: as the choice of i, as the choice of j, and among all pairs.
func (c *partners) chances(i, j, block int) [sources]float64 {
	out, in, affinity := c.effects[sending][i], c.effects[receiving][j], c.affinities[block]
	return [sources]float64{
		in * affinity / c.choices[sending][i*c.K+block/c.K],
		out * affinity / c.choices[receiving][j*c.K+block%c.K],
		out * in * affinity * c.directions / c.total,
	}
}

// meanChances averages the chances over the pair's blocks.
func (c *partners) meanChances(i, j int) (mean [sources]float64) {
	for block, weight := range blocks(c.membership, c.K, i, j) {
		for source, chance := range c.chances(i, j, block) {
			mean[source] += weight * chance
		}
	}
	return mean
}
