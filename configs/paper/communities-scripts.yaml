name: communities-scripts
title: Recovery with more communities, as the authors' scripts pool it
description: >-
  The paper says that figure 3b has 200 nodes. Its script also runs 500 and 1,000, and its plotting code
  does not separate them.
seed: 1
replicates: 5
grid:
  n: [200, 500, 1000]
  K: [3, 4, 5, 6]
  rho: 0.15
  T: 200
  dT: 1
truth:
  preset: ladder-poisson
estimators:
  - {method: online, variant: authors, label: authors-pooled, warmup_windows: 40, warmup_nodes: n / 4, step_length: {from: 1, to: 10}}
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-3b-scripts
    title: "Figure 3b, pooled over three sizes of network"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. authors-pooled is
      their code, pooled over step lengths 1 to 10 as well. online is the method as printed.
    kind: box
    x: K
    y: ari
    pool: [n, estimator_step_length]
  - name: figure-3b-scripts-by-n
    title: "Figure 3b, by size of network"
    caption: >-
      The same runs, with a panel for each size.
    kind: box
    x: K
    y: ari
    facet: n
    pool: [estimator_step_length]
quick: {replicates: 1, grid: {n: [100, 200], K: [3, 4]}}
