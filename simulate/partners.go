package simulate

import (
	"github.com/netpp/netpp/model"
)

// anyone stands in a waiting child for an end that is chosen when the child is born.
const anyone = -1

// childOf returns the ends of a child that an event brings through a term.
// Each end of an undirected event has its own children, as the sender of that event would.
func childOf(term model.Term, sender, receiver int32) [2]int32 {
	return [...][2]int32{
		model.Self: {sender, receiver}, model.Reply: {receiver, sender},
		model.SenderSends: {sender, anyone}, model.ReceiverSends: {receiver, anyone},
		model.ReceiverReceives: {anyone, receiver}, model.SenderReceives: {anyone, sender},
		model.Network: {anyone, anyone},
	}[term]
}

// branch is one way in which an event brings children.
type branch struct {
	rung      int
	term      model.Term
	mean      float64
	offspring offspringTable
}

func newBranches(truth *model.Params) (branches []branch) {
	terms := []model.Term{model.Self, model.Reply}
	if truth.Kind.Parts().NodeExcitation {
		terms = append(terms, model.SenderSends, model.ReceiverSends, model.ReceiverReceives, model.SenderReceives, model.Network)
	}
	for r, rung := range truth.Ladder {
		rung.SenderSends, rung.ReceiverSends = rung.SenderSends+rung.EitherEnd/2, rung.ReceiverSends+rung.EitherEnd/2
		for _, term := range terms {
			mean := *term.Weight(&rung)
			branches = append(branches, branch{r, term, mean, newOffspringTable(mean)})
		}
	}
	return branches
}

// prepareChoices weighs the blocks for a pair that is chosen among all.
func (p *openProcess) prepareChoices() {
	truth := &p.world.Truth
	p.affinities = truth.Affinities()
	weights := make([]float64, len(p.affinities))
	for block, affinity := range p.affinities {
		sends, receives := &p.groups[block/truth.K], &p.groups[block%truth.K]
		size := sends.mass[0] * receives.mass[1]
		if sends == receives {
			size = 0
			for _, i := range sends.nodes {
				size += truth.Out[i] * (sends.mass[1] - truth.In[i])
			}
		}
		weights[block] = affinity * size
	}
	p.anyBlock = newAlias(weights)
}

// choose fills in a child's open ends, in proportion to out·in·ā over the pairs of distinct nodes.
func (p *openProcess) choose(child [2]int32) [2]int32 {
	if child[0] == anyone && child[1] == anyone {
		for block := int(p.anyBlock.draw(p.random.Uint64())); child[0] == child[1]; {
			child = p.pairIn(block)
		}
	}
	for end, node := range child {
		if node == anyone {
			child[end] = p.partnerOf(child[1-end], end)
		}
	}
	return child
}

// partnerOf draws another node for the given end of a pair. If there is none, it returns the node itself.
func (p *openProcess) partnerOf(node int32, end int) int32 {
	truth, k, total := &p.world.Truth, p.labels[node], 0.0
	var cumulative [model.MaxK]float64
	for l := range p.groups {
		mass := p.groups[l].mass[end]
		if l == k {
			mass -= [2][]float64{truth.Out, truth.In}[end][node]
		}
		total += mass * p.affinities[[2]int{l*truth.K + k, k*truth.K + l}[end]]
		cumulative[l] = total
	}
	point, partner := p.uniform()*total, node
	for l := range p.groups {
		for g := &p.groups[l]; point < cumulative[l] && partner == node; {
			partner = g.nodes[g.ends[end].draw(p.random.Uint64())]
		}
	}
	return partner
}
