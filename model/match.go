package model

import "math"

// Match numbers the communities of one labelling after those of another, so
// that the most nodes agree. Both have labels below K and cover the same
// leading nodes. Community k of labels becomes the result's k-th entry.
func Match(labels, reference []int, K int) []int {
	cost := make([]float64, K*K)
	for i := range min(len(labels), len(reference)) {
		cost[labels[i]*K+reference[i]]--
	}
	return assign(cost, K)
}

// assign solves the assignment problem by shortest augmenting paths, in
// O(n³), and returns each row's column. Column n is the root of each path.
func assign(cost []float64, n int) []int {
	rowPrice, columnPrice := make([]float64, n), make([]float64, n+1)
	owner, from := make([]int, n+1), make([]int, n+1)
	distance, reached := make([]float64, n), make([]bool, n+1)
	for c := range owner {
		owner[c] = -1
	}
	for row := range n {
		clear(reached)
		for c := range distance {
			distance[c] = math.Inf(1)
		}
		column := n
		for owner[n] = row; owner[column] >= 0; {
			reached[column] = true
			r, nearest := owner[column], -1
			for c := range n {
				if reached[c] {
					continue
				}
				if d := cost[r*n+c] - rowPrice[r] - columnPrice[c]; d < distance[c] {
					distance[c], from[c] = d, column
				}
				if nearest < 0 || distance[c] < distance[nearest] {
					nearest = c
				}
			}
			step := distance[nearest]
			for c, done := range reached {
				if done {
					rowPrice[owner[c]] += step
					columnPrice[c] -= step
				} else {
					distance[c] -= step
				}
			}
			column = nearest
		}
		for ; column != n; column = from[column] {
			owner[column] = owner[from[column]]
		}
	}
	columns := make([]int, n)
	for c, r := range owner[:n] {
		columns[r] = c
	}
	return columns
}
