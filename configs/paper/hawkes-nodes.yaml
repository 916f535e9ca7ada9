name: hawkes-nodes
title: Hawkes recovery as the network grows
description: >-
  Networks of 100 to 1,000 nodes in a Hawkes setting with bursts inside communities, with communities of
  40 % and 60 %.
seed: 1
replicates: 50
grid:
  n: [100, 200, 500, 1000]
  K: 2
  rho: 0.15
  T: 200
  dT: 1
truth:
  preset: ladder-hawkes
  proportions: [0.4, 0.6]
estimators:
  - {method: online, variant: authors, label: authors, init: random, replicates: 20}
  - online
  - incremental
scores: [ari]
figures:
  - name: figure-s4
    title: "Figure S4: Hawkes recovery by number of nodes"
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. authors is their
      code, which starts a Hawkes model at random. online is the method as printed, with its warm-up. The
      density is fixed, so a node in a larger network has more pairs.
    kind: box
    x: n
    y: ari
quick: {replicates: 3, grid: {n: [50, 100]}}
