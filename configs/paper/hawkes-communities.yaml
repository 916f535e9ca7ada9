name: hawkes-communities
title: Hawkes recovery with more communities
description: >-
  Three to six equal communities on 200 nodes. Community k has baseline k and bursts within it; pairs
  between communities have baseline 0.25 and no bursts.
seed: 1
replicates: 50
grid:
  n: 200
  K: [3, 4, 5, 6]
  rho: 0.15
  T: 200
  dT: 1
truth:
  preset: ladder-hawkes
estimators:
  - {method: online, variant: authors, label: authors, init: random}
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-s5
    title: "Figure S5: Hawkes recovery by number of communities"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. authors is their
      code, which starts a Hawkes model at random. online is the method as printed, with its warm-up. All are
      given the true number of communities.
    kind: box
    x: K
    y: ari
quick: {replicates: 3, grid: {n: 100, T: 100}}
