package search

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Fit is a membership on a table, with the block values that suit it best.
type Fit struct {
	K          int
	Membership []float64
	// Bound is the ELBO of the table.
	Bound float64

	table   *Table
	label   []int8 // by node: its community if that is certain, or −1
	held    []int
	entropy []float64 // by node
	sizes   []float64 // by community: Σ τ
	mass    [2][]float64

	// By slot, then by a node's community and that of the other end. Each
	// change is recorded on the side of the node that moved; see addSums.
	sums []float64
	// By slot, then by the other end's community and the node's.
	weights        []float64
	logProportions []float64
	likelihood     []float64 // by block
	baseline       []float64
	excitation     []float64

	block    *block
	slots    []int32   // of the node in hand
	gathered []float64 // for each of those slots, Σ τ_jl·value by l
	scores   []float64
}

// NewFit fits block values to a membership, which it keeps and changes.
func NewFit(t *Table, K int, membership []float64) *Fit {
	f := allocate(t, K, membership)
	share := 1.0
	if t.Network.Undirected {
		share = 0.5
	}
	for i := range t.nodes {
		f.gather(i, 1)
		for k, weight := range f.row(i) {
			f.addToBlocks(k, share*weight)
		}
	}
	f.mStep()
	return f
}

func allocate(t *Table, K int, membership []float64) *Fit {
	cells := 2 * t.features() * K * K
	f := &Fit{
		K: K, Membership: membership, table: t, block: newBlock(t),
		label: make([]int8, t.nodes), entropy: make([]float64, t.nodes),
		sizes: make([]float64, K), mass: [2][]float64{make([]float64, K), make([]float64, K)},
		sums: make([]float64, cells), weights: make([]float64, cells),
		logProportions: make([]float64, K), scores: make([]float64, K), gathered: make([]float64, 2*t.features()*K),
		likelihood: make([]float64, K*K), excitation: make([]float64, K*K), baseline: make([]float64, K*K*len(t.Exposure)),
	}
	for i := range t.nodes {
		f.label[i] = int8(slices.Index(f.row(i), 1))
		for k, weight := range f.row(i) {
			if weight > 0 {
				f.enter(i, k, weight)
			}
			if weight > 0 && weight < 1 {
				f.entropy[i] -= weight * math.Log(weight)
			}
		}
	}
	return f
}

func (f *Fit) row(i int) []float64 { return f.Membership[i*f.K:][:f.K] }

// enter adds a share of node i to the totals of community k.
func (f *Fit) enter(i, k int, share float64) {
	f.sizes[k] += share
	if t := f.table; t.complete() {
		f.mass[0][k] += share * t.Out[i]
		f.mass[1][k] += share * t.In[i]
	}
}

// addSums adds the features of block (k, l) to dst.
func (f *Fit) addSums(dst []float64, k, l int) {
	K := f.K
	there, back := k*K+l, (f.table.sides()-1)*K*K+l*K+k
	for feature := range dst {
		sums := f.sums[2*feature*K*K:]
		dst[feature] += sums[there] + sums[back]
	}
}

// mStep sets each block's values to the maximum of Σ τ_ik·τ_jl·ℓ_ij(k, l), and π to the mean of τ.
func (f *Fit) mStep() {
	K, b := f.K, f.block
	for k := range K {
		for l := range K {
			clear(b.sums)
			f.addSums(b.sums, k, l)
			f.likelihood[k*K+l] = f.table.weight() * b.fit()
			f.excitation[k*K+l] = b.excitation
			copy(f.baseline[(k*K+l)*len(b.baseline):], b.baseline)
			for feature, weight := range b.weights {
				weights := f.weights[2*feature*K*K:]
				weights[l*K+k], weights[K*K+k*K+l] = weight, weight
			}
		}
	}
	f.Bound = floats.Sum(f.likelihood) + floats.Sum(f.entropy)
	for k, size := range f.sizes {
		f.logProportions[k] = f.logProportion(size)
		f.Bound += size * f.logProportions[k]
	}
}

func (f *Fit) logProportion(size float64) float64 {
	return math.Log(max(size, 1e-12) / float64(max(f.table.nodes, 1)))
}

// Estimate returns the fit's values, sharing its memory. The caller adds what
// the table does not know: the decay, or the node effects and the ladder.
func (f *Fit) Estimate(spec model.Spec) *model.Estimate {
	spec.K = f.K
	e := &model.Estimate{Params: model.Params{Spec: spec, Baseline: f.baseline}, Membership: f.Membership}
	e.Proportions = Proportions(f.Membership, f.K)
	if spec.Kind.Excites() {
		e.Excitation = f.excitation
	}
	return e
}

// Table returns the table that is fitted.
func (f *Fit) Table() *Table { return f.table }

// Proportions returns the mean membership, or equal shares if there are no nodes.
func Proportions(membership []float64, K int) []float64 {
	if len(membership) == 0 {
		return slices.Repeat([]float64{1 / float64(K)}, K)
	}
	shares := make([]float64, K)
	for row := range slices.Chunk(membership, K) {
		for k, weight := range row {
			shares[k] += weight
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

func (f *Fit) labels() []int {
	e := model.Estimate{Params: model.Params{Spec: model.Spec{K: f.K}}, Membership: f.Membership}
	return e.Labels()
}

// BoundWithoutEvents returns the bound less its term for the events, Σ count·log rate.
func (f *Fit) BoundWithoutEvents() float64 {
	return f.Bound - f.terms(countFeature, f.table.features())
}

// Expected returns the integral of the baseline over all pairs.
func (f *Fit) Expected() float64 { return -f.terms(sizeFeature, sizeFeature+1) }

// terms returns the part of the log-likelihood that comes from the features from lo up to hi.
func (f *Fit) terms(lo, hi int) float64 {
	total, sums := 0.0, f.block.sums[:hi]
	for block := range f.K * f.K {
		k, l := block/f.K, block%f.K
		clear(sums)
		f.addSums(sums, k, l)
		for feature := lo; feature < hi; feature++ {
			total += sums[feature] * f.weights[(2*feature*f.K+l)*f.K+k]
		}
	}
	return f.table.weight() * total
}

// Welcome extends an estimate to nodes that have joined the network. Until the
// next fit they have the proportions as their membership, and effects of 1.
func Welcome(e *model.Estimate, nodes int) {
	for len(e.Membership) < nodes*e.K {
		e.Membership = append(e.Membership, e.Proportions...)
	}
	for e.Kind.Parts().NodeEffects && len(e.Out) < nodes {
		e.Out, e.In = append(e.Out, 1), append(e.In, 1)
	}
}
