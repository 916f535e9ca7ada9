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
  - {method: online, variant: authors, label: authors, warmup_windows: 20, warmup_nodes: n / 4}
  - {method: batch, variant: authors, label: authors-batch, zero_below: 0.1}
  - online
  - incremental
  - batch
scores: [elbo]
checkpoints: {count: 25, spacing: log, elbo: true}
figures:
  - name: figure-5
    title: "Figure 5: full ELBO against the share of events read"
    caption: >-
      The ELBO of all events under the estimate so far, with a panel for each data set. An online method reads
      the events once, and ends at 1. authors and authors-batch are their code, and each iteration of
      authors-batch reads all events. online is the method as printed. batch counts one reading for each round
      of EM; its search for a start is not counted.
    kind: runs
    x: share_read
    y: elbo
    facet: replicate
    log_x: true
  - name: figure-5-recovered
    title: "Figure 5, only the runs that found the communities"
    caption: >-
      The paper shows 8 data sets that its authors chose from 50. Their rule is not stated; this keeps the
      runs that ended with every label right.
    kind: runs
    x: share_read
    y: elbo
    facet: replicate
    log_x: true
    estimators: [authors, authors-batch]
    keep: {ari: 1}
quick: {replicates: 2}
