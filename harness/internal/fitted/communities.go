package fitted

import (
	"cmp"
	"slices"

	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/model"
)

// Communities are those of a network's nodes or, if it has two sides, of its senders.
// Labels are the fitted blocks, and MainLabels the level that a person would call the communities.
type Communities struct {
	Sizes      []int          `json:"sizes"`
	Labels     map[string]int `json:"labels"`
	MainK      int            `json:"main_K"`
	MainSizes  []int          `json:"main_sizes"`
	MainLabels map[string]int `json:"main_labels"`
}

// ReceiverCommunities are the [Communities] of the receivers of a two-sided network.
type ReceiverCommunities struct {
	Sizes      []int          `json:"receiver_sizes"`
	Labels     map[string]int `json:"receiver_labels"`
	MainK      int            `json:"receiver_main_K"`
	MainSizes  []int          `json:"receiver_main_sizes"`
	MainLabels map[string]int `json:"receiver_main_labels"`
}

// BySide renumbers one of an estimate's communities, so that each side's count from 0.
func BySide(p *model.Params, community int) int {
	if community >= p.SenderK {
		return community - p.SenderK
	}
	return community
}

// side is the nodes of a network, or of one of its two sides.
type side struct {
	noun      string // "node", "sender" or "receiver"
	receivers bool
	nodes     []int
	first     int // the estimate's number for its community 0
	Communities
}

// group numbers the communities by side. Main is nil if the main communities are the fitted ones.
func (f *Fit) group(main []int) {
	e := f.Estimate
	f.labels, f.main, f.sides = e.Labels(), make([]int, len(f.Names)), []*side{{noun: "node"}}
	if main == nil || slices.Equal(main, f.labels) {
		f.main = f.labels
	} else {
		copy(f.main, main)
		f.mainDiffers = true
	}
	if f.network.Bipartite {
		f.sides = []*side{{noun: "sender"}, {noun: "receiver", receivers: true, first: e.SenderK}}
	}
	for i, k := range f.labels {
		s := f.sideOf(i)
		s.nodes, f.labels[i] = append(s.nodes, i), BySide(&e.Params, k)
	}
	for _, s := range f.sides {
		K := cmp.Or(e.SenderK, e.K)
		if s.receivers {
			K = e.K - e.SenderK
		}
		s.Sizes, s.Labels = f.count(s, f.labels, K)
		if f.mainDiffers {
			K = renumber(f.main, s.nodes)
		}
		s.MainK = K
		s.MainSizes, s.MainLabels = f.count(s, f.main, K)
	}
	if f.Communities = f.sides[0].Communities; f.network.Bipartite {
		f.ReceiverCommunities = new(ReceiverCommunities(f.sides[1].Communities))
	}
}

func (f *Fit) sideOf(node int) *side {
	if f.network.Bipartite && f.network.Receiving[node] {
		return f.sides[1]
	}
	return f.sides[0]
}

// count returns the sizes of a side's K communities, and its nodes' labels by name.
func (f *Fit) count(s *side, labels []int, K int) (sizes []int, byName map[string]int) {
	sizes, byName = make([]int, K), make(map[string]int, len(s.nodes))
	for _, i := range s.nodes {
		sizes[labels[i]]++
		byName[f.Names[i]] = labels[i]
	}
	return sizes, byName
}

// renumber closes the gaps among the labels of some nodes, and returns how many there are.
func renumber(labels, nodes []int) int {
	used := make([]int, len(nodes))
	for at, i := range nodes {
		used[at] = labels[i]
	}
	slices.Sort(used)
	used = slices.Compact(used)
	for _, i := range nodes {
		labels[i], _ = slices.BinarySearch(used, labels[i])
	}
	return len(used)
}

// Main returns each node's main community, numbered by side.
func (f *Fit) Main() []int { return f.main }

// Agreement compares the fitted and the main communities with known labels, over the nodes that have one.
type Agreement struct {
	ARI       float64 `json:"ari"`
	AMI       float64 `json:"ami"`
	MainARI   float64 `json:"main_ari"`
	MainAMI   float64 `json:"main_ami"`
	Labelled  int     `json:"labelled_nodes"`
	Unmatched int     `json:"unmatched_names"`
}

// Compare scores the communities against known labels, which have passed [labels.Known.Check].
func (f *Fit) Compare(known *labels.Known) {
	f.known, f.Agreement = known, &Agreement{Labelled: known.Labelled, Unmatched: known.Unmatched}
	f.ARI, f.AMI = known.Scores(f.labels)
	f.MainARI, f.MainAMI = known.Scores(f.main)
}
