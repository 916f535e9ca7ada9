name: nodes
title: Recovery as the network grows
description: >-
  Networks of 100 to 1,000 nodes in the default inhomogeneous Poisson setting, with communities of 40 %
  and 60 %.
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
figures:
  - name: figure-3a
    title: "Figure 3a: recovery by number of nodes"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. The density is
      fixed, so a node in a larger network has more pairs.
    kind: box
    x: n
    y: ari
quick: {replicates: 3, grid: {n: [100, 200]}}
