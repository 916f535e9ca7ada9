name: switching
title: Finding nodes that switch community
description: >-
  In the default setting, a tenth of the nodes move to the other community halfway through. The paper's
  evidence gap must outweigh a node's whole past; a CUSUM need not.
seed: 1
replicates: 50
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
  switch: {share: 0.1, at: 100}
estimators:
  - {method: incremental, switches: cusum, label: cusum}
  - {method: incremental, switches: gap, label: gap}
scores: [ari]
checkpoints: {count: 50}
figures:
  - name: detection
    title: Switches found, their delay and false alarms
    caption: >-
      The share of moved nodes that are ever reported, and within 10 windows; the mean delay in windows of
      those reported; and the share of the other nodes that are ever reported.
    kind: box
    x: estimator
    y: [switch_found, switch_found_in_10, switch_delay, false_alarms]
  - name: recovery-over-time
    title: Recovery across the switch
    caption: >-
      Mean adjusted Rand index against the labels in force at each time, with its standard error.
    kind: line
    x: time
    y: ari
