name: rolling-forecasts
title: Rolling 14-day forecasts on three real networks
description: >-
  Each model is fitted once, to the first 85 % of the events. Every 14 days of the rest, it forecasts each
  pair's count from the events so far. Times are in days. The networks are from SNAP (Leskovec and Krevl).
seed: 1
replicates: 3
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
  - {label: node-hawkes, method: batch, model: node-hawkes}
  - {label: dc-hawkes, method: batch, model: dc-hawkes}
  - {label: poisson, method: batch, model: poisson}
  - {label: hawkes, method: batch, model: hawkes}
  - {label: inhom-poisson, method: batch, model: inhom-poisson, steps: 7, step_length: 1}
  - {label: inhom-hawkes, method: batch, model: inhom-hawkes, steps: 7, step_length: 1}
  - {method: zero, replicates: 1}
  - {method: common-rate, replicates: 1}
  - {method: own-rate, replicates: 1}
scores: [heldout_loglik_per_event, rolling_rmse]
tables:
  - name: rolling-rmse
    title: Error of the 14-day forecasts
    caption: >-
      Median RMSE over every 14-day period and every pair seen in the file. zero forecasts nothing,
      common-rate gives all pairs the mean rate so far, and own-rate repeats each pair's last 14 days.
    score: rolling_rmse
    statistic: median
  - name: rolling-rmse-no-gaps
    title: The same without gaps in the record
    caption: >-
      Leaves out the periods in which the whole network is silent: 19 of Email's 23, and none of the others'.
    score: rolling_rmse_no_gaps
    statistic: median
  - name: rolling-precision
    title: Precision of the top 100 pairs
    caption: >-
      Of the 100 pairs with the largest forecasts, among those seen before, the share that have an event
      in the next 14 days. Periods in which the whole network is silent are left out. Higher is better.
    score: rolling_precision
    statistic: median
  - name: heldout
    title: Held-out log-likelihood per event
    caption: >-
      Higher is better. node-hawkes and dc-hawkes pay for every pair of nodes, while the other models are
      told which pairs ever meet, which favours them.
    score: heldout_loglik_per_event
    statistic: median
quick: {replicates: 1, datasets: [College]}
