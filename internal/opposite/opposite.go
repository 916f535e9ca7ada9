// Package opposite finds the pair (j, i) for each pair (i, j) of a network that may grow.
package opposite

import "github.com/netpp/netpp/events"

// Index remembers the pairs that it has seen. The zero value has seen none.
type Index struct {
	of        []int32
	unmatched map[[2]int32]int32 // the pairs whose opposite has yet to appear, once the network has grown
}

// Update takes in any new pairs, and returns what [events.Network.Opposites] would.
func (o *Index) Update(net *events.Network) []int32 {
	if o.of == nil {
		o.of = net.Opposites()
	}
	if len(o.of) < net.Pairs() && o.unmatched == nil {
		o.of, o.unmatched = o.of[:0], map[[2]int32]int32{}
	}
	for pair := int32(len(o.of)); int(pair) < net.Pairs(); pair++ {
		i, j := net.Senders[pair], net.Receivers[pair]
		opposite, found := o.unmatched[[2]int32{j, i}]
		if found {
			o.of[opposite] = pair
			delete(o.unmatched, [2]int32{j, i})
		} else {
			o.unmatched[[2]int32{i, j}], opposite = pair, -1
		}
		o.of = append(o.of, opposite)
	}
	return o.of
}
