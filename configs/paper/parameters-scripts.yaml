name: parameters-scripts
title: Error of the rates, on the data of the authors' script
description: >-
  The paper says that figure 6a uses the default setting. Its script has these rates, with communities that
  hardly meet.
seed: 1
replicates: 25
grid:
  n: 200
  K: 2
  rho: 0.15
  T: [50, 100, 200, 500]
  dT: 1
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[2, 1], [0.05, 0.025]], [[0.05, 0.025], [1, 0.5]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - online
  - incremental
scores: [param_rmse, param_gap]
checkpoints: {count: 25}
figures:
  - name: figure-6a-scripts
    title: "Figure 6a, on the script's data"
    caption: >-
      Means with their standard errors. The gap is the paper's measure, in which errors can cancel. authors is
      their code, and online is the method as printed.
    kind: line
    x: time
    y: [param_rmse, param_gap]
    facet: T
    log_y: true
quick: {replicates: 2, grid: {n: 60, T: [50, 100]}}
