name: threshold
title: Recovery near the threshold of what can be found
description: >-
  Mostly equal Poisson communities, with one rate within them and one between. As the two rates approach each other,
  or the network thins out, no fast method can find the communities. known-rates is told the true rates, and
  shows the best that such a method is known to do.
seed: 11
replicates: 10
grid: {T: 10, dT: 0.1}
estimators:
  - online
  - spectral
  - {method: batch, inference: mean-field, label: mean-field batch}
  - batch
  - incremental
  - known-rates
scores: [ari]
scenarios:
  - name: strength
    grid:
      n: 1000
      K: 4
      rho: 0.02
      truth:
        within: {from: 0.15, to: 0.3, count: 7}
    truth: &planted {preset: planted, between: 0.1}
  - name: phase
    grid:
      n: 1000
      K: 2
      rho: [0.001, 0.002, 0.004, 0.008]
      truth:
        within: [0.15, 0.2, 0.25, 0.3, 0.4]
    truth: *planted
    estimators: [mean-field batch, batch, incremental, known-rates]
  - name: five-clear
    grid: {n: 2000, K: 5, rho: 0.02}
    truth: {preset: planted, within: 0.2, between: 0.1}
  - name: five-faint
    grid: {n: 2000, K: 5, rho: 0.02}
    truth: {preset: planted, within: 0.175, between: 0.1}
  - name: two-sparse
    grid: {n: 4000, K: 2, rho: 0.0005}
    truth: {preset: planted, within: 0.3, between: 0.1}
  - name: four-sparse
    grid: {n: 4000, K: 4, rho: 0.0008}
    truth: {preset: planted, within: 0.4, between: 0.1}
  - name: ten
    grid: {n: 3000, K: 10, rho: 0.006}
    truth: {preset: planted, within: 0.5, between: 0.2}
  - name: avoiding
    grid: {n: 2000, K: 4, rho: 0.008}
    truth: {preset: planted, within: 0.05, between: 0.2}
  - name: general
    grid: {n: 2000, K: 3, rho: 0.004}
    truth: {model: poisson, proportions: [0.5, 0.3, 0.2], baseline: [[0.2, 0.1, 0.14], [0.12, 0.26, 0.08], [0.1, 0.16, 0.3]]}
  - name: avoiding-faint
    grid: {n: 2000, K: 3, rho: 0.008}
    truth: {preset: planted, within: 0.11, between: 0.2}
  - name: timing
    grid: {n: 2000, K: 2, rho: 0.004}
    truth: {preset: planted, model: inhom-poisson, step_length: 1, within: [0.25, 0.15], between: [0.15, 0.25]}
  - name: hawkes
    grid: {n: 2000, K: 3, rho: 0.005}
    truth: {preset: planted, model: hawkes, within: 0.12, between: 0.1}
  - name: undirected
    grid: {n: 2000, K: 4, rho: 0.015}
    truth: {preset: planted, undirected: true, within: 0.22, between: 0.1}
  - name: dc-hawkes
    grid: {n: 3000, K: 3, rho: 1}
    truth: {preset: planted, model: dc-hawkes, within: 0.00022, between: 0.00003, effect_spread: 0.8}
    estimators: [spectral, mean-field batch, batch, incremental, known-rates]
figures:
  - name: strength
    title: Recovery against the strength of the signal
    caption: >-
      Adjusted Rand index (ARI) of the final labels, for four communities with a rate of 0.1 between them. 1 is perfect recovery and 0 is chance.
    kind: line
    x: truth_within
    y: ari
    datasets: [strength]
  - name: phase
    title: Recovery by strength and density
    caption: >-
      Mean ARI for two communities with a rate of 0.1 between them.
    kind: heatmap
    x: rho
    y: truth_within
    color: ari
    datasets: [phase]
  - name: settings
    title: Recovery on larger networks
    caption: >-
      Networks of 2,000 to 4,000 nodes, named by their number of communities or by what sets them apart. In avoiding, the rate within a community is the lower one.
    kind: box
    x: dataset
    y: ari
    datasets: [five-clear, five-faint, two-sparse, four-sparse, ten, avoiding, general, avoiding-faint, timing, hawkes, undirected, dc-hawkes]
tables:
  - {name: ari, title: Recovery in every cell, caption: Mean adjusted Rand index., score: ari}
quick: {replicates: 1, grid: {n: 400}, datasets: [strength]}
