package dc

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// choices fits the effects and the rates of a model with a NodeExcitation.
//
// With μ_ij = Out[i]·In[j]·ā, an excited sender chooses j with probability μ_ij/Σ_j μ_ij,
// and likewise a receiver and the network. The shares of [blocks] then include those
// chosen events, and it finds the communities from them. Its own effects and rates do not serve,
// since a node's choices say nothing of how often it is chosen.
//
// The M step bounds each −n·log Σμ by its tangent at the last totals (Hunter 2004). That
// leaves a Poisson model in which a pair has the exposure T + n_i/Σ_j μ_ij + n_j/Σ_i μ_ij + n/Σμ.
// The exported fields are its state in a checkpoint. All that is by role has the senders first.
type choices struct {
	Out, In, Baseline []float64
	// Totals holds Σμ over each node's pairs, by role, and Total over all ordered pairs.
	Totals [2][]float64
	Total  float64
	// The expected events on chosen pairs: by role and the node that chose, and those that the network chose.
	ByNode    [2][]float64
	ByNetwork float64
	// Immigrants holds the baseline's own shares by step and pair, if there are several steps.
	Immigrants [][]float64
}

// newChoices starts from an estimate's values, if it has any. It returns nil for a model without a NodeExcitation.
func newChoices(net *events.Network, e *model.Estimate) *choices {
	if !e.Kind.Parts().NodeExcitation {
		return nil
	}
	c := &choices{Out: slices.Clone(e.Out), In: slices.Clone(e.In), Baseline: slices.Clone(e.Baseline)}
	if e.Steps > 1 {
		c.Immigrants = make([][]float64, e.Steps)
	}
	c.welcome(net, e)
	return c
}

// estimate returns the estimate of [blocks] with the model's own effects and rates.
func (c *choices) estimate(e *model.Estimate) *model.Estimate {
	if c == nil {
		return e
	}
	own := *e
	own.Out, own.In, own.Baseline = c.Out, c.In, c.Baseline
	return &own
}

// welcome gives each new node an effect of 1 in the roles that it can have.
func (c *choices) welcome(net *events.Network, e *model.Estimate) {
	if c == nil || len(c.ByNode[0]) == net.Nodes {
		return
	}
	for role, effects := range []*[]float64{&c.Out, &c.In} {
		for i := len(*effects); i < net.Nodes; i++ {
			if *effects = append(*effects, 1); net.Bipartite && net.Receiving[i] != (role == 1) {
				(*effects)[i] = 0
			}
		}
		c.ByNode[role] = append(c.ByNode[role], make([]float64, net.Nodes-len(c.ByNode[role]))...)
	}
	if c.Baseline != nil {
		c.sumTotals(e)
	}
}

func (c *choices) sumTotals(e *model.Estimate) {
	e = c.estimate(e)
	affinities := e.Affinities()
	c.Totals = [2][]float64{overPartners(e, 0, affinities, c.In), overPartners(e, 1, affinities, c.Out)}
	floats.Mul(c.Totals[0], c.Out)
	floats.Mul(c.Totals[1], c.In)
	c.Total = floats.Sum(c.Totals[0])
}

// forget clears the expected events.
func (c *choices) forget() {
	if c == nil {
		return
	}
	c.ByNetwork = 0
	for _, values := range slices.Concat(c.ByNode[:], c.Immigrants) {
		clear(values)
	}
}

// scale multiplies the baseline by a factor, which changes no choice.
func (c *choices) scale(factor float64) {
	c.Total *= factor
	for _, values := range [][]float64{c.Baseline, c.Totals[0], c.Totals[1]} {
		floats.Scale(factor, values)
	}
}

// adopt scales the effects to mean 1 in each of some new communities. The next M step fits their rates.
func (c *choices) adopt(e *model.Estimate) {
	if c == nil {
		return
	}
	normalize(e, c.Out)
	normalize(e, c.In)
}

// signs returns 1 for each value above 0.
func signs(values []float64) []float64 {
	ones := make([]float64, len(values))
	for at, value := range values {
		if value > 0 {
			ones[at] = 1
		}
	}
	return ones
}

