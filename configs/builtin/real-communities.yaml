name: real-communities
title: Communities in ten real networks with known labels
description: >-
  Each method's communities are compared with labels that it never saw, such as school classes or
  departments, over the nodes that have one. K is the number of labels; the estimators named auto choose
  their own. Labels are not the whole truth about a network, so judge by all ten.
seed: 1
replicates: 1
data: # found in the --data folder; docs/studies.md says where each comes from. dT gives about 200 windows.
  - {name: high-school, file: high-school-2012.tsv.gz, labels: labelled/high-school-labels.csv,
     K: 5, dT: 3600, undirected: true, optional: true}
  - {name: primary-school, file: primary-school.tsv.gz, labels: labelled/primary-school-labels.csv,
     K: 10, dT: 600, undirected: true, optional: true}
  - {name: workplace, file: labelled/workplace.csv.gz, labels: labelled/workplace-labels.csv,
     K: 12, dT: 3600, undirected: true, optional: true}
  - {name: email, file: email-Eu-core-temporal.txt.gz, labels: labelled/email-labels.csv,
     K: 41, dT: 345600, optional: true}
  - {name: enron-staff, file: labelled/enron-staff.csv.gz, labels: labelled/enron-staff-labels.csv,
     K: 3, dT: 604800, optional: true}
  - {name: disputes, file: labelled/disputes.csv.gz, labels: labelled/disputes-labels.csv,
     K: 5, dT: 5, optional: true}
  - {name: football, file: labelled/football.csv.gz, labels: labelled/football-labels.csv,
     K: 6, dT: 30, undirected: true, optional: true}
  - {name: basketball, file: labelled/basketball.csv.gz, labels: labelled/basketball-labels.csv,
     K: 32, dT: 7, optional: true}
  - {name: bikes, file: labelled/bikes.csv.gz, labels: labelled/bikes-labels.csv,
     K: 5, dT: 172800, optional: true}
  - {name: patents, file: labelled/patents.csv.gz, labels: labelled/patents-labels.csv,
     K: 6, dT: 0.005, optional: true}
estimators:
  - {method: batch, K: auto, model: auto, label: batch-auto}
  - {method: incremental, K: auto, model: auto, label: incremental-auto}
  - batch
  - spectral
scores: [ari, ami]
figures:
  - name: recovery
    title: Agreement with the known labels
    caption: >-
      The first panel scores the main communities, and the others the fitted blocks, which can be finer. Each
      score is 1 for the labels themselves and 0 for a random partition.
    kind: box
    x: dataset
    y: [main_ari, ari, ami]
tables:
  - {name: main-ari, title: Adjusted Rand index of the main communities, score: main_ari}
  - {name: main-k, title: The number of main communities, score: main_K}
  - {name: ari, title: Adjusted Rand index of the fitted communities, score: ari}
  - {name: chosen-k, title: The number of fitted communities, score: chosen_K}
quick:
  datasets: [high-school, enron-staff, disputes, football]
