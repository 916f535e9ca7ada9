package live

import (
	"strings"

	"github.com/netpp/netpp/events"
)

// nodeIndex numbers nodes and pairs as they appear, and appends them to a network.
type nodeIndex struct {
	names   []string
	network *events.Network
	nodes   map[string]int32
	pairs   map[uint64]int32
}

func newNodeIndex(names []string, network *events.Network) *nodeIndex {
	x := &nodeIndex{names: names, network: network, nodes: map[string]int32{}, pairs: map[uint64]int32{}}
	for i, name := range names {
		x.nodes[name] = int32(i)
	}
	for p, i := range network.Senders {
		x.pairs[x.key(i, network.Receivers[p])] = int32(p)
	}
	return x
}

func (x *nodeIndex) key(i, j int32) uint64 {
	if x.network.Undirected && j < i {
		i, j = j, i
	}
	return uint64(i)<<32 | uint64(j)
}

func (x *nodeIndex) node(name string) int32 {
	i, known := x.nodes[name]
	if !known {
		name = strings.Clone(name) // it may be part of a much longer text
		i = int32(len(x.names))
		x.nodes[name], x.names = i, append(x.names, name)
		x.network.Nodes++
	}
	return i
}

func (x *nodeIndex) pair(i, j int32) int32 {
	key, net := x.key(i, j), x.network
	p, known := x.pairs[key]
	if !known {
		p = int32(net.Pairs())
		x.pairs[key] = p
		net.Senders, net.Receivers = append(net.Senders, int32(key>>32)), append(net.Receivers, int32(key))
	}
	return p
}

func (x *nodeIndex) has(sender, receiver string) bool {
	i, sends := x.nodes[sender]
	j, receives := x.nodes[receiver]
	_, known := x.pairs[x.key(i, j)]
	return sends && receives && known
}
