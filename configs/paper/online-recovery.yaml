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
  - {method: online, variant: authors, label: authors-pooled, warmup_windows: 40, step_length: {from: 1, to: 10}, replicates: 20}
  - {method: online, variant: authors, label: authors, warmup_windows: 40}
  - online
  - incremental
scores: [ari]
checkpoints: {count: 40}
figures:
  - name: figure-4
    title: "Figure 4: recovery over time"
    caption: >-
      Mean adjusted Rand index of the labels so far, with a band of one standard deviation. authors-pooled is
      their protocol: their code fits each replicate with step lengths 1 to 10, and the ten fits are pooled.
      authors is their code at the true length, 10, and online is the method as printed. None of these has
      informed labels until its warm-up ends.
    kind: line
    x: time
    y: ari
    facet: n
    band: sd
    pool: [estimator_step_length]
  - name: figure-4-by-step-length
    title: "Figure 4, by the fitted step length"
    caption: >-
      The runs of authors-pooled, not pooled: mean final ARI with its standard error. The data have steps of
      length 10.
    kind: line
    x: estimator_step_length
    y: ari
    color: n
    estimators: [authors-pooled]
quick: {replicates: 3, grid: {n: [100, 200]}}
