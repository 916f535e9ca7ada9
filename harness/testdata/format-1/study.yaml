name: format-1
seed: 1
replicates: 2
grid:
  n: 20
  K: 2
  rho: [0.5, 1]
  T: 20
  dT: 1
truth:
  model: poisson
  baseline: [[0.5, 0.2], [0.2, 0.4]]
estimators:
  - method: online
  - method: spectral
  - method: oracle
checkpoints:
  count: 2
figures:
  - name: figure-1
    kind: box
    x: rho
    y: ari
