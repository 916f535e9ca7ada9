name: quickstart
title: Faint communities, found early
description: >-
  A first study, which needs no data. Two communities differ in how busy their pairs are, and when.
  online is the paper's method and incremental is ours: both read each event once. batch reads all
  events at will, and spectral clusters the counts.
seed: 1
replicates: 3
grid: {n: 200, K: 2, rho: 0.15, T: 200, dT: 1}
estimators:
  - online
  - spectral
  - incremental
  - batch
  - {method: batch, refit: true, label: refitted batch}
checkpoints: {count: 20}
scenarios:
  - name: signal
    grid:
      truth:
        scale: [0.001, 0.002, 0.004, 0.008, 0.016] # of the rates below
    truth: &paper
      model: inhom-poisson
      proportions: [0.4, 0.6]
      step_length: 10
      baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
    estimators: [online, spectral, incremental, batch]
    scores: [ari]
  - name: stream
    truth: {<<: *paper, scale: 0.016}
    estimators: [online, incremental, refitted batch]
    scores: [ari]
figures:
  - name: recovery
    title: Recovery against the strength of the signal
    caption: >-
      Adjusted Rand index (ARI) of the final labels: 1 is perfect recovery and 0 is chance. Lower rates
      give fewer events to learn from. These communities differ mostly in timing, which spectral cannot see.
    kind: line
    x: truth_scale
    y: ari
    log_x: true
    datasets: [signal]
  - name: recovery-over-time
    title: Recovery while the events arrive
    caption: >-
      ARI of the labels so far. Refitted batch starts afresh at each of 20 checkpoints, on all events up to then.
      online has no labels until its warm-up ends.
    kind: line
    x: time
    y: ari
    datasets: [stream]
  - name: fit-time
    title: Recovery against computing time
    caption: >-
      The same checkpoints, against the time that each method has spent so far. Up and to the left is better.
    kind: line
    x: fit_seconds
    y: ari
    log_x: true
    datasets: [stream]
