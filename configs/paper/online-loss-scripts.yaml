name: online-loss-scripts
title: Online loss, on the data of the authors' script
description: >-
  The paper says that figure 6b uses the default setting. Its script has 100 nodes and these rates. The loss
  here is the one that the paper defines; the script plots another quantity.
seed: 1
replicates: 10
grid:
  n: 100
  K: 2
  rho: [0.25, 0.5, 0.75, 1]
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[2, 1], [0.05, 0.025]], [[0.05, 0.025], [1, 0.5]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, warmup_windows: 20}
  - online
  - incremental
  - batch
scores: [online_loss]
checkpoints: {count: 100}
figures:
  - name: figure-6b-scripts
    title: "Figure 6b, on the script's data"
    caption: >-
      Minus the log-likelihood per pair and window, averaged from the end of the warm-up, with a line for each
      run. The level line is the mean loss of batch in hindsight. authors is their code, and online is the
      method as printed.
    kind: runs
    x: time
    y: online_loss
    facet: rho
    estimators: [authors, online, incremental]
    reference: batch
quick: {replicates: 2, grid: {n: 40, rho: [0.5, 1]}}
