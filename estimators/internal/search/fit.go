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

// Fit is a membership on a table, with the block values that suit it best.
type Fit struct {
	K          int
	Membership []float64
	// Bound is the ELBO of the table, or the Bethe evidence if the fit is [Fit.Propagated].
	Bound float64

	table *Table
	values
	label []int8 // by node: its community if that is certain, or −1
	held  []int
	// mostlyCertain says that labels, which stay in the cache, spare a large network most reads of the membership.
	mostlyCertain bool
	entropy       []float64 // by node
	sizes         []float64 // by community: Σ τ
	side          []int     // by community: see sideOf
	mass          [2][]float64

	// hard puts each node wholly in its likeliest community: the classification
	// EM of Celeux and Govaert (1992), which maximizes ICL and not the ELBO.
	hard bool
	// beliefs is set if messages take the place of all that follows.
	beliefs *beliefs

	// By slot, then by a node's community and that of the other end. Each
	// change is recorded on the side of the node that moved; see blockSums.
	sums [][]float64
	// By slot, then by the other end's community and the node's.
	slotWeights    [][]float64
	logProportions []float64
	byBlock        [][]float64 // the sums as of the last M step

	slots    []int32   // of the node in hand
	gathered []float64 // for each of those slots, Σ τ_jl·value by l
	scores   []float64
	doubtful []vector.Term
}

// NewFit fits block values to a membership, which it keeps and changes.
func NewFit(t *Table, K int, membership []float64) *Fit {
	f := allocate(t, K, membership, t.pooled.density)
	f.sumAll()
	return f
}

// Again is [NewFit] on the table as it is now, with the same kind of E step and the same nodes held.
func (f *Fit) Again(K int, membership []float64) *Fit {
	g := allocate(f.table, K, membership, f.density)
	g.hard = f.hard
	if g.sumAll(); len(f.held) > 0 && K == f.K {
		g.Hold(f.held)
	}
	return g
}

func (f *Fit) sumAll() {
	t := f.table
	if f.K == 1 {
		for feature, total := range t.totals {
			f.sums[2*feature][0] = total
		}
		f.mStep()
		return
	}
	t.indexOnce.Do(t.buildIndex)
	f.sweep(func(f *Fit, i int) {
		f.gather(i, 1)
		f.addToBlocks(f.row(i))
	})
	for _, sums := range f.sums {
		floats.Scale(t.weight(), sums)
	}
	f.mStep()
}

func allocate(t *Table, K int, membership []float64, density float64) *Fit {
	f := describe(t, K, membership)
	f.values, f.byBlock = newValues(t, K*K, density), matrix(K*K, len(t.layers))
	f.slotWeights, f.logProportions = matrix(2*len(t.layers), K*K), make([]float64, K)
	f.makeRoom()
	return f
}

// makeRoom gives a fit empty sums, and room for the node in hand.
func (f *Fit) makeRoom() {
	K, slots := f.K, 2*len(f.table.layers)
	f.sums, f.slots, f.doubtful = matrix(slots, K*K), parallel.Apart[int32](slots), nil
	f.scores, f.gathered = parallel.Apart[float64](K), parallel.Apart[float64](slots*K)
}

// describe returns a fit without values.
func describe(t *Table, K int, membership []float64) *Fit {
	f := &Fit{K: K, Membership: membership, table: t, label: make([]int8, t.nodes), entropy: make([]float64, t.nodes), side: make([]int, K)}
	totals := parallel.Sums(t.Workers, t.nodes, 3*K, func(lo, hi int, sums []float64) {
		part, logs := Fit{table: t, sizes: sums[:K], mass: [2][]float64{sums[K : 2*K], sums[2*K:]}}, parallel.Apart[float64](K)
		for i := lo; i < hi; i++ {
			row := f.row(i)
			part.enter(i, row)
			if f.label[i] = int8(slices.Index(row, 1)); f.label[i] >= 0 {
				continue
			}
			for k, weight := range row {
				logs[k] = weight + 1e-300
			}
			kernel.Log(logs)
			f.entropy[i] = -floats.Dot(row, logs)
		}
	})
	f.mostlyCertain = t.nodes > 1<<16 && 4*len(slices.DeleteFunc(slices.Clone(f.label), func(k int8) bool { return k >= 0 })) < t.nodes
	f.sizes, f.mass = totals[:K:K], [2][]float64{totals[K : 2*K : 2*K], totals[2*K:]}
	if t.Network.Bipartite {
		for at, weight := range membership {
			if weight > 0 {
				f.side[at%K] = t.sideOf(at / K)
			}
		}
		f.sideEmpty()
	}
	return f
}

