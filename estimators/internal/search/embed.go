package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/estimators/internal/cluster"
	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
)

// maxStepViews bounds the cost of a start. Longer cycles share views among neighbouring steps.
const maxStepViews = 12

// views holds a few numbers for each pair in which any difference between
// blocks shows: the root of its count in each step, and of the excitation
// that its events met. Roots give each about the same noise at any rate.
type views struct {
	table    *Table
	count    int
	values   []float32 // by pair, then by view
	centring float64   // the share of the mean that is taken off
}

func newViews(t *Table) *views {
	steps, bins := len(t.Exposure), max(1, len(t.Levels))
	byStep := min(steps, maxStepViews)
	v := &views{table: t, count: byStep}
	if t.Levels != nil {
		v.count++
	}
	if t.Completed {
		expected := floats.Dot(t.pooled.baseline, t.Exposure)
		v.centring = -math.Expm1(-expected) * (1 - Silent(t.pooled.density, expected))
	} else if !t.allPairs() {
		v.centring = 1
	}
	v.values = make([]float32, t.Network.Pairs()*v.count)
	for at, layer := range t.Counts {
		view := at / bins * byStep / steps
		for e, pair := range layer.Pairs {
			v.values[int(pair)*v.count+view] += layer.Values[e]
			if t.Levels != nil {
				v.values[int(pair)*v.count+byStep] += layer.Values[e] * float32(t.Levels[at%bins]/t.mean)
			}
		}
	}
	for at, value := range v.values {
		v.values[at] = float32(math.Sqrt(float64(value)))
	}
	if t.Levels != nil {
		v.balanceLast()
	}
	return v
}

// balanceLast gives the view of excitation the spread of the widest other view.
func (v *views) balanceLast() {
	sums, squares := make([]float64, v.count), make([]float64, v.count)
	for at, value := range v.values {
		sums[at%v.count] += float64(value)
		squares[at%v.count] += float64(value) * float64(value)
	}
	for view, sum := range sums {
		squares[view] -= sum * sum / float64(max(1, v.table.Network.Pairs()))
	}
	last := v.count - 1
	if widest := floats.Max(squares[:last]); squares[last] > 0 && widest > 0 {
		scale := float32(math.Sqrt(widest / squares[last]))
		for at := last; at < len(v.values); at += v.count {
			v.values[at] *= scale
		}
	}
}

// featureMatrix is a matrix with a row for each of some nodes, and columns for each
// view of each node on each side.
type featureMatrix struct {
	views   int
	width   int     // sides times nodes
	start   []int32 // by row, into columns
	columns []int32
	values  []float32 // for each of columns, by view
}

// featureMatrix lays out the pairs of the given nodes, less their mean over the nodes
// that the other end shares a label with. The more likely it is that a pair
// without events could have had them, the more those pairs are the signal, and
// the less is taken off.
func (v *views) featureMatrix(links *events.Adjacency, nodes []int32, labels []int, K int) *featureMatrix {
	t, V := v.table, v.count
	s := &featureMatrix{views: V, width: t.sides() * t.nodes, start: make([]int32, 1, len(nodes)+1)}
	size := 0
	for _, i := range nodes {
		both := links.Of(int(i))
		size += len(both[0]) + len(both[1])
	}
	s.columns, s.values = make([]int32, 0, size), make([]float32, 0, size*V)
	groups := make([]int16, 0, size)
	means, sizes := make([]float64, 2*K*V), make([]float64, 2*K)
	for _, i := range nodes {
		for side, list := range links.Of(int(i)) {
			side %= t.sides()
			for _, link := range list {
				values := v.values[int(link.Pair)*V:][:V]
				if t.allPairs() && slices.Max(values) == 0 {
					continue // it may be listed only for events that the fit must not see
				}
				group := side*K + labels[link.Other]
				s.columns, groups = append(s.columns, int32(side*t.nodes)+link.Other), append(groups, int16(group))
				for view, value := range values {
					s.values = append(s.values, value)
					means[group*V+view] += float64(value)
				}
				sizes[group]++
			}
		}
		s.start = append(s.start, int32(len(s.columns)))
	}
	if v.centring == 0 {
		return s
	}
	for at := range means {
		means[at] *= v.centring / max(sizes[at/V], 1)
	}
	for at, group := range groups {
		for view, mean := range means[int(group)*V:][:V] {
			s.values[at*V+view] -= float32(mean)
		}
	}
	return s
}

