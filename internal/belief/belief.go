// Package belief passes messages between the nodes of a block model: the
// belief propagation of Decelle, Krzakala, Moore and Zdeborová (2011).
//
// Mean-field EM lets a node's own belief come back to it through its
// neighbours. Here each node tells a neighbour what it would believe without
// that neighbour, its cavity belief ψ_j^∖i. With F_ij(k, l) the likelihood of
// the events between two nodes in communities k and l:
//
//	m_j→i(k) = Σ_l F_ij(k, l)·ψ_j^∖i(l)      ψ_i(k) ∝ π_k·Π_j m_j→i(k)      ψ_i^∖j ∝ ψ_i / m_j→i
//
// A [Graph] holds a few statistics of each pair, in which log F is linear, and
// [Weights] hold their coefficients. A [Propagation] sweeps over the nodes, and
// gives the Bethe evidence and the expected statistics that an M step needs.
package belief

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/internal/parallel"
)

// Weights are a model's values. They come by group of blocks: in the general
// form block (k, l) is group k·K + l, and in the planted form all blocks
// within a community are group 0 and all others group 1.
type Weights struct {
	Planted     bool
	Proportions []float64
	// SenderK is, on a two-sided network, the number of leading communities that are the senders'.
	SenderK int
	// Groups holds, by group, the coefficient of each of the graph's statistics.
	Groups [][]float64
}

// Messages are all that a propagation needs to go on. They stay valid while the network grows.
type Messages struct {
	K int
	// Marginal holds ψ by node, and Cavity one belief for each of Links, both padded
	// to the kernels' width. Nodes take turns in a fixed order, so the two ends
	// of a link can use one place: each reads the other's belief and leaves its own.
	Marginal, Cavity []float32
	Links            []int32 // shared, and never changed
}

func (m *Messages) width() int { return (m.K + lanes - 1) / lanes * lanes }

// From returns messages that start at a membership.
func From(membership []float64, K int) *Messages {
	m := &Messages{K: K}
	m.Marginal = make([]float32, len(membership)/K*m.width())
	for i := range len(membership) / K {
		for k, weight := range membership[i*K:][:K] {
			m.Marginal[i*m.width()+k] = float32(max(weight, leastBelief))
		}
	}
	return m
}

// Near returns messages that start at the proportions, with a little noise.
// While the noise is small it grows as in a power iteration, the signal
// faster than the rest, so the beliefs rise along the communities.
func Near(proportions []float64, nodes int, rng *rand.Rand) *Messages {
	membership := slices.Repeat(proportions, nodes)
	for row := range slices.Chunk(membership, len(proportions)) {
		total := 0.0
		for k := range row {
			row[k] *= 1 + Noise*(2*rng.Float64()-1)
			total += row[k]
		}
		for k := range row {
			row[k] /= total
		}
	}
	return From(membership, len(proportions))
}

// Noise is the relative size of the perturbation that [Near] starts with.
const Noise = 0.02

// Clone returns a copy that shares no memory with m.
func (m *Messages) Clone() *Messages {
	return &Messages{m.K, slices.Clone(m.Marginal), slices.Clone(m.Cavity), m.Links}
}

// Relabel gives each community k the number numbers[k].
func (m *Messages) Relabel(numbers []int) {
	old := make([]float32, m.K)
	for _, rows := range [][]float32{m.Marginal, m.Cavity} {
		for row := range slices.Chunk(rows, m.width()) {
			copy(old, row)
			for k, number := range numbers {
				row[number] = old[k]
			}
		}
	}
}

// Membership returns the marginals, at i·K + k. Those too small to matter are 0.
func (p *Propagation) Membership() []float64 {
	const negligible = 2e-8
	K, width := p.K, p.width()
	nodes := len(p.Marginal) / width
	membership := make([]float64, nodes*K)
	parallel.Spans(p.graph.Workers, nodes, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row, total := membership[i*K:][:K], 0.0
			for k, weight := range p.Marginal[i*width:][:K] {
				if weight > negligible {
					row[k], total = float64(weight), total+float64(weight)
				}
			}
			for k := range row {
				row[k] /= total
			}
		}
	})
	return membership
}

// Progress describes one sweep.
type Progress struct {
	// Evidence is the Bethe approximation of the log-likelihood with the labels summed out,
	//
	//	Σ_i log Σ_k π_k·Π_j m_j→i(k) − Σ_(i,j) log Σ_kl ψ_i^∖j(k)·F_ij(k, l)·ψ_j^∖i(l)
	//
	// It is exact on a tree, and too high while the messages have not settled.
	Evidence float64
	// Change is the mean total variation distance that a node's marginal moved,
	// and Polarization the mean distance of the marginals from the proportions.
	Change, Polarization float64
}

// Settled reports that the marginals have stopped moving, to the given share
// of their polarization, or have fallen back to the proportions.
func (p Progress) Settled(tolerance float64) bool {
	return p.Change <= tolerance*p.Polarization || p.Polarization < Noise/50
}

// Repeats reports that a sweep moved the marginals just as an earlier one did: the messages go round in a cycle.
func (p Progress) Repeats(earlier Progress) bool {
	return math.Abs(p.Change-earlier.Change) < 1e-2*p.Change && math.Abs(p.Polarization-earlier.Polarization) < 1e-4*p.Polarization
}

// logProduct multiplies positive numbers without overflow, and takes one logarithm at the end.
type logProduct struct {
	mantissa float64
	exponent int
}

func (p *logProduct) multiply(x float64) {
	if p.mantissa *= x; p.mantissa > 1e200 || p.mantissa < 1e-200 {
		mantissa, exponent := math.Frexp(p.mantissa)
		p.mantissa, p.exponent = mantissa, p.exponent+exponent
	}
}

func (p *logProduct) log() float64 { return math.Log(p.mantissa) + math.Ln2*float64(p.exponent) }
