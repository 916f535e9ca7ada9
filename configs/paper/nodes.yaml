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
  - {method: online, variant: authors, label: authors-pooled, warmup_windows: 20, step_length: {from: 1, to: 10}, replicates: 20}
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-3a
    title: "Figure 3a: recovery by number of nodes"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. authors-pooled is
      their protocol: their code fits each replicate with step lengths 1 to 10, and the ten fits are pooled.
      authors is their code at the true length, 10, and online is the method as printed. The density is fixed,
      so a node in a larger network has more pairs.
    kind: box
    x: n
    y: ari
    pool: [estimator_step_length]
  - name: figure-3a-by-step-length
    title: "Figure 3a, by the fitted step length"
    caption: >-
      The runs of authors-pooled, not pooled: mean final ARI with its standard error. The data have steps of
      length 10.
    kind: line
    x: estimator_step_length
    y: ari
    color: n
    estimators: [authors-pooled]
quick: {replicates: 3, grid: {n: [100, 200]}}
