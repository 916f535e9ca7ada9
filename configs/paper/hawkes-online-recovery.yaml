name: hawkes-online-recovery
title: Hawkes recovery while the events arrive
description: >-
  How soon the labels are right, for networks of 100 to 1,000 nodes in a Hawkes setting with bursts inside
  communities.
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
checkpoints: {count: 40}
figures:
  - name: figure-s6
    title: "Figure S6: Hawkes recovery over time"
    caption: >-
      Mean adjusted Rand index of the labels so far, with a band of one standard deviation over replicates.
      authors is their code, which starts a Hawkes model at random. online is the method as printed, with its
      warm-up. It has no informed labels until that ends.
    kind: line
    x: time
    y: ari
    facet: n
    band: sd
quick: {replicates: 3, grid: {n: [50, 100]}}
