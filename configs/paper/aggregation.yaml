name: aggregation
title: What is lost by counting events
description: >-
  Two communities whose rates change over three periods. Methods that first turn the events into counts or
  snapshots are held against methods that use the event times.
seed: 1
replicates: 50
grid:
  n: 100
  K: 2
  rho: 1
  T: 100
  dT: 1
truth:
  model: inhom-poisson
  proportions: [0.4, 0.6]
  step_length: 33.333333333333336 # T/3
  baseline: [[[0.25, 0.5, 1], [0.75, 1, 1]], [[0.5, 0.25, 1], [1, 0.75, 1]]] # [sender][receiver][step]
estimators:
  - {method: online, variant: authors, label: authors, steps: 2, step_length: 0.5, warmup_windows: 5}
  - online
  - incremental
  - {method: spectral, sides: rows, label: spectral-rows}
  - {method: spectral, sides: both, label: spectral-both}
  - {method: pensky-zhang, sides: rows, bin: 1, label: pensky-zhang-1}
  - {method: pensky-zhang, sides: rows, bin: 2, label: pensky-zhang-2}
  - {method: pensky-zhang, sides: rows, bin: 3, label: pensky-zhang-3}
  - {method: pensky-zhang, sides: rows, bin: 4, label: pensky-zhang-4}
  - {method: pensky-zhang, sides: rows, bin: 5, label: pensky-zhang-5}
  - {method: pensky-zhang, sides: rows, bin: 6, label: pensky-zhang-6}
  - {method: pensky-zhang, sides: rows, bin: 7, label: pensky-zhang-7}
  - {method: pensky-zhang, sides: rows, bin: 8, label: pensky-zhang-8}
  - {method: pensky-zhang, sides: rows, bin: 9, label: pensky-zhang-9}
  - {method: pensky-zhang, sides: rows, bin: 10, label: pensky-zhang-10}
scores: [ari]
figures:
  - name: figure-1
    title: "Figure 1: recovery from event times, counts and snapshots"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. A pair's
      expected total depends on its receiver alone here, so the rows of the count matrix say nothing
      (spectral-rows), while rows and columns together do (spectral-both). The number after pensky-zhang
      is the length of its bins; it clusters rows. authors is their code, which their script gives two steps
      of length 0.5; online is the method as printed, with the true steps.
    kind: box
    x: estimator
    y: ari
quick: {replicates: 3, grid: {n: 60}}
