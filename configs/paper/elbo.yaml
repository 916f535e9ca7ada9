name: elbo
title: The ELBO for the events read
description: >-
  The fit to all events, against the number of events that each method has read to reach it, in the
  default setting.
seed: 1
replicates: 8
grid:
  n: 200
  K: 2
  rho: 0.15
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators:
  - online
  - incremental
  - batch
scores: [elbo]
checkpoints: {count: 25, spacing: log, elbo: true}
figures:
  - name: figure-5
    title: "Figure 5: full ELBO against the share of events read"
    caption: >-
      The ELBO of all events under the estimate so far, with a line for each run. An online method reads
      the events once, and ends at 1. batch counts one reading for each round of EM; its search for a
      start is not counted.
      online jumps when its warm-up ends, and incremental when it first sees the second step.
    kind: runs
    x: share_read
    y: elbo
    log_x: true
quick: {replicates: 2}
