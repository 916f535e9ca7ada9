package results

import (
	"cmp"
	"fmt"
	"iter"

	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/results/internal/table"
)

// TraceRow is a row of traces.parquet: one point of one run's trace.
type TraceRow struct {
	Key
	Replicate int64 `json:"replicate"`
	Point
}

// WriteTables writes runs.parquet, traces.parquet and summary.parquet in dir.
// Rows must come in their final order: by cell, then estimator, then
// replicate. No row is kept, and memory grows only with the scores of one
// cell and estimator. On any error, a NaN or an infinity among them, the
// earlier tables stay as they were.
func WriteTables(dir string, rows iter.Seq2[*Row, error]) error { return WriteSweep(dir, nil, rows) }

// WriteSweep is [WriteTables] for rows with [Axes]. The tables get a column for
// each of the given axes, of the type of its value.
func WriteSweep(dir string, axes []Axis, rows iter.Seq2[*Row, error]) error {
	var files []*atomicfile.File
	for _, name := range []string{table.Runs, table.Traces, table.Summary} {
		file, err := atomicfile.Create(table.Path(dir, name))
		if err != nil {
			return err
		}
		defer file.Discard()
		files = append(files, file)
	}
	runs, runsErr := table.NewWriter(files[0], table.Path(dir, table.Runs), axisColumns[Row](axes)...)
	traces, tracesErr := table.NewWriter(files[1], table.Path(dir, table.Traces), axisColumns[TraceRow](axes)...)
	summary, summaryErr := table.NewWriter(files[2], table.Path(dir, table.Summary), axisColumns[Summary](axes)...)
	if err := cmp.Or(runsErr, tracesErr, summaryErr); err != nil {
		return err
	}
	groups := newSummarizer(summary.Append)
	for row, err := range rows {
		if err != nil {
			return err
		}
		if err := appendRun(runs, traces, row); err != nil {
			return fmt.Errorf("%w (at replicate %d of %s)", err, row.Replicate, row.Estimator)
		}
		if err := groups.add(row); err != nil {
			return err
		}
	}
	for _, finish := range []func() error{groups.flush, runs.Close, traces.Close, summary.Close} {
		if err := finish(); err != nil {
			return err
		}
	}
	return atomicfile.Commit(files...)
}

func appendRun(runs *table.Writer[Row], traces *table.Writer[TraceRow], row *Row) error {
	for _, point := range row.Trace {
		if err := traces.Append(&TraceRow{Key: row.Key, Replicate: row.Replicate, Point: point}); err != nil {
			return err
		}
	}
	return runs.Append(row)
}

// ReadRuns yields the rows of runs.parquet in order, without their traces.
// It stops after the first error.
func ReadRuns(dir string) iter.Seq2[*Row, error] {
	return table.Read(dir, table.Runs, setAxes[Row])
}

// ReadTraces yields the rows of traces.parquet in order. It stops after the
// first error.
func ReadTraces(dir string) iter.Seq2[*TraceRow, error] {
	return table.Read(dir, table.Traces, setAxes[TraceRow])
}

// ReadSummary yields the rows of summary.parquet in order. It stops after the
// first error.
func ReadSummary(dir string) iter.Seq2[*Summary, error] {
	return table.Read(dir, table.Summary, setAxes[Summary])
}
