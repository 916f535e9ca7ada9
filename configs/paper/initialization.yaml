name: initialization
title: The warm-up against a random start
description: >-
  The default setting with a fifth of its rates, from very sparse networks to complete ones. The paper's
  online method starts from its warm-up or at random.
seed: 1
replicates: 200
grid:
  n: 200
  K: 2
  rho: [0.01, 0.02, 0.05, 0.15, 0.25, 1]
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  proportions: [0.4, 0.6]
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
  scale: 0.2
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - {method: online, variant: authors, label: authors-random, init: random}
  - online
  - {method: online, init: random, label: online-random}
  - incremental
scores: [ari]
figures:
  - name: figure-2
    title: "Figure 2: recovery by start and density"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. authors is their
      code, and online is the method as printed. Both start from their warm-up, and those that end in -random
      from random parameters.
    kind: box
    x: rho
    y: ari
quick: {replicates: 4}