// mStep raises the posterior in the rates and then in the effects, for the memberships of b. It returns
// the integral of the baseline, and the other terms of the log-posterior that concern no single event.
func (c *choices) mStep(b *blocks) (integral, value float64) {
	net, e := b.network, b.Current
	exposure := e.Exposure(nil, 0, b.Now)
	mean := c.fitRates(b, exposure)
	integrals := make([]float64, e.K*e.K)
	for block := range integrals {
		integrals[block] = floats.Dot(c.Baseline[block*e.Steps:][:e.Steps], exposure)
	}
	c.fitEffects(b, 0, integrals)
	c.fitEffects(b, 1, integrals)
	c.sumTotals(e)
	logGamma := func(x float64) float64 { return math.Log(x) - x + 1 }
	for _, effect := range slices.Concat(c.Out, c.In) {
		if effect > 0 {
			value += shrinkage * logGamma(effect)
		}
	}
	for _, rate := range c.Baseline {
		value += blockPrior / float64(e.Steps) * logGamma(rate/mean)
	}
	return floats.Dot(integrals, overPairs(e, c.Out, c.In)) / directions(net), value/directions(net) + e.LabelTerm()
}

// chosenPerRate returns effect·n/Σμ for each node in a role, where n counts the events that it chose.
func (c *choices) chosenPerRate(net *events.Network, role int) []float64 {
	values := slices.Clone(c.ByNode[role])
	if net.Undirected {
		floats.Add(values, c.ByNode[1-role])
	}
	for i, count := range values {
		if count > 0 {
			values[i] *= [2][]float64{c.Out, c.In}[role][i] / c.Totals[role][i]
		}
	}
	return values
}

// networkExposure returns n/Σμ for the events that the network chose.
func (c *choices) networkExposure(net *events.Network) float64 {
	if c.ByNetwork == 0 {
		return 0
	}
	return c.ByNetwork * directions(net) / c.Total
}

// fitRates sets each block's mean rate ā to its shares over its exposure, and spreads that over the
// steps as the immigrants are spread. It returns the mean rate of all blocks, on which the prior is centred.
func (c *choices) fitRates(b *blocks, exposure []float64) float64 {
	net, e := b.network, b.Current
	sizes, counts := overPairs(e, c.Out, c.In), make([]float64, e.K*e.K)
	chosen := overPairs(e, c.chosenPerRate(net, 0), c.In)
	floats.Add(chosen, overPairs(e, c.Out, c.chosenPerRate(net, 1)))
	floats.AddScaled(chosen, c.networkExposure(net), sizes)
	addByBlock(counts, net, e, b.Shares...)
	mean := 1.0
	if total := floats.Sum(sizes)*b.Now + floats.Sum(chosen); total > 0 {
		mean = max(floats.Sum(counts), 1) / total
	}
	immigrants := make([][]float64, len(c.Immigrants))
	for step, shares := range c.Immigrants {
		immigrants[step] = make([]float64, len(counts))
		addByBlock(immigrants[step], net, e, shares)
	}
	c.Baseline = make([]float64, len(counts)*e.Steps)
	for block, count := range counts {
		profile, total := c.Baseline[block*e.Steps:][:e.Steps], 0.0
		for _, byBlock := range immigrants {
			total += byBlock[block]
		}
		profile[0] = 1
		for step, byBlock := range immigrants {
			prior := blockPrior / float64(e.Steps)
			profile[step] = (byBlock[block] + prior) / (total*exposure[step]/max(b.Now, math.SmallestNonzeroFloat64) + prior)
		}
		floats.Scale(float64(e.Steps)/floats.Sum(profile), profile)
		floats.Scale((count+blockPrior)/(sizes[block]*floats.Dot(profile, exposure)+chosen[block]+blockPrior/mean), profile)
	}
	return mean
}

// fitEffects sets the effects of one role to (shares + s) / (those expected at an effect of 1 + s), for
// shrinkage s. The events that a node itself chose are left out of both.
func (c *choices) fitEffects(b *blocks, role int, integrals []float64) {
	net, e := b.network, c.estimate(b.Current)
	c.sumTotals(e)
	own, other, affinities := [2][]float64{c.Out, c.In}[role], [2][]float64{c.In, c.Out}[role], e.Affinities()
	rates := floats.AddScaledTo(make([]float64, len(integrals)), integrals, c.networkExposure(net), affinities)
	expected := overPartners(e, role, rates, other)
	floats.Add(expected, overPartners(e, role, affinities, c.chosenPerRate(net, 1-role)))
	for i, old := range own {
		shares := b.degrees[role][i] - c.ByNode[role][i]
		if net.Undirected {
			shares -= c.ByNode[1-role][i]
		}
		switch effect := (max(shares, 0) + shrinkage) / (expected[i] + shrinkage); {
		case old == 0: // a role that the node cannot have
		case net.Undirected: // both ends of a pair move at once, so each goes half the way
			own[i] = math.Sqrt(old * effect)
			other[i] = own[i]
		default:
			own[i] = effect
		}
	}
}
