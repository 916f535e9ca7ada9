package live

import (
	"strings"

	"github.com/netpp/netpp/events"
)

// roster numbers nodes and pairs as they appear, and appends them to a network.
type roster struct {
	names   []string
	network *events.Network
	nodes   map[string]int32
	pairs   map[uint64]int32
}

func newRoster(names []string, network *events.Network) *roster {
	r := &roster{names: names, network: network, nodes: map[string]int32{}, pairs: map[uint64]int32{}}
	for i, name := range names {
		r.nodes[name] = int32(i)
	}
	for p, i := range network.Senders {
		r.pairs[r.key(i, network.Receivers[p])] = int32(p)
	}
	return r
}

func (r *roster) key(i, j int32) uint64 {
	if r.network.Undirected && j < i {
		i, j = j, i
	}
	return uint64(i)<<32 | uint64(j)
}

func (r *roster) node(name string) int32 {
	i, known := r.nodes[name]
	if !known {
		name = strings.Clone(name) // it may be part of a much longer text
		i = int32(len(r.names))
		r.nodes[name], r.names = i, append(r.names, name)
		r.network.Nodes++
	}
	return i
}

func (r *roster) pair(i, j int32) int32 {
	key, net := r.key(i, j), r.network
	p, known := r.pairs[key]
	if !known {
		p = int32(net.Pairs())
		r.pairs[key] = p
		net.Senders, net.Receivers = append(net.Senders, int32(key>>32)), append(net.Receivers, int32(key))
	}
	return p
}

func (r *roster) has(sender, receiver string) bool {
	i, sends := r.nodes[sender]
	j, receives := r.nodes[receiver]
	_, known := r.pairs[r.key(i, j)]
	return sends && receives && known
}
