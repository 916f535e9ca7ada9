// Package online is the estimator of Fang, Ward and Zheng, and its warm-up.
//
// For each window, [Fit] adds every node's evidence to a running score, turns
// the scores into memberships, takes gradient steps on the parameters and
// averages the memberships into proportions.
//
// A window costs its events and the nodes, not the pairs. Each node keeps sums
// over its pairs of the far end's membership, plain and weighted by the pair's
// pending excitation. They give the integral of the intensity, and they are
// touched only when a membership moves.
//
// Values of nodes are stored in columns, one for each community, so that the
// passes over all nodes are vector operations for any K.
package online
