// Package online is the estimator of Fang, Ward and Zheng, "Online Estimation
// and Community Detection of Network Point Processes for Event Streams", with
// its warm-up. [state.learn] has the steps that it takes on each window, and
// [rules] the ways in which the authors' online and batch code vary them.
//
// A window costs its events and the nodes, not the pairs. Each node keeps sums
// over its pairs of the far end's membership, plain and weighted by the pair's
// pending excitation. They give the compensator, the integral of the intensity,
// and change only when a membership does.
//
// Values of nodes are stored in columns, one for each community, so that the
// passes over all nodes are vector operations for any K.
package online
