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
