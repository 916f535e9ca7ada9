package search

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/internal/vector"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// Negligible is the gap in evidence beyond which a community's probability is
// taken as 0. It costs the ELBO under 2e-8 for each node, and lets loops skip
// nearly all blocks once communities are clear.
const Negligible = 18

// Softmax turns scores into probabilities in place, and returns their entropy.
func Softmax(scores []float64) float64 {
	top := slices.Max(scores)
	total, weighted := 0.0, 0.0
	for k, score := range scores {
		switch gap := top - score; {
		case gap == 0:
			scores[k] = 1
		case gap < Negligible:
			scores[k] = kernel.Fade(1, gap)
			weighted += gap * scores[k]
		default:
			scores[k] = 0
		}
		total += scores[k]
	}
	if total == 1 {
		return 0
	}
	for k := range scores {
		scores[k] /= total
	}
	return math.Log(total) + weighted/total
}

// gather sums the features on the first sides of node i by the community of the other end.
func (f *Fit) gather(i, sides int) {
	t, K := f.table, f.K
	f.slots = f.slots[:0]
	if t.allPairs() {
		effects := [2]float64{t.Out[i], t.In[i]}
		for side := range min(sides, t.sides()) {
			// The node is no partner of its own.
			gathered, factors := f.gathered[side*K:][:K], [2]float64{effects[side], -effects[0] * effects[1]}
			clear(gathered)
			vector.AddRows(gathered, factors[:1], f.mass[1-side])
			if l := f.label[i]; l >= 0 {
				gathered[l] += factors[1]
			} else {
				vector.AddRows(gathered, factors[1:], f.row(i))
			}
			f.slots = append(f.slots, int32(2*allPairsFeature+side))
		}
	}
	runs := t.runs[t.first[2*i]:t.first[2*i+sides]]
	clear(f.gathered[len(f.slots)*K:][:len(runs)*K])
	for _, r := range runs {
		sums, entries := f.gathered[len(f.slots)*K:][:K], t.entries[r.lo:r.hi]
		if f.slots = append(f.slots, r.slot); K > 4 || f.mostlyCertain {
			entries = f.addCertain(sums, entries)
		}
		vector.AddTerms(sums, entries, f.Membership)
	}
}

// addCertain adds the entries whose other end is certain, which cost one term and not K, and returns the rest.
func (f *Fit) addCertain(sums []float64, entries []vector.Term) []vector.Term {
	rest := f.doubtful[:0]
	for _, e := range entries {
		if l := f.label[e.Row]; l >= 0 {
			sums[l] += float64(e.Weight)
		} else {
			rest = append(rest, e)
		}
	}
	f.doubtful = rest
	return rest[:len(rest):len(rest)]
}

// sweep visits every node, as if one after another. On a large sparse network
// each lane of the waves has a fit of its own, which keeps its changes to the sums apart.
func (f *Fit) sweep(visit func(f *Fit, i int)) {
	t := f.table
	if t.waves == nil {
		for i := range t.nodes {
			visit(f, i)
		}
		return
	}
	lanes := make([]struct {
		Fit
		_ parallel.Padding
	}, parallel.Lanes)
	for at := range lanes {
		lane := &lanes[at].Fit
		*lane = *f
		lane.sizes = parallel.Apart[float64](f.K)
		lane.makeRoom()
	}
	t.waves.Sweep(t.Workers, func(lane, i int) { visit(&lanes[lane].Fit, i) })
	for at := range lanes {
		floats.Add(f.sizes, lanes[at].sizes)
		for slot, sums := range lanes[at].sums {
			floats.Add(f.sums[slot], sums)
		}
	}
}

// addToBlocks adds the node in hand to the sums of each community, with a weight for each.
func (f *Fit) addToBlocks(weights []float64) {
	for at, slot := range f.slots {
		vector.AddOuter(f.sums[slot], weights, f.gathered[at*f.K:][:f.K])
	}
}

// eStep updates one node: τ_ik ∝ π_k·exp Σ_j Σ_l τ_jl·ℓ_ij(k, l), over its pairs in both
// directions (Daudin, Picard and Robin 2008).
func (f *Fit) eStep(i int) {
	K, scores := f.K, f.scores
	f.gather(i, 2)
	copy(scores, f.logProportions)
	for at, slot := range f.slots {
		vector.AddRows(scores, f.gathered[at*K:][:K], f.slotWeights[slot])
	}
	for k := 0; f.table.Network.Bipartite && k < K; k++ {
		if f.side[k] != f.table.sideOf(i) {
			scores[k] = math.Inf(-1)
		}
	}
	if f.hard {
		f.place(i, floats.MaxIdx(scores))
		return
	}
	f.entropy[i] = Softmax(scores)
	f.move(i, scores)
}

// place puts the node in hand wholly in community k.
func (f *Fit) place(i, k int) {
	if int(f.label[i]) != k {
		clear(f.scores)
		f.scores[k], f.entropy[i] = 1, 0
		f.move(i, f.scores)
	}
}

// move gives the node in hand a new membership, which it spoils.
func (f *Fit) move(i int, membership []float64) {
	row, changes := f.row(i), membership
	if slices.Equal(row, membership) {
		return
	}
	for k, weight := range membership {
		row[k], changes[k] = weight, weight-row[k]
	}
	f.enter(i, changes)
	f.addToBlocks(changes)
	f.label[i] = int8(slices.Index(row, 1))
}

// Round updates every node, one after another, and then the block values. It
// then repeats this a few times for the nodes in doubt alone. It returns the
// rise of the bound, in nats for each node. A fit by messages is left as it is.
func (f *Fit) Round() float64 {
	if f.Whole() || f.Propagated() {
		return 0
	}
	start, nodes := f.Bound, f.table.nodes
	for pass := range 3 {
		before := f.Bound
		f.sweep(func(f *Fit, i int) {
			if (pass == 0 || f.label[i] < 0) && !f.Holds(i) {
				f.eStep(i)
			}
		})
		f.mStep()
		// Where most nodes are in doubt, a further pass is as dear as a new round.
		if f.hard || f.Bound-before <= Fine*float64(nodes) || f.K > 4 && f.meanEntropy() > 0.5 {
			break
		}
	}
	return (f.Bound - start) / float64(max(nodes, 1))
}

// Refine runs up to the given number of rounds, until one gains less than the tolerance.
func (f *Fit) Refine(rounds int, tolerance float64) {
	for range rounds {
		if f.Round() <= tolerance {
			return
		}
	}
}

// Hold puts each node whose label is not negative in that community, for good.
func (f *Fit) Hold(labels []int) {
	f.held = labels
	for i, k := range labels {
		if k >= 0 && f.Propagated() {
			copy(f.row(i), model.Certain([]int{k}, f.K))
		} else if k >= 0 {
			f.gather(i, 2)
			f.place(i, k)
		}
	}
	if !f.Propagated() {
		f.mStep()
	}
}

// Holds reports whether node i may not move.
func (f *Fit) Holds(i int) bool { return i < len(f.held) && f.held[i] >= 0 }
