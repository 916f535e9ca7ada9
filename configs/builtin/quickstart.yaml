name: quickstart
title: Online against batch
description: >-
  A first study, which needs no data. Two communities differ in when their pairs are busy. The paper's
  online method and incremental read each event once, batch reads them all at will, and the oracle knows
  the truth about all but the node that it labels.
seed: 1
replicates: 20
grid:
  n: 200
  K: 2
  rho: [0.02, 0.05, 0.15]
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  proportions: [0.4, 0.6]
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
  scale: 0.2 # of the rates above
estimators:
  - online
  - incremental
  - batch
  - oracle
checkpoints: {count: 20}
figures:
  - name: recovery
    title: Recovery by density
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. The oracle
      shows what the data allow.
    kind: box
    x: rho
    y: ari
  - name: recovery-over-time
    title: Recovery while the events arrive
    caption: >-
      Mean adjusted Rand index of the labels so far, with its standard error. The level line is the final
      score of batch.
    kind: line
    x: time
    y: ari
    facet: rho
    estimators: [online, incremental]
    reference: batch
  - name: fit-time
    title: Fit time
    caption: >-
      The time of each method's own work, without simulation or scoring.
    kind: box
    x: rho
    y: fit_seconds
    log_y: true
    estimators: [online, incremental, batch]
