name: online-recovery
title: Recovery while the events arrive
description: >-
  How soon the labels are right, for networks of 100 to 1,000 nodes in the default inhomogeneous Poisson
  setting.
seed: 1
replicates: 50
grid:
  n: [100, 200, 500, 1000]
  K: 2
  rho: 0.15
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  proportions: [0.4, 0.6]
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators:
  - online
  - incremental
scores: [ari]
checkpoints: {count: 40}
figures:
  - name: figure-4
    title: "Figure 4: recovery over time"
    caption: >-
      Mean adjusted Rand index of the labels so far, with a band of one standard deviation over
      replicates. online has no informed labels until its warm-up ends.
    kind: line
    x: time
    y: ari
    facet: n
    band: sd
quick: {replicates: 3, grid: {n: [100, 200]}}
