name: choose-k
title: Choosing the number of communities
description: >-
  The estimators choose K by an integrated classification likelihood, on both ladders with one to six true
  communities.
seed: 1
replicates: 50
grid:
  n: 200
  K: {from: 1, to: 6}
  rho: 0.15
  T: 200
  dT: 1
scenarios:
  - {name: ladder-poisson, truth: {preset: ladder-poisson}}
  - {name: ladder-hawkes, truth: {preset: ladder-hawkes}}
estimators:
  - {method: incremental, K: auto}
  - {method: batch, K: auto}
scores: [correct_K]
figures:
  - name: correct
    title: How often the choice is right
    caption: >-
      The share of replicates in which the chosen K is the true one, with its standard error.
    kind: line
    x: K
    y: correct_K
    facet: dataset
  - name: chosen
    title: The chosen K
    caption: >-
      The chosen number of communities against the true one.
    kind: box
    x: K
    y: chosen_K
    facet: dataset
quick: {replicates: 2, grid: {n: 100, T: 100}}
