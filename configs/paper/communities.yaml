name: communities
title: Recovery with more communities
description: >-
  Three to six equal communities on 200 nodes. Each has its own two-step rate within it, and all share one
  low rate between them.
seed: 1
replicates: 50
grid:
  n: 200
  K: [3, 4, 5, 6]
  rho: 0.15
  T: 200
  dT: 1
truth:
  preset: ladder-poisson
estimators:
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-3b
    title: "Figure 3b: recovery by number of communities"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. Both methods
      are given the true number of communities.
    kind: box
    x: K
    y: ari
quick: {replicates: 3}
