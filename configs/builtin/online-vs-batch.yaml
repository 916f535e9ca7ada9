name: online-vs-batch
title: One pass against batch and the oracle
description: >-
  incremental reads each event once. This study holds it against batch and the oracle in the paper's
  settings, and where communities differ in one thing only. The default and ladder-hawkes scenarios also
  compare the ELBO, the parameters and the regret.
seed: 1
replicates: 50
grid:
  n: 200
  K: 2
  rho: 0.15
  T: 200
  dT: 1
truth: &default
  model: inhom-poisson
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]] # [sender][receiver][step]
estimators: [incremental, batch, oracle, online, {method: batch, refit: true, label: refitted batch}]
scores: [ari]
scenarios:
  - name: default
    estimators: &four [incremental, batch, oracle, online]
    scores: &all [elbo, param_rmse, regret, empirical_regret, online_loss]
  - name: ladder-hawkes
    truth: {preset: ladder-hawkes}
    estimators: *four
    scores: *all
  - name: initialization
    grid: {rho: [0.01, 0.02, 0.05, 0.15, 0.25, 1]}
    truth: {<<: *default, proportions: [0.4, 0.6], scale: 0.2}
    estimators: &three [incremental, batch, oracle]
  - &nodes
    name: nodes
    grid: {n: [100, 200, 500]}
    truth: {<<: *default, proportions: [0.4, 0.6]}
    estimators: *three
  - {<<: *nodes, name: nodes-1000, grid: {n: 1000}, replicates: 10}
  - name: communities
    grid: {K: [3, 4, 5, 6]}
    truth: {preset: ladder-poisson}
    estimators: *three
  - &hawkes-nodes
    name: hawkes-nodes
    grid: {n: [100, 200, 500]}
    truth: {preset: ladder-hawkes, proportions: [0.4, 0.6]}
    estimators: *three
  - {<<: *hawkes-nodes, name: hawkes-nodes-1000, grid: {n: 1000}, replicates: 10}
  - name: hawkes-communities
    grid: {K: [3, 4, 5, 6]}
    truth: {preset: ladder-hawkes}
    estimators: *three
  - name: inhom-hawkes
    truth: {<<: *default, model: inhom-hawkes, proportions: [0.4, 0.6], excitation: [[0.5, 0], [0, 0.5]], decay: 1}
    estimators: *three
  - name: receive-only # both communities send alike
    truth: {model: poisson, baseline: [[0.3, 0.4], [0.3, 0.4]]}
    estimators: *three
  - name: timing-only # every block has the mean rate 0.4
    truth: {model: inhom-poisson, step_length: 10, baseline: [[[0.6, 0.2], [0.4, 0.4]], [[0.4, 0.4], [0.2, 0.6]]]}
    estimators: *three
  - name: burstiness-only # every block has the long-run rate 0.5
    truth: {model: hawkes, baseline: [[0.25, 0.5], [0.5, 0.25]], excitation: [[0.5, 0], [0, 0.5]], decay: 1}
    estimators: *three
  - name: sevenfold
    truth: {<<: *default, proportions: [0.125, 0.875]}
    estimators: *three
  - name: window
    grid: {dT: [0.25, 1, 5, 20]}
    estimators: *three
  - name: faint # too few events for any method to score 1
    grid: {truth: {scale: [0.002, 0.004, 0.008]}}
    replicates: 20
    estimators: *four
  - name: faint-hawkes
    grid: {T: 20, dT: 0.1, truth: {scale: [0.01, 0.02, 0.04]}}
    truth: {preset: planted, model: hawkes, within: 1, between: 0.5, excitation_within: 0.3, excitation_between: 0.3}
    replicates: 20
    estimators: *four
  - name: stream # an estimate is wanted all along
    truth: {<<: *default, scale: 0.016}
    replicates: 20
    checkpoints: {count: 20}
    estimators: [incremental, online, refitted batch]
figures:
  - name: recovery
    title: Recovery in every scenario
    caption: >-
      Adjusted Rand index (ARI) of the final labels; 1 is perfect recovery and 0 is chance. A scenario's
      cells share its box here; the table has each cell.
    kind: box
    x: dataset
    y: ari
  - name: faint
    title: Recovery where events are few
    caption: >-
      ARI as every baseline rate is scaled down.
    kind: line
    x: truth_scale
    y: ari
    log_x: true
    datasets: [faint, faint-hawkes]
  - name: fit-time
    title: Recovery against computing time
    caption: >-
      ARI at 20 checkpoints, against the time spent so far. Refitted batch starts afresh at each, on all events up to then.
    kind: line
    x: fit_seconds
    y: ari
    log_x: true
    datasets: [stream]
tables:
  - name: ari
    title: Recovery in every cell
    caption: >-
      Mean adjusted Rand index. The oracle shows what the data allow.
    score: ari
  - name: elbo
    title: Final ELBO
    caption: >-
      The ELBO of all events under the final estimate; higher is better.
    score: elbo
  - name: param-rmse
    title: Error of the baseline
    caption: >-
      RMSE over every rate, after matching the communities.
    score: param_rmse
  - name: regret
    title: Regret
    caption: >-
      The summed loss with the estimated parameters and the true labels, less that of the true model.
    score: regret
quick: {replicates: 2, grid: {n: 100, T: 100}, datasets: [default, ladder-hawkes, communities, receive-only, timing-only, burstiness-only, sevenfold, faint, stream]}
