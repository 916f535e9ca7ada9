package results

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/netpp/netpp/events"
	stored "github.com/netpp/netpp/results/internal/table"
)

var exporters = map[string]func(*bufio.Writer, *stored.File) error{
	"csv":   exportCSV,
	"json":  exportJSON,
	"arrow": exportArrow,
}

// Export prints the table "runs", "traces" or "summary" of a results folder.
// The format is "csv" (null is empty, and text goes through [CSVText]), "json"
// (one array of objects) or "arrow" (an IPC stream). Numbers keep every bit.
func Export(w io.Writer, dir, table, format string) error {
	if !slices.Contains([]string{stored.Runs, stored.Traces, stored.Summary}, table) {
		return &events.InputError{Cause: fmt.Sprintf("the table must be runs, traces or summary, got %q", table)}
	}
	export, known := exporters[format]
	if !known {
		return &events.InputError{Cause: fmt.Sprintf("the format must be csv, json or arrow, got %q", format)}
	}
	file, err := stored.Open(dir, table)
	if err != nil {
		return err
	}
	defer file.Close()
	buffered := bufio.NewWriterSize(w, 1<<16)
	if err := export(buffered, file); err != nil {
		return err
	}
	return buffered.Flush()
}

var plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// CSVText puts an apostrophe before text that a spreadsheet would run as a
// formula: text whose first visible character is =, +, - or @. Plain numbers,
// such as -5, stay as they are. Quoting is still the CSV writer's job.
func CSVText(s string) string {
	visible := strings.TrimSpace(s)
	if strings.IndexAny(visible, "=+-@") != 0 || plainNumber.MatchString(visible) {
		return s
	}
	return "'" + s
}

// eachRow visits the rows as nil, string, bool, int64 and float64 values.
func eachRow(file *stored.File, visit func(values []any) error) error {
	values := make([]any, file.Schema().NumFields())
	for record, err := range file.Records() {
		if err != nil {
			return err
		}
		for row := range int(record.NumRows()) {
			for i, column := range record.Columns() {
				values[i] = column.GetOneForMarshal(row)
			}
			if err := visit(values); err != nil {
				return err
			}
		}
	}
	return nil
}

func columnNames(schema *arrow.Schema) []string {
	var names []string
	for _, field := range schema.Fields() {
		names = append(names, field.Name)
	}
	return names
}

func exportCSV(w *bufio.Writer, file *stored.File) error {
	out := csv.NewWriter(w)
	cells := columnNames(file.Schema())
	if err := out.Write(cells); err != nil {
		return err
	}
	err := eachRow(file, func(values []any) error {
		for i, value := range values {
			switch value := value.(type) {
			case nil:
				cells[i] = ""
			case string:
				cells[i] = CSVText(value)
			default:
				cells[i] = fmt.Sprint(value) // the shortest form that reads back the same
			}
		}
		return out.Write(cells)
	})
	out.Flush()
	return err
}

// exportJSON writes objects by hand because a map would lose the columns' order.
func exportJSON(w *bufio.Writer, file *stored.File) error {
	var keys [][]byte
	for _, name := range columnNames(file.Schema()) {
		key, err := json.Marshal(name)
		if err != nil {
			return err
		}
		keys = append(keys, append(key, ':'))
	}
	fmt.Fprint(w, "[")
	var line []byte
	opening := "\n{"
	err := eachRow(file, func(values []any) error {
		line, opening = append(line[:0], opening...), ",\n{"
		for i, value := range values {
			text, err := json.Marshal(value)
			if err != nil {
				return err
			}
			line = append(append(append(line, keys[i]...), text...), ',')
		}
		line[len(line)-1] = '}'
		_, err := w.Write(line)
		return err
	})
	fmt.Fprint(w, "\n]\n")
	return err
}

func exportArrow(w *bufio.Writer, file *stored.File) error {
	out := ipc.NewWriter(w, ipc.WithSchema(file.Schema()))
	for record, err := range file.Records() {
		if err != nil {
			return err
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	return out.Close()
}