func (s *featureMatrix) rows() int { return len(s.start) - 1 }

// profiles returns each row's mean on each side and view, shrunk towards 0. On
// a very sparse network they say more than the eigenvectors.
func (s *featureMatrix) profiles(nodes int) (points []float64, dim int) {
	V := s.views
	dim = s.width / nodes * V
	points = make([]float64, s.rows()*dim)
	for row := range s.rows() {
		point, sizes := points[row*dim:][:dim], [2]float64{1, 1}
		for at := int(s.start[row]); at < int(s.start[row+1]); at++ {
			side := 0
			if int(s.columns[at]) >= nodes {
				side = 1
			}
			sizes[side]++
			for view, value := range s.values[at*V:][:V] {
				point[side*V+view] += float64(value)
			}
		}
		for d := range point {
			point[d] /= sizes[d/V]
		}
	}
	return points, dim
}

// normalize damps heavy rows and columns, which would otherwise take an
// eigenvector each, and returns each row's squared length.
func (s *featureMatrix) normalize() []float64 {
	V := s.views
	byRow, byColumn := make([]float64, s.rows()), make([]float64, s.width)
	measure := func(scale func(row int, column int32) float32) {
		for row := range byRow {
			for at := int(s.start[row]); at < int(s.start[row+1]); at++ {
				factor, square := scale(row, s.columns[at]), float32(0)
				for view := at * V; view < (at+1)*V; view++ {
					s.values[view] *= factor
					square += s.values[view] * s.values[view]
				}
				byRow[row] += float64(square)
				byColumn[s.columns[at]] += float64(square)
			}
		}
	}
	measure(func(int, int32) float32 { return 1 })
	rowScale, columnScale := dampers(byRow), dampers(byColumn)
	clear(byRow)
	measure(func(row int, column int32) float32 { return rowScale[row] * columnScale[column] })
	return byRow
}

func dampers(squares []float64) []float32 {
	scales, mean := make([]float32, len(squares)), floats.Sum(squares)/float64(len(squares))
	for at, square := range squares {
		if square > 0 {
			scales[at] = float32(1 / math.Sqrt(square+mean))
		}
	}
	return scales
}

// spectrum returns the rows' coordinates on the leading eigenvectors of X·Xᵀ,
// weighted by the eigenvalues. The diagonal, which is all noise, is left out.
func (s *featureMatrix) spectrum(dim int, rng *rand.Rand) []float64 {
	diagonal, between := s.normalize(), make([]float32, s.width*s.views)
	gram := cluster.Operator{Size: s.rows(), Apply: func(dst, x []float64) {
		clear(between)
		for view := 0; view < s.views; view += 2 {
			s.multiply(dst, x, between, view)
		}
		for row, square := range diagonal {
			dst[row] -= square * x[row]
		}
	}}
	values, points := cluster.Leading(gram, dim, 12+2*dim, 0.02, rng)
	for at := range points {
		points[at] *= max(values[at%dim], 0)
	}
	return points
}

// multiply adds X·Xᵀ·x over a view and the next, if there is one. The first view overwrites dst.
func (s *featureMatrix) multiply(dst, x []float64, between []float32, view int) {
	V := s.views
	next := min(1, V-1-view)
	values, between := s.values[min(view, len(s.values)):], between[view:]
	for row, weight := range x {
		lo := int(s.start[row])
		first, second := float32(weight), float32(weight)*float32(next)
		for at, column := range s.columns[lo:s.start[row+1]] {
			from, to := (lo+at)*V, int(column)*V
			between[to] += first * values[from]
			between[to+next] += second * values[from+next]
		}
	}
	for row := range dst {
		lo := int(s.start[row])
		var first, second float32
		for at, column := range s.columns[lo:s.start[row+1]] {
			from, to := (lo+at)*V, int(column)*V
			first += between[to] * values[from]
			second += between[to+next] * values[from+next]
		}
		if view == 0 {
			dst[row] = 0
		}
		dst[row] += float64(first + second*float32(next))
	}
}

// toSphere scales each point to length 1, which takes out how busy its node is.
func toSphere(points []float64, dim int) {
	for at := 0; at < len(points); at += dim {
		if length := floats.Norm(points[at:at+dim], 2); length > 1e-100 {
			floats.Scale(1/length, points[at:at+dim])
		}
	}
}
