package events

import "fmt"

// Network is the set A of pairs that can have events. Nodes and pairs are
// numbered from 0; pair p runs from Senders[p] to Receivers[p].
type Network struct {
	Nodes     int
	Senders   []int32
	Receivers []int32
	// Undirected says that a pair has no direction. It is then listed once.
	Undirected bool
	// Bipartite says that the nodes are of two kinds, such as users and items, and
	// that every pair runs from one of the first kind to one of the second.
	Bipartite bool
	// Receiving says of each node of a bipartite network whether it is of the second kind.
	Receiving []bool
}

// Pairs returns the number of pairs.
func (n *Network) Pairs() int { return len(n.Senders) }

// Check reports the first pair, from pair number from on, that is a self-loop,
// names a node outside the network, or does not run from one side to the other.
func (n *Network) Check(from int) error {
	if len(n.Senders) != len(n.Receivers) {
		return fmt.Errorf("the network has %d senders but %d receivers", len(n.Senders), len(n.Receivers))
	}
	if n.Bipartite && (n.Undirected || len(n.Receiving) != n.Nodes) {
		return fmt.Errorf("a bipartite network must be directed and give the side of each of its %d nodes, got %d sides", n.Nodes, len(n.Receiving))
	}
	for p := from; p < len(n.Senders); p++ {
		i, j := int(n.Senders[p]), int(n.Receivers[p])
		if i == j || min(i, j) < 0 || max(i, j) >= n.Nodes {
			return fmt.Errorf("pair %d must join two different nodes below %d, got (%d, %d)", p, n.Nodes, i, j)
		}
		if n.Bipartite && (n.Receiving[i] || !n.Receiving[j]) {
			return fmt.Errorf("pair %d must run from a sending node to a receiving node, got (%d, %d)", p, i, j)
		}
	}
	return nil
}

// Link is a pair seen from one of its ends.
type Link struct {
	Pair  int32
	Other int32 // the node at the far end
}

// Adjacency lists the pairs of each node.
type Adjacency struct {
	start []int // node i sends on links[start[2i]:start[2i+1]] and receives on the run after it
	links []Link
}

// Adjacency indexes the network's pairs by node, in time linear in its size.
func (n *Network) Adjacency() *Adjacency {
	next := make([]int, 2*n.Nodes+2)
	for p, i := range n.Senders {
		next[2*int(i)+2]++
		next[2*int(n.Receivers[p])+3]++
	}
	for s := 2; s < len(next); s++ {
		next[s] += next[s-1]
	}
	links := make([]Link, 2*n.Pairs())
	for p, i := range n.Senders {
		j := n.Receivers[p]
		out, in := &next[2*int(i)+1], &next[2*int(j)+2]
		links[*out], links[*in] = Link{int32(p), j}, Link{int32(p), i}
		*out++
		*in++
	}
	return &Adjacency{start: next[:2*n.Nodes+1], links: links}
}

// Of returns the pairs on which a node sends and those on which it receives.
func (a *Adjacency) Of(node int) [2][]Link {
	s := a.start[2*node : 2*node+3]
	return [2][]Link{a.links[s[0]:s[1]], a.links[s[1]:s[2]]}
}

// Opposites returns for each pair (i, j) the number of pair (j, i), or −1 if
// the network lacks it.
func (n *Network) Opposites() []int32 {
	opposite := make([]int32, n.Pairs())
	from := make([]int32, n.Nodes) // 1 + the pair from that node to the one at hand
	adjacency := n.Adjacency()
	for i := range n.Nodes {
		links := adjacency.Of(i)
		for _, in := range links[1] {
			from[in.Other] = in.Pair + 1
		}
		for _, out := range links[0] {
			opposite[out.Pair] = from[out.Other] - 1
		}
		for _, in := range links[1] {
			from[in.Other] = 0
		}
	}
	return opposite
}
