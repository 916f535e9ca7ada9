package online

import "github.com/netpp/netpp/events"

// The ends of a pair. Sums over a node's pairs are kept by the end that the node is at.
const (
	sender = iota
	receiver
)

// graph is a network whose nodes are renumbered into rows by falling degree.
// Busy nodes then share cache lines, and the loops over the links of
// consecutive rows have equal lengths, which the processor predicts.
type graph struct {
	*events.Network
	stride int        // the length of a column
	row    []int32    // by node
	ends   [][2]int32 // the rows of each pair's sender and receiver

	// Row i has links start[i] to start[i+1]. A link's slot is
	// end·stride + row of the node at its far end.
	start []int
	slots []uint32
	pairs []int32

	degrees []float64 // by slot: the number of pairs that have the row at that end
}

func newGraph(network *events.Network) *graph {
	n := network.Nodes
	g := &graph{
		Network: network, stride: (n + lanes - 1) / lanes * lanes,
		row: make([]int32, n), ends: make([][2]int32, network.Pairs()), start: make([]int, n+2),
		slots: make([]uint32, 2*network.Pairs()), pairs: make([]int32, 2*network.Pairs()),
	}
	degrees := make([]int, n)
	for p, i := range network.Senders {
		degrees[i]++
		degrees[network.Receivers[p]]++
	}
	for row, node := range byDegree(degrees) {
		g.row[node] = int32(row)
		g.start[row+2] = g.start[row+1] + degrees[node]
	}
	next := g.start[1:]
	g.degrees = make([]float64, 2*g.stride)
	for p, node := range network.Senders {
		i, j := g.row[node], g.row[network.Receivers[p]]
		g.ends[p] = [2]int32{i, j}
		g.slots[next[i]], g.pairs[next[i]] = uint32(receiver*g.stride)+uint32(j), int32(p)
		g.slots[next[j]], g.pairs[next[j]] = uint32(sender*g.stride)+uint32(i), int32(p)
		next[i]++
		next[j]++
		g.degrees[sender*g.stride+int(i)]++
		g.degrees[receiver*g.stride+int(j)]++
	}
	return g
}

// byDegree returns the nodes by falling degree, and on a tie by rising number.
func byDegree(degrees []int) []int {
	highest := 0
	for _, d := range degrees {
		highest = max(highest, d)
	}
	next := make([]int, highest+2)
	for _, d := range degrees {
		next[highest-d+1]++
	}
	for rank := range highest {
		next[rank+1] += next[rank]
	}
	order := make([]int, len(degrees))
	for node, d := range degrees {
		order[next[highest-d]] = node
		next[highest-d]++
	}
	return order
}

// column returns one column of a table.
func (g *graph) column(table []float64, c int) []float64 { return table[c*g.stride:][:g.stride] }

// bothEnds returns columns 2l and 2l+1 of a table, which a link's slot indexes.
func (g *graph) bothEnds(table []float64, l int) []float64 { return table[2*l*g.stride:][:2*g.stride] }
