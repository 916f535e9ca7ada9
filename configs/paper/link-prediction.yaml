name: link-prediction
title: Link prediction on three real networks
description: >-
  Each method is fitted to the first 85 % of the events, and forecasts each pair's count in the rest. A
  replicate is a new start on the same data: 50 for online, 25 for the authors' online, 5 for either batch
  and 3 for incremental. Labels that begin with authors are their code; online is the method as printed,
  and batch is netpp's own. Times are in days. The networks are from SNAP (Leskovec and Krevl).
seed: 1
replicates: 50
data: # found in the --data folder; netpp data fetch downloads them
  - &email
    name: Email
    file: email-Eu-core-temporal.txt.gz
    K: 4
    dT: 2
    time_unit: day
    train_share: 0.85
    horizon: 14
  - {<<: *email, name: College, file: CollegeMsg.txt.gz, K: 2, dT: 1}
  - {<<: *email, name: Math, file: sx-mathoverflow.txt.gz, K: 3, dT: 6}
estimators:
  - {label: authors-online-poisson, method: online, variant: authors, init: random, replicates: 25, model: poisson}
  - {label: authors-batch-poisson, method: batch, variant: authors, replicates: 5, model: poisson}
  - {label: online-poisson, method: online, init: random, model: poisson}
  - {label: batch-poisson, method: batch, max_iterations: 100, replicates: 5, model: poisson}
  - {label: incremental-poisson, method: incremental, replicates: 3, model: poisson}
  - {label: authors-online-hawkes, method: online, variant: authors, init: random, replicates: 25, model: hawkes}
  - {label: authors-batch-hawkes, method: batch, variant: authors, replicates: 5, model: hawkes}
  - {label: online-hawkes, method: online, init: random, model: hawkes}
  - {label: batch-hawkes, method: batch, max_iterations: 100, replicates: 5, model: hawkes}
  - {label: incremental-hawkes, method: incremental, replicates: 3, model: hawkes}
  - {label: authors-online-inhom-poisson, method: online, variant: authors, init: random, replicates: 25, model: inhom-poisson, steps: 7, step_length: 1}
  - {label: authors-batch-inhom-poisson, method: batch, variant: authors, replicates: 5, model: inhom-poisson, steps: 7, step_length: 1}
  - {label: online-inhom-poisson, method: online, init: random, model: inhom-poisson, steps: 7, step_length: 1}
  - {label: batch-inhom-poisson, method: batch, max_iterations: 100, replicates: 5, model: inhom-poisson, steps: 7, step_length: 1}
  - {label: incremental-inhom-poisson, method: incremental, replicates: 3, model: inhom-poisson, steps: 7, step_length: 1}
  - {label: authors-online-inhom-hawkes, method: online, variant: authors, init: random, replicates: 25, model: inhom-hawkes, steps: 7, step_length: 1}
  - {label: authors-batch-inhom-hawkes, method: batch, variant: authors, replicates: 5, model: inhom-hawkes, steps: 7, step_length: 1}
  - {label: online-inhom-hawkes, method: online, init: random, model: inhom-hawkes, steps: 7, step_length: 1}
  - {label: batch-inhom-hawkes, method: batch, max_iterations: 100, replicates: 5, model: inhom-hawkes, steps: 7, step_length: 1}
  - {label: incremental-inhom-hawkes, method: incremental, replicates: 3, model: inhom-hawkes, steps: 7, step_length: 1}
  - {method: zero, replicates: 1}
  - {method: common-rate, replicates: 1}
  - {method: own-rate, replicates: 1}
scores: [heldout_loglik_per_event, rolling_rmse]
tables:
  - name: table-1
    title: "Table 1: forecast error"
    caption: >-
      Median RMSE of the forecast counts, over the pairs with an event in the test period. zero forecasts
      nothing, common-rate gives all pairs one rate, and own-rate gives each its training rate. Email has
      no event for 272 days of its test period, so every steady forecast overshoots there, and a better
      fit can score worse.
    score: forecast_rmse
    statistic: median
    published:
      authors-online-poisson: {Email: 11.73, College: 5.16, Math: 2.13}
      authors-batch-poisson: {Email: 12.9, College: 13.96, Math: 1.99}
      authors-online-hawkes: {Email: 19.42, College: 5.32, Math: 2.06}
      authors-batch-hawkes: {Email: 12.74, College: 5.09, Math: 2.14}
      authors-online-inhom-poisson: {Email: 15.09, College: 5.57, Math: 2.14}
      authors-batch-inhom-poisson: {Email: 18.92, College: 5.67, Math: 2.14}
      authors-online-inhom-hawkes: {Email: 14.84, College: 5.58, Math: 2.14}
      authors-batch-inhom-hawkes: {Email: 12.9, College: 5.44, Math: 2.14}
  - name: table-2
    title: "Table 2: fit time"
    caption: >-
      Median seconds to fit the training period. The published times are from the authors' code on their
      machine.
    score: fit_seconds
    statistic: median
    published:
      authors-online-poisson: {Email: 0.7, College: 0.1, Math: 7.4}
      authors-batch-poisson: {Email: 24.6, College: 1.5, Math: 4.5}
      authors-online-hawkes: {Email: 1.4, College: 1.5, Math: 235.9}
      authors-batch-hawkes: {Email: 14.9, College: 0.4, Math: 314.1}
      authors-online-inhom-poisson: {Email: 2.0, College: 1.9, Math: 257.7}
      authors-batch-inhom-poisson: {Email: 20.4, College: 5.1, Math: 28.1}
      authors-online-inhom-hawkes: {Email: 2.3, College: 2.1, Math: 253.5}
      authors-batch-inhom-hawkes: {Email: 52.4, College: 4.5, Math: 327.1}
quick: {replicates: 1, datasets: [Email, College]}
