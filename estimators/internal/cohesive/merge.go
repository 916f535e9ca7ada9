package cohesive

import (
	"cmp"
	"math"
	"slices"

	"github.com/netpp/netpp/events"
)

// blocks holds the weights between all the groups of a partition.
type blocks struct {
	*partition
	weights [][]float64
}

func (g *Graph) contract(groups []int, K int) *blocks {
	b := &blocks{partition: g.partition(groups, K), weights: slices.Collect(slices.Chunk(make([]float64, K*K), K))}
	for i, k := range groups {
		for at := g.first[i]; at < g.first[i+1]; at++ {
			b.weights[k][groups[g.far[at]]] += float64(g.weights[at])
		}
	}
	return b
}

// explained returns the log-likelihood ratio against no groups when every block has a rate of its own.
func (b *blocks) explained() (total float64) {
	for k, row := range b.weights {
		for l, weight := range row {
			total += surprise(weight, b.expected(b.volumes[k], b.volumes[l]))
		}
	}
	return total / 2
}

// merged joins groups two at a time, each time those that leave the highest
// score, and returns the best partition on the way that has at most the given number.
func (b *blocks) merged(most int) (groups []int, K int) {
	K = len(b.sizes)
	into, kept, highest := make([]int, K), []int(nil), math.Inf(-1)
	for k := range into {
		into[k] = k
	}
	for {
		if score := b.score(); score > highest && b.count() <= most {
			kept, highest = slices.Clone(into), score
		}
		k, l := b.bestMerge()
		if l == 0 {
			break
		}
		b.join(k, l)
		for at, target := range into {
			if target == l {
				into[at] = k
			}
		}
	}
	for _, k := range b.groups {
		groups = append(groups, kept[k])
	}
	return groups, K
}

func (b *blocks) bestMerge() (first, second int) {
	x, e := b.between()
	highest, nodes := math.Inf(-1), float64(b.nodes())
	expected, terms := make([]float64, len(b.sizes)), make([]float64, len(b.sizes))
	for l, size := range b.sizes {
		expected[l] = b.expected(b.volumes[l], b.volumes[l])
		terms[l] = surprise(b.within[l], expected[l])/2 + surprise(size, nodes)
		for k, other := range b.sizes[:l] {
			if size == 0 || other == 0 {
				continue
			}
			weight, mean := 2*b.weights[k][l], 2*b.expected(b.volumes[k], b.volumes[l])
			joined := surprise(b.within[k]+b.within[l]+weight, expected[k]+expected[l]+mean) + surprise(x-weight, e-mean)
			if gain := joined/2 + surprise(size+other, nodes) - terms[k] - terms[l]; gain > highest {
				first, second, highest = k, l, gain
			}
		}
	}
	return first, second
}

func (b *blocks) join(k, l int) {
	b.within[k] += b.within[l] + 2*b.weights[k][l]
	b.sizes[k] += b.sizes[l]
	b.volumes[k] = [2]float64{b.volumes[k][0] + b.volumes[l][0], b.volumes[k][1] + b.volumes[l][1]}
	b.within[l], b.sizes[l], b.volumes[l] = 0, 0, [2]float64{}
	for other := range b.sizes {
		b.weights[k][other] += b.weights[l][other]
		b.weights[other][k] = b.weights[k][other]
	}
}

// Largest numbers the groups by size, and lets all beyond the given number
// share the last. It returns how many that leaves.
func Largest(groups []int, most int) int {
	count := compact(groups)
	sizes, order, ranks := make([]int, count), make([]int, count), make([]int, count)
	for _, group := range groups {
		sizes[group]++
		order[group] = group
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	for rank, group := range order {
		ranks[group] = min(rank, most-1)
	}
	for i, group := range groups {
		groups[i] = ranks[group]
	}
	return min(count, most)
}

// LargestBySide is [Largest] for each side of a network in turn, so that no group lies on both.
func LargestBySide(net *events.Network, groups []int, most int) (count int) {
	for _, receiving := range []bool{false, true} {
		var nodes, own []int
		for i, group := range groups {
			if receiving == (net.Bipartite && net.Receiving[i]) {
				nodes, own = append(nodes, i), append(own, group)
			}
		}
		added := Largest(own, most)
		for at, i := range nodes {
			groups[i] = count + own[at]
		}
		count += added
	}
	return count
}
