name: regret-scripts
title: Regret, on the data of the authors' script
description: >-
  The paper says that figure S3 uses the default setting, up to T = 200. Its script has 100 nodes, half of
  all pairs, these rates, and T up to 500.
seed: 1
replicates: 25
grid:
  n: 100
  K: 2
  rho: 0.5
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
scores: [empirical_regret]
checkpoints: {count: 50}
figures:
  - name: figure-s3-scripts
    title: "Figure S3, on the script's data"
    caption: >-
      The summed loss with the estimated labels and parameters, from the end of the warm-up, less that of the
      true model. Means with their standard errors. authors is their code, and online is the method as
      printed.
    kind: line
    x: time
    y: empirical_regret
    facet: T
quick: {replicates: 2, grid: {n: 40, T: [50, 100]}}
