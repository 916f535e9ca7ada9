# A study whose swept settings give a column of each type, for parquet.mjs to read.
name: axes
replicates: 2
grid:
  n: 12
  K: 2
  T: 3
  truth: {undirected: [false, true], model: poisson, scale: [1, 2]}
truth: {preset: planted}
checkpoints: {count: 2}
estimators: [oracle, {method: online, gradient_steps: [1, 2]}]
