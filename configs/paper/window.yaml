name: window
title: The length of the window
description: >-
  Twenty window lengths on the same events, in the default setting with communities of 40 % and 60 %.
seed: 1
replicates: 50
grid:
  n: 200
  K: 2
  rho: 0.15
  T: 200
  dT: {from: 0.25, to: 5, by: 0.25}
truth:
  model: inhom-poisson
  proportions: [0.4, 0.6]
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: round(40 / dT), warmup_nodes: n / 10}
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-s1
    title: "Figure S1: recovery by window length"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. All window
      lengths see the same events. authors is their code, and online is the method as printed.
    kind: box
    x: dT
    y: ari
  - name: figure-s2
    title: "Figure S2: fit time by window length"
    caption: >-
      The time of each method's own work, its start included, without simulation or scoring.
    kind: box
    x: dT
    y: fit_seconds
    log_y: true
quick: {replicates: 3, grid: {n: 100}}
