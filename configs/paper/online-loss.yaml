name: online-loss
title: Online loss against the loss in hindsight
description: >-
  Each window is scored before the method learns from it. A batch fit to all events shows the loss that
  hindsight allows.
seed: 1
replicates: 50
grid:
  n: 200
  K: 2
  rho: [0.25, 0.5, 0.75, 1]
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - online
  - incremental
  - batch
scores: [online_loss]
checkpoints: {count: 100}
figures:
  - name: figure-6b
    title: "Figure 6b: mean loss so far"
    caption: >-
      Minus the log-likelihood per pair and window, averaged from the end of the warm-up, with a line for
      each run. The level line is the mean loss of batch in hindsight. authors is their code, and online is
      the method as printed.
    kind: runs
    x: time
    y: online_loss
    facet: rho
    estimators: [authors, online, incremental]
    reference: batch
quick: {replicates: 3, grid: {n: 60}}