// sideEmpty gives a side to each community that has no node to show it: the
// senders' until they have half of all, as they do when K is given.
func (f *Fit) sideEmpty() {
	senders := 0
	for k, size := range f.sizes {
		if size > 0 && f.side[k] == 0 {
			senders++
		}
	}
	for k, size := range f.sizes {
		if size == 0 {
			if senders++; 2*senders > f.K {
				f.side[k] = 1
			}
		}
	}
}

func (f *Fit) row(i int) []float64 { return f.Membership[i*f.K:][:f.K] }

// enter adds shares of node i to the totals of the communities.
func (f *Fit) enter(i int, shares []float64) {
	sizes := f.sizes[:len(shares)]
	for k, share := range shares {
		sizes[k] += share
	}
	if t := f.table; t.allPairs() {
		vector.AddRows(f.mass[0], t.Out[i:i+1], shares)
		vector.AddRows(f.mass[1], t.In[i:i+1], shares)
	}
}

// blockSums brings byBlock up to date.
func (f *Fit) blockSums() {
	K, back := f.K, f.table.sides()-1
	for block, sums := range f.byBlock {
		transposed := block%K*K + block/K
		for feature := range sums {
			sums[feature] = f.sums[2*feature][block] + f.sums[2*feature+back][transposed]
		}
	}
}

// mStep sets each block's values to the maximum of Σ τ_ik·τ_jl·ℓ_ij(k, l), and π to the mean of τ.
func (f *Fit) mStep() {
	K := f.K
	f.blockSums()
	f.fit(f.table, f.byBlock)
	for block, weights := range f.weights {
		transposed := block%K*K + block/K
		for feature, weight := range weights {
			f.slotWeights[2*feature][transposed], f.slotWeights[2*feature+1][block] = weight, weight
		}
	}
	f.Bound = f.table.weight()*floats.Sum(f.likelihood) + floats.Sum(f.entropy)
	for k, size := range f.sizes {
		if f.logProportions[k] = f.logProportion(k, size); K > 1 {
			f.Bound += size * f.logProportions[k]
		}
	}
}

// logProportion returns log π for a community of the given size on the side of community k.
func (f *Fit) logProportion(k int, size float64) float64 {
	return math.Log(max(size, 1e-12) / float64(max(f.table.sideNodes[f.side[k]], 1)))
}

// Estimate returns the fit's values, sharing its memory. The caller adds what
// the table does not know: the decay, or the node effects and the shared excitation.
func (f *Fit) Estimate(spec model.Spec) *model.Estimate {
	spec.K = f.K
	e := &model.Estimate{Params: model.Params{Spec: spec, Baseline: f.baseline, Density: f.density}, Membership: f.Membership}
	e.Proportions = Proportions(f.Membership, f.K)
	if spec.Kind.Excites() {
		e.Excitation = f.excitation
	}
	if f.table.Network.Bipartite && f.K > 1 {
		e.SenderK = max(slices.Index(f.side, 1), 1)
	}
	return e
}

// Exposed returns how many pairs of a block can have events, those that are
// never seen included. It is for a mean-field fit.
func (f *Fit) Exposed(k, l int) float64 {
	if k == l {
		return f.table.weight() * f.exposed[k*f.K+l]
	}
	return f.exposed[k*f.K+l]
}

// Table returns the table that is fitted.
func (f *Fit) Table() *Table { return f.table }

func (f *Fit) labels() []int {
	e := model.Estimate{Params: model.Params{Spec: model.Spec{K: f.K}}, Membership: f.Membership}
	return e.Labels()
}

// BoundWithoutEvents returns the bound less its term for the events, Σ count·log rate.
func (f *Fit) BoundWithoutEvents() float64 {
	return f.Bound - f.terms(countFeature, len(f.table.layers))
}

// Expected returns the integral of the baseline over all pairs, in a table with node effects.
func (f *Fit) Expected() float64 { return -f.terms(allPairsFeature, allPairsFeature+1) }

// terms returns the part of the log-likelihood that comes from the features from lo up to hi.
func (f *Fit) terms(lo, hi int) (total float64) {
	for block, sums := range f.byBlock {
		total += floats.Dot(sums[lo:hi], f.weights[block][lo:hi])
	}
	return f.table.weight() * total
}

// meanEntropy returns the entropy of a node's membership, on average.
func (f *Fit) meanEntropy() float64 { return floats.Sum(f.entropy) / float64(max(f.table.nodes, 1)) }
