name: parameters
title: Error of the rates over time
description: >-
  How close the estimated block rates come to the true ones, for streams of four lengths in the default
  setting.
seed: 1
replicates: 50
grid:
  n: 200
  K: 2
  rho: 0.15
  T: [50, 100, 200, 500]
  dT: 1
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - online
  - incremental
scores: [param_rmse, param_gap]
checkpoints: {count: 25}
figures:
  - name: figure-6a
    title: "Figure 6a: error of the rates over time"
    caption: >-
      Means over all replicates, with their standard errors. The RMSE is taken over every rate after
      matching the communities. The gap is the paper's measure: the difference of the sums of the rates,
      in which errors can cancel. authors is their code, and online is the method as printed.
    kind: line
    x: time
    y: [param_rmse, param_gap]
    facet: T
    log_y: true
quick: {replicates: 3, grid: {n: 100}}
