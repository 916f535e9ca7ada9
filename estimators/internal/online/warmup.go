package online

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/netpp/netpp/estimators/internal/cluster"
	"github.com/netpp/netpp/estimators/internal/hawkes"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

const (
	// pairsPerCommunity is the paper's constant C: a core node has at least C·K pairs.
	pairsPerCommunity = 2
	// The starts of k-means on one node's pairs, and on the core nodes.
	pairStarts, nodeStarts = 3, 10
	// fewestEvents stands in for a count of 0, whose rate no step could raise again.
	fewestEvents = 0.5
)

// warmup is the paper's initialization procedure, with the windows that it waits for.
type warmup struct {
	*graph
	spec model.Spec
	// own lists, for each node, the pairs that describe it: those it sends on,
	// or all of them if they have no direction.
	own  func(node int) []events.Link
	core []int // the nodes of highest degree

	windows []events.Window
	events  int
	end     float64

	// These are worked out at the first call, after the last window.
	counts func() [][]uint32 // by step, then by pair; nil for a step without events
	byPair func() hawkes.Grouped
}

// newWarmup takes up to m0 core nodes. Those with too few pairs are left out.
func newWarmup(g *graph, spec model.Spec, m0 int) *warmup {
	adjacency := g.Adjacency()
	u := &warmup{graph: g, spec: spec, own: func(node int) []events.Link {
		links := adjacency.Of(node)
		if g.Undirected {
			return slices.Concat(links[sender], links[receiver])
		}
		return links[sender]
	}}
	u.counts = sync.OnceValue(u.count)
	u.byPair = sync.OnceValue(func() hawkes.Grouped { return hawkes.Group(g.Network, spec, u.windows) })
	degrees := make([]int, g.Nodes)
	for node := range degrees {
		degrees[node] = len(u.own(node))
	}
	u.core = slices.DeleteFunc(byDegree(degrees)[:m0], func(node int) bool { return degrees[node] < pairsPerCommunity*spec.K })
	return u
}

func (u *warmup) keep(w events.Window) {
	w.Pairs, w.Times = slices.Clone(w.Pairs), slices.Clone(w.Times)
	u.windows, u.events, u.end = append(u.windows, w), u.events+len(w.Times), w.End
}

func (u *warmup) count() [][]uint32 {
	counts := make([][]uint32, u.spec.Steps)
	for _, w := range u.windows {
		for step, part := range u.spec.Parts(w) {
			if counts[step] == nil && len(part.Pairs) > 0 {
				counts[step] = make([]uint32, u.Pairs())
			}
			byPair := counts[step]
			for _, pair := range part.Pairs {
				byPair[pair]++
			}
		}
	}
	return counts
}

// flatten gives every block the mean rate so far.
func (u *warmup) flatten(p *model.Params) {
	for at := range p.Baseline {
		p.Baseline[at] = rate(float64(u.events), float64(u.Pairs())*u.end)
	}
	if p.Kind.Excites() {
		p.Decay = p.Baseline[0] // the only time scale known so far
	}
}

// rate returns a count per exposure that is neither 0 nor infinite.
func rate(count, exposure float64) float64 {
	return min(max(max(count, fewestEvents)/exposure, smallest), largest)
}

// estimate runs the three steps of the paper's initialization procedure: label the
// core and fit its blocks; give each other node τ_ik ∝ exp(log-likelihood of its pairs
// with the core); fit again on all pairs. It returns nil if the core has under K clusters.
func (u *warmup) estimate(random *rand.Rand) *model.Estimate {
	if u.events == 0 || u.end == 0 {
		return nil
	}
	K, decay := u.spec.K, u.typicalDecay()
	labels := u.labelCore(decay, random)
	if labels == nil {
		return nil
	}
	e := flat(u.spec, u.Nodes)
	clear(e.Membership)
	for _, node := range u.core {
		e.Membership[node*K+labels[node]] = 1
	}
	if u.spec.Kind.Excites() {
		e.Decay = decay
	}
	u.refit(&e.Params, labels)

	scores := u.evidenceFromCore(e, labels)
	clear(e.Proportions)
	for node, label := range labels {
		row := e.Membership[node*K:][:K]
		if label == uncertain {
			labels[node] = softmax(row, scores[node*K:][:K], random)
		}
		floats.AddScaled(e.Proportions, 1/float64(u.Nodes), row)
	}

	u.refit(&e.Params, labels)
	return e
}

// evidenceFromCore returns, for each node outside the core and each community,
// the log-likelihood of its pairs with the core. The core's own rows mean nothing.
func (u *warmup) evidenceFromCore(core *model.Estimate, labels []int) []float64 {
	withCore := make([]uint8, u.Pairs())
	for pair, i := range u.Senders {
		if (labels[i] == uncertain) != (labels[u.Receivers[pair]] == uncertain) {
			withCore[pair] = 1
		}
	}
	// The events go in as one window. What a pair carries into the next is summed
	// by the communities of both its ends, and a node outside the core has none.
	var kept, own events.Window
	for _, w := range u.windows {
		own.Pairs, own.Times = scratch.Resize(own.Pairs, len(w.Pairs)+1), scratch.Resize(own.Times, len(w.Pairs)+1)
		count := copyKept(own, w, withCore)
		kept.Pairs, kept.Times, kept.End, kept.Last = append(kept.Pairs, own.Pairs[:count]...), append(kept.Times, own.Times[:count]...), w.End, w.Last
	}
	s := newState(u.graph, core, rules{grain: membershipGrain})
	s.accumulate(kept)
	return s.byNode(nil, s.evidence)
}

// copyKept copies a window's events on the pairs that are marked 1, and counts
// them. dst needs room for one more, since it writes each event to spare a branch.
func copyKept(dst, w events.Window, kept []uint8) (count int) {
	for e, pair := range w.Pairs {
		dst.Pairs[count], dst.Times[count] = pair, w.Times[e]
		count += int(kept[pair])
	}
	return count
}

// labelCore clusters the core nodes by the sorted centres of their pairs' own
// fits. The other nodes are uncertain. It returns nil if a community is empty.
func (u *warmup) labelCore(decay float64, random *rand.Rand) []int {
	K := u.spec.K
	fits, dim := u.fitPairs(decay)
	var points, profiles []float64
	for _, node := range u.core {
		points = points[:0]
		for _, link := range u.own(node) {
			points = append(points, fits(link.Pair)...)
		}
		_, centres := cluster.KMeans(points, dim, K, pairStarts, random)
		sorted := slices.SortedStableFunc(slices.Chunk(centres, dim), func(a, b []float64) int {
			return cmp.Compare(floats.Sum(a), floats.Sum(b))
		})
		profiles = append(profiles, slices.Concat(sorted...)...)
	}
	found, _ := cluster.KMeans(profiles, K*dim, K, nodeStarts, random)
	for k := range K {
		if !slices.Contains(found, k) {
			return nil
		}
	}
	labels := slices.Repeat([]int{uncertain}, u.Nodes)
	for at, node := range u.core {
		labels[node] = found[at]
	}
	return labels
}

// softmax sets row in proportion to exp(scores) and returns the most probable
// community, at random on a tie.
func softmax(row, scores []float64, random *rand.Rand) int {
	top, label, ties := slices.Max(scores), 0, 0
	for k, score := range scores {
		if row[k] = math.Exp(score - top); score == top {
			if ties++; random.IntN(ties) == 0 {
				label = k
			}
		}
	}
	floats.Scale(1/floats.Sum(row), row)
	return label
}
