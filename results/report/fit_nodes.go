package report

import (
	"cmp"
	"image/color"
	"slices"
	"strconv"

	"github.com/netpp/netpp/results/report/internal/chart"
)

// sure is the probability from which a node's label is not called doubtful.
const sure = 0.9

// mostStrays is the share of nodes that may lie outside their block's home, for main communities to count as unions of blocks.
const mostStrays = 0.1

// community is a main community or a fitted block that has nodes.
type community struct {
	communityID
	index   int
	name    string
	color   color.NRGBA
	members []int // busiest first
}

// communityID is a community's side and its number there. Side 1 is the receivers of a two-sided network.
type communityID struct{ side, number int }

// partition sorts all nodes into communities, which are in order of side and number.
type partition struct {
	all  []*community
	of   []*community // by node
	byID map[communityID]*community
}

// nodeTable is what the page knows of the nodes and their pairs.
type nodeTable struct {
	main, blocks partition
	// home is the main community that holds most of each block, and strays counts the nodes outside their block's.
	home   []*community
	strays int
	// finer says that the blocks are not the main communities, and nested that they have few strays.
	finer, nested bool
	// order lists the nodes by main community, then by block, then from the busiest down.
	order, busiest         []int
	pairEvents, nodeEvents []float64
	// between counts the events from one main community to another.
	between map[[2]*community]float64
	// probability is that of the node's main community or, if the blocks are not nested, of its block.
	// It is nil if the method gives none.
	probability []float64
}

func newNodeTable(f *Fit) *nodeTable {
	if len(f.Labels) == 0 {
		return nil
	}
	t := &nodeTable{pairEvents: f.countPairs(), nodeEvents: make([]float64, len(f.Labels)), between: map[[2]*community]float64{}}
	for pair, count := range t.pairEvents {
		t.nodeEvents[f.Network.Senders[pair]] += count
		t.nodeEvents[f.Network.Receivers[pair]] += count
	}
	t.busiest = sequence(len(f.Labels))
	slices.SortStableFunc(t.busiest, func(i, j int) int { return cmp.Compare(t.nodeEvents[j], t.nodeEvents[i]) })
	t.blocks = f.partition(f.Labels, t.busiest)
	if t.main, t.finer = t.blocks, len(f.Main) > 0 && !slices.Equal(f.Main, f.Labels); t.finer {
		t.main = f.partition(f.Main, t.busiest)
	}
	t.placeBlocks()
	t.order = slices.Clone(t.busiest)
	slices.SortStableFunc(t.order, func(i, j int) int {
		return cmp.Or(t.main.of[i].index-t.main.of[j].index, t.blocks.of[i].index-t.blocks.of[j].index)
	})
	for pair, count := range t.pairEvents {
		t.between[[2]*community{t.main.of[f.Network.Senders[pair]], t.main.of[f.Network.Receivers[pair]]}] += count
	}
	if f.Estimate != nil && f.Estimate.Baseline != nil {
		t.probability = t.probabilities(f.Estimate.Labels(), f.Estimate.Membership)
	}
	return t
}

// eventWeight returns the number of events that each one in the log stands for.
func (f *Fit) eventWeight() float64 {
	return max(1, float64(f.Events)/float64(max(1, len(f.Log.Times))))
}

func (f *Fit) countPairs() []float64 {
	counts := make([]float64, f.Network.Pairs())
	for pair, count := range f.PairEvents {
		counts[pair] = float64(count)
	}
	if len(f.PairEvents) == 0 && f.Log != nil {
		weight := f.eventWeight()
		for _, pair := range f.Log.Pairs {
			counts[pair] += weight
		}
	}
	return counts
}

func (f *Fit) side(node int) int {
	if f.twoSided() && f.Network.Receiving[node] {
		return 1
	}
	return 0
}

// communityName is a community's number, after S for senders or R for receivers on a two-sided network.
func (f *Fit) communityName(id communityID) string {
	if f.twoSided() {
		return "SR"[id.side:][:1] + strconv.Itoa(id.number)
	}
	return strconv.Itoa(id.number)
}

func (f *Fit) partition(labels, busiest []int) partition {
	p := partition{of: make([]*community, len(labels)), byID: map[communityID]*community{}}
	for _, node := range busiest {
		id := communityID{f.side(node), labels[node]}
		if p.byID[id] == nil {
			p.byID[id] = &community{communityID: id, name: f.communityName(id)}
			p.all = append(p.all, p.byID[id])
		}
		p.of[node] = p.byID[id]
		p.of[node].members = append(p.of[node].members, node)
	}
	slices.SortFunc(p.all, func(a, b *community) int { return cmp.Or(a.side-b.side, a.number-b.number) })
	for i, c := range p.all {
		c.index, c.color = i, communityColor(i)
	}
	return p
}

// placeBlocks finds each block's home, and gives it a shade of the home's colour.
func (t *nodeTable) placeBlocks() {
	earlier := map[*community]int{}
	for _, block := range t.blocks.all {
		home, count := commonest(block.members, func(node int) *community { return t.main.of[node] })
		t.home, t.strays = append(t.home, home), t.strays+len(block.members)-count
		block.color = chart.Mix(home.color, rgb([]uint32{0, 0xFFFFFF}[earlier[home]%2]), min(0.6, 0.3*float64((earlier[home]+1)/2)))
		earlier[home]++
	}
	t.nested = float64(t.strays) <= mostStrays*float64(len(t.main.of))
}

// probabilities sums each node's memberships, by the estimate's own labels, over the blocks that count as its community.
func (t *nodeTable) probabilities(labels []int, membership []float64) []float64 {
	level := t.blocks
	if t.nested {
		level = t.main
	}
	K := len(membership) / len(labels)
	owners := [2][]*community{make([]*community, K), make([]*community, K)} // by side
	for node, k := range labels {
		owner := t.blocks.of[node]
		if t.nested {
			owner = t.home[owner.index]
		}
		owners[owner.side][k] = owner
	}
	probabilities := make([]float64, len(labels))
	for node, own := range level.of {
		for k, owner := range owners[own.side] {
			if owner == own {
				probabilities[node] += membership[node*K+k]
			}
		}
	}
	return probabilities
}

// doubtful returns those of the nodes whose label is not sure.
func (t *nodeTable) doubtful(nodes []int) []int {
	return slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return t.probability == nil || t.probability[node] >= sure })
}

// largest returns at most maxCommunities, those with the most nodes, in their own order.
func (p *partition) largest() []*community {
	kept := slices.Clone(p.all)
	slices.SortStableFunc(kept, func(a, b *community) int { return len(b.members) - len(a.members) })
	kept = kept[:min(maxCommunities, len(kept))]
	slices.SortFunc(kept, func(a, b *community) int { return a.index - b.index })
	return kept
}

// commonest returns the value that most of the nodes have, and their number. A tie goes to the value that got there first.
func commonest[T comparable](nodes []int, value func(node int) T) (best T, most int) {
	counts := map[T]int{}
	for _, node := range nodes {
		v := value(node)
		if counts[v]++; counts[v] > most {
			best, most = v, counts[v]
		}
	}
	return best, most
}
