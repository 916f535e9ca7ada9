name: hawkes-parameters
title: Error of the Hawkes parameters over time
description: >-
  How close the baseline, the excitation and the decay come to the truth, for streams of four lengths.
seed: 1
replicates: 50
grid:
  n: 200
  K: 2
  rho: 0.15
  T: [50, 100, 200, 500]
  dT: 1
truth:
  model: hawkes
  proportions: [0.4, 0.6]
  baseline: [[2, 0.05], [0.1, 1.5]] # [sender][receiver]
  excitation: [[0.5, 0], [0, 0.5]]
  decay: 1
estimators:
  - {method: online, variant: authors, label: authors, init: random}
  - online
  - incremental
scores: [param_rmse, excitation_rmse, decay_error]
checkpoints: {count: 25}
figures:
  - name: figure-s7
    title: "Figure S7: error of the Hawkes parameters over time"
    caption: >-
      Means over all runs with their standard errors, after matching the communities. authors is their code,
      which starts a Hawkes model at random. online is the method as printed, with its warm-up.
    kind: line
    x: time
    y: [param_rmse, excitation_rmse, decay_error]
    facet: T
    log_y: true
  - name: figure-s7-recovered
    title: "Figure S7, only the runs that found the communities"
    caption: >-
      As in the paper, the runs that did not end with every label right are left out.
    kind: line
    x: time
    y: [param_rmse, excitation_rmse, decay_error]
    facet: T
    log_y: true
    keep: {ari: 1}
quick: {replicates: 3, grid: {n: 60}}
