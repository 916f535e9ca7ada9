// Package model is the block point process: its parameters, its likelihood
// and its expected counts.
//
// Node i is in community z_i. A pair (i, j) in communities (k, l) has intensity
//
//	λ(t) = a[k][l][h(t)] + b[k][l]·x(t),    x(t) = Σ β·exp(−β·(t − s))
//
// where s runs over the pair's events before t and h(t) is the step of a
// repeating cycle. The paper's four models switch the steps and the excitation
// on or off. The fifth, [DCHawkes], lets every pair of nodes have events:
//
//	λ_ij(t) = out_i·in_j·a[k][l][h(t)] + Σ_d (self_d·x_ij^d(t) + reply_d·x_ji^d(t))
//
// The sixth, [NodeHawkes], adds terms by which an event excites the other pairs
// of its two nodes, and the whole network; see [Rung].
//
// A [Spec] says which model is meant, [Params] adds its values, and an
// [Estimate] adds each node's membership. An [Intensity] evaluates λ along a
// stream. A [Likelihood] scores each window, and a [Forecast] says what comes next.
package model
