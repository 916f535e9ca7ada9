// Package results stores what a study measured, and reads it back.
//
// A results folder holds a [Manifest], which says what was run and by which
// build, and three Parquet tables that [WriteTables] makes from a stream of
// rows: runs.parquet has a [Row] for each run, traces.parquet a [TraceRow]
// for each point of a run's trace, and summary.parquet a [Summary] for each
// cell, estimator and score. [Export] prints a table as CSV, JSON or Arrow,
// and the sub-package report draws figures and pages from the folder alone.
//
// Files are replaced whole or not at all. Readers find columns by name and
// take a missing one as null, so a folder stays readable as columns are added.
package results
