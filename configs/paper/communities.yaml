name: communities
title: Recovery with more communities
description: >-
  Three to six equal communities on 200 nodes. Each has its own two-step rate within it, and all share one
  low rate between them.
seed: 1
replicates: 50
grid:
  n: 200
  K: [3, 4, 5, 6]
  rho: 0.15
  T: 200
  dT: 1
truth:
  preset: ladder-poisson
estimators:
  - {method: online, variant: authors, label: authors-pooled, warmup_windows: 40, warmup_nodes: n / 4, step_length: {from: 1, to: 10}, replicates: 20}
  - {method: online, variant: authors, label: authors, warmup_windows: 40, warmup_nodes: n / 4}
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-3b
    title: "Figure 3b: recovery by number of communities"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. authors-pooled is
      their protocol: their code fits each replicate with step lengths 1 to 10, and the ten fits are pooled.
      authors is their code at the true length, 10, and online is the method as printed. All are given the
      true number of communities.
    kind: box
    x: K
    y: ari
    pool: [estimator_step_length]
  - name: figure-3b-by-step-length
    title: "Figure 3b, by the fitted step length"
    caption: >-
      The runs of authors-pooled, not pooled: mean final ARI with its standard error. The data have steps of
      length 10.
    kind: line
    x: estimator_step_length
    y: ari
    color: K
    estimators: [authors-pooled]
quick: {replicates: 3}
