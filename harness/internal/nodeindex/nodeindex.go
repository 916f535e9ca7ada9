// Package nodeindex numbers named nodes and their pairs as they appear, and appends them to a network.
package nodeindex

import (
	"strings"

	"github.com/netpp/netpp/events"
)

// Index finds the nodes and pairs of a network that may grow. On a two-sided
// network a sender and a receiver of the same name are two nodes.
type Index struct {
	Names   []string
	Network *events.Network

	senders, receivers map[string]int32 // the same map, unless the network has two sides
	pairs              map[uint64]int32
}

// New indexes a network whose nodes have the given names.
func New(names []string, network *events.Network) *Index {
	x := &Index{Names: names, Network: network, senders: map[string]int32{}, pairs: map[uint64]int32{}}
	if x.receivers = x.senders; network.Bipartite {
		x.receivers = map[string]int32{}
	}
	for i, name := range names {
		if network.Bipartite && network.Receiving[i] {
			x.receivers[name] = int32(i)
		} else {
			x.senders[name] = int32(i)
		}
	}
	for p, i := range network.Senders {
		x.pairs[x.key(i, network.Receivers[p])] = int32(p)
	}
	return x
}

func (x *Index) key(i, j int32) uint64 {
	if x.Network.Undirected && j < i {
		i, j = j, i
	}
	return uint64(i)<<32 | uint64(j)
}

// Ends returns the numbers of a sender and a receiver, and adds those that are new.
func (x *Index) Ends(sender, receiver string) (i, j int32) {
	i = x.node(x.senders, sender, false)
	return i, x.node(x.receivers, receiver, true)
}

func (x *Index) node(numbers map[string]int32, name string, receiving bool) int32 {
	i, known := numbers[name]
	if !known {
		name = strings.Clone(name) // it may be part of a much longer text
		i = int32(len(x.Names))
		numbers[name], x.Names = i, append(x.Names, name)
		if x.Network.Nodes++; x.Network.Bipartite {
			x.Network.Receiving = append(x.Network.Receiving, receiving)
		}
	}
	return i
}

// Pair returns the number of a pair, and adds it if it is new.
func (x *Index) Pair(i, j int32) int32 {
	key, net := x.key(i, j), x.Network
	p, known := x.pairs[key]
	if !known {
		p = int32(net.Pairs())
		x.pairs[key] = p
		net.Senders, net.Receivers = append(net.Senders, int32(key>>32)), append(net.Receivers, int32(key))
	}
	return p
}

// Has reports whether the network has a pair.
func (x *Index) Has(sender, receiver string) bool {
	i, sends := x.senders[sender]
	j, receives := x.receivers[receiver]
	_, known := x.pairs[x.key(i, j)]
	return sends && receives && known
}
