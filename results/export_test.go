package results_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/netpp/netpp/results"
)

func export(t *testing.T, dir, table, format string) *bytes.Buffer {
	t.Helper()
	var out bytes.Buffer
	if err := results.Export(&out, dir, table, format); err != nil {
		t.Fatal(err)
	}
	return &out
}

func awkwardRows() []results.Row {
	return []results.Row{run("=1+1", 0, -0.30000000000000004), run("a,\"b\"\nβ", 0, 5e-324)}
}

func TestExportJSON(t *testing.T) {
	dir := store(t, awkwardRows())
	text := export(t, dir, "runs", "json").String()
	var got []results.Row
	if err := json.Unmarshal([]byte(text), &got); err != nil || !reflect.DeepEqual(got, awkwardRows()) {
		t.Errorf("got %s, %v", text, err)
	}
	if !strings.Contains(text, `"dataset":null`) || !strings.Contains(text, `"replicate":0`) {
		t.Errorf("nulls and zeros are mixed up in %s", text)
	}
	if got := export(t, dir, "traces", "json").String(); got != "[\n]\n" {
		t.Errorf("no traces gave %q", got)
	}
}

func TestExportCSV(t *testing.T) {
	lines, err := csv.NewReader(export(t, store(t, awkwardRows()), "runs", "csv")).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][2]string{
		"estimator": {"'=1+1", "a,\"b\"\nβ"},
		"ari":       {"-0.30000000000000004", "5e-324"},
		"regret":    {"", ""},
		"n":         {"200", "200"},
	} {
		column := slices.Index(lines[0], name)
		if got := [2]string{lines[1][column], lines[2][column]}; got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestExportArrow(t *testing.T) {
	dir := store(t, awkwardRows())
	reader, err := ipc.NewReader(export(t, dir, "summary", "arrow"))
	if err != nil || !reader.Next() {
		t.Fatalf("no record: %v", err)
	}
	means := reader.Record().Column(reader.Schema().FieldIndices("mean")[0]).(*array.Float64)
	if got := means.Float64Values(); !slices.Equal(got, []float64{-0.30000000000000004, 5e-324}) {
		t.Errorf("the means are %v", got)
	}
	if empty, err := ipc.NewReader(export(t, dir, "traces", "arrow")); err != nil || empty.Next() {
		t.Errorf("no traces gave no empty stream: %v", err)
	}
}

func TestExportRefusesUnknownNames(t *testing.T) {
	dir := store(t, nil)
	wantInputError(t, results.Export(io.Discard, dir, "../runs", "csv"), "runs, traces or summary")
	wantInputError(t, results.Export(io.Discard, dir, "runs", "xlsx"), "csv, json or arrow")
}

func TestCSVText(t *testing.T) {
	for _, text := range []string{"=A1", "+A1", "-1+2", "@sum(1)", " =A1", "\t=A1", "\r=A1", "-", "-inf"} {
		if got := results.CSVText(text); got != "'"+text {
			t.Errorf("%q became %q", text, got)
		}
	}
	for _, text := range []string{"", "-5", "+5", "-.5e-3", "007", "a=b", "β"} {
		if got := results.CSVText(text); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
}
