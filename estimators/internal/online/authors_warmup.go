package online

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// authorsEstimate is the warm-up of the authors' scripts for the Poisson models.
// The core is the m0 nodes that sent most events. K-means reduces the rates of a
// core node's pairs to K centres, in no order, and k-means on those labels the
// core. Every other node gets a random label. Pairs without events play no part.
// It returns nil if the core has fewer than K distinct nodes.
func (u *warmup) authorsEstimate(m0 int, random *rand.Rand) *model.Estimate {
	K, H := u.spec.K, u.spec.Steps
	rates, counts := u.pairRates()
	sent := make([]int, u.Nodes)
	for pair, count := range counts {
		sent[u.Senders[pair]] += count
	}
	core := slices.DeleteFunc(byDegree(sent)[:m0], func(node int) bool { return sent[node] == 0 })
	var profiles [][]float64
	for _, node := range core {
		var points [][]float64
		for _, link := range u.own(node) {
			if counts[link.Pair] > 0 {
				points = append(points, rates[int(link.Pair)*H:][:H])
			}
		}
		_, centres := hartigan(points, K, random)
		profiles = append(profiles, slices.Concat(make([]float64, (K-len(centres))*H), slices.Concat(centres...)))
	}
	found, centres := hartigan(profiles, K, random)
	if len(centres) < K {
		return nil
	}
	labels := make([]int, u.Nodes)
	for node := range labels {
		labels[node] = random.IntN(K)
	}
	for at, node := range core {
		labels[node] = found[at]
	}

	e := flat(u.spec, u.Nodes)
	e.Membership = model.Certain(labels, K)
	clear(e.Proportions)
	for row := range slices.Chunk(e.Membership, K) {
		floorMemberships(row, K, authorsLeastMembership)
		floats.AddScaled(e.Proportions, 1/float64(u.Nodes), row)
	}
	sizes, sums := make([]float64, K*K), make([]float64, K*K*H)
	for pair, count := range counts {
		if block := labels[u.Senders[pair]]*K + labels[u.Receivers[pair]]; count > 0 {
			sizes[block]++
			floats.Add(sums[block*H:][:H], rates[pair*H:][:H])
		}
	}
	for at, sum := range sums {
		mean := random.Float64() // for a block without events
		if size := sizes[at/H]; size > 0 {
			mean = sum / size
		}
		e.Baseline[at] = min(max(mean, smallest), largest)
	}
	return e
}

// pairRates returns each pair's rate in each step, over the steps that the
// warm-up saw to their end, and each pair's number of events.
func (u *warmup) pairRates() (rates []float64, counts []int) {
	H, end := u.spec.Steps, u.end
	if H > 1 && end >= u.spec.StepLength {
		end = math.Floor(end/u.spec.StepLength) * u.spec.StepLength
	}
	rates, counts = make([]float64, u.Pairs()*H), make([]int, u.Pairs())
	exposure := u.spec.Exposure(nil, 0, end)
	for _, w := range u.windows {
		for step, part := range u.spec.Parts(w) {
			for e, pair := range part.Pairs {
				if counts[pair]++; part.Times[e] < end && exposure[step] > 0 {
					rates[int(pair)*H+step]++
				}
			}
		}
	}
	for at, count := range rates {
		if count > 0 {
			rates[at] = min(count/exposure[at%H], largest)
		}
	}
	return rates, counts
}

// hartiganPasses is the most passes over the points, as in R's kmeans.
const hartiganPasses = 10

// hartigan is k-means as R's kmeans runs it by default: one start from K
// distinct points drawn uniformly, and then Hartigan's rule (Hartigan and Wong
// 1979), which moves a point x from cluster a to b if
//
//	n_b/(n_b + 1)·|x − c_b|² < n_a/(n_a − 1)·|x − c_a|²
//
// Its poor optima are part of the authors' results, so the better starts of
// cluster.KMeans would not do. With under K distinct points, those are the centres.
func hartigan(points [][]float64, K int, random *rand.Rand) (labels []int, centres [][]float64) {
	for _, at := range random.Perm(len(points)) {
		if len(centres) < K && !slices.ContainsFunc(centres, func(c []float64) bool { return slices.Equal(c, points[at]) }) {
			centres = append(centres, slices.Clone(points[at]))
		}
	}
	labels, sizes := make([]int, len(points)), make([]float64, len(centres))
	nearest := func(point []float64, weight func(k int) float64) (best int) {
		least := math.Inf(1)
		for k, centre := range centres {
			distance := 0.0
			for d, value := range point {
				distance += (value - centre[d]) * (value - centre[d])
			}
			if cost := weight(k) * distance; cost < least {
				best, least = k, cost
			}
		}
		return best
	}
	// add puts a point into a cluster's mean, or with a count of −1 takes it out.
	add := func(point []float64, k int, count float64) {
		sizes[k] += count
		for d, value := range point {
			centres[k][d] += count * (value - centres[k][d]) / sizes[k]
		}
	}
	for at, point := range points {
		labels[at] = nearest(point, func(int) float64 { return 1 })
	}
	for at, point := range points {
		add(point, labels[at], 1)
	}
	for pass, moved := 0, true; moved && pass < hartiganPasses; pass++ {
		moved = false
		for at, point := range points {
			from := labels[at]
			if sizes[from] == 1 {
				continue
			}
			labels[at] = nearest(point, func(k int) float64 {
				if k == from {
					return sizes[k] / (sizes[k] - 1)
				}
				return sizes[k] / (sizes[k] + 1)
			})
			if labels[at] != from {
				add(point, from, -1)
				add(point, labels[at], 1)
				moved = true
			}
		}
	}
	return labels, centres
}
