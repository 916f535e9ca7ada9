// Package estimators finds communities and rates in a stream of events. It
// never sees the truth.
//
// An [Online] estimator takes one window at a time and has an estimate after
// each. [NewOnline] is the method of Fang, Ward and Zheng as published.
// [NewIncremental] also reads each event once, but keeps statistics for each
// pair, so it can take back what it concluded too early; it is the one to use.
//
// [Batch] runs variational EM on a whole log. [Spectral] and [PenskyZhang] are
// baselines that only cluster.
//
// The same problem, settings and events give the same estimate, bit for bit.
package estimators
