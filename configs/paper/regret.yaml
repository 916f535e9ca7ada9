name: regret
title: Regret over time
description: >-
  The loss that is paid for learning the parameters on the way, for streams of three lengths in the
  default setting.
seed: 1
replicates: 100
grid:
  n: 200
  K: 2
  rho: 0.15
  T: [50, 100, 200]
  dT: 1
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - online
  - incremental
scores: [regret, empirical_regret]
checkpoints: {count: 50}
figures:
  - name: figure-s3
    title: "Figure S3: regret over time"
    caption: >-
      The summed loss from the end of the warm-up, less that of the true model. Regret pairs the estimated
      parameters with the true labels, and empirical regret with the estimated labels. Means with their
      standard errors. authors is their code, and online is the method as printed.
    kind: line
    x: time
    y: [regret, empirical_regret]
    facet: T
quick: {replicates: 3, grid: {n: 100}}
