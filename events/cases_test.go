package events

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// size gives a file's events, nodes and pairs.
func size(f *File) string {
	return fmt.Sprintf("%d/%d/%d", len(f.Times), f.Network.Nodes, f.Network.Pairs())
}

// The text files in testdata are in the layouts of public data sets.
func TestLayoutsOfPublicFiles(t *testing.T) {
	none, sides := ReadSettings{}, ReadSettings{Bipartite: true}
	for _, c := range []struct {
		name              string
		settings          ReadSettings
		size, first, note string
	}{
		{"ip-address-as-time.log", none, "8/4/4", "10.100.200.101>10.0.0.2@0 10.100.200.102>10.0.0.2@7.001", `time "ts"`},
		{"users-and-items-merged.csv", none, "4/3/4", "1>2@0", "--bipartite"},
		{"users-and-items-merged.csv", sides, "6/6/6", "1>1@0 1>2@60", ""},
		{"users-and-items-merged-no-header.tsv", sides, "6/6/6", "1>1@0 1>2@60", ""},
		{"recipient-list-as-node.csv", none, "4/6/4", "", "--split-receivers"},
		{"recipient-list-as-node.csv", ReadSettings{SplitReceivers: true}, "7/3/5", "ada@x.test>bo@x.test@0 ada@x.test>cy@x.test@0", "split 3 lists of receivers into 6 names"},
		{"json-arrays-split-nodes.jsonl", none, "8/3/6", "ada>bo@0 bo>cy@1", ""},
		{"json-array.json", none, "8/3/6", "ada>bo@0 bo>cy@60", ""},
		{"json-lines.jsonl", none, "8/3/6", "ada>bo@0 bo>cy@1", ""},
		{"negative-placeholder-ids.csv", none, "6/5/5", "", `kept "-2" as the name of a node`},
		{"tied-times-no-note.csv", none, "30/2/1", "ada>bo@0 ada>bo@0 ada>bo@0 ada>bo@1", ""},
		{"more-fields-than-header.csv", sides, "8/6/6", "0>11@0 1>12@30", "ignored the fields after the 5"},
		{"double-colon.dat", sides, "8/6/6", "1>12@0 2>13@1", ""},
		{"double-colon.dat", none, "8/6/6", "", "no node both sends and receives; if the network has two sides, pass --bipartite"},
		{"r-write-table-row-names.txt", none, "8/3/6", "ada>bo@0 bo>cy@30", "first field of each row as its name"},
		{"u-i-ts-header.csv", none, "8/3/6", "1>2@0 2>3@40", ""},
		{"actor-recipient-header.tsv", none, "8/3/6", "ada>bo@0 bo>cy@60", ""},
		{"start-minute-header.tsv", none, "8/3/6", "1>2@0 2>3@1", `time "start_minute"`},
		{"send-receive-header.csv", none, "8/3/6", "1>2@0 2>3@1", `time "start_time"`},
		{"onset-terminus-tail-head.csv", none, "8/3/6", "1>2@0 2>3@3", `time "onset"`},
	} {
		t.Run(c.name, func(t *testing.T) {
			f, err := ReadFile(filepath.Join("testdata", c.name), c.settings)
			if err != nil {
				t.Fatal(err)
			}
			if checkFile(t, f); size(f) != c.size || !strings.HasPrefix(spell(f), c.first) {
				t.Errorf("got %s: %s; want %s: %s", size(f), spell(f), c.size, c.first)
			}
			wantNote(t, f.Notes, c.note)
		})
	}
}

func TestFilesThatAreNotEvents(t *testing.T) {
	for _, c := range []struct {
		name  string
		line  int
		words string
	}{
		{"rating-as-time.csv", 0, "no time column"},
		{"measurements-as-nodes.csv", 0, `"delay" is named as a measurement`},
		{"second-header-other-order.csv", 4, "another header"},
		{"merge-conflict.csv", 5, "merge-conflict markers"},
	} {
		_, err := ReadFile(filepath.Join("testdata", c.name), ReadSettings{})
		wantFault(t, err, c.line, c.words)
	}
}

// The tables in testdata were written by pandas, pyarrow, polars and DuckDB.
func TestTablesOfOtherTools(t *testing.T) {
	for name, note := range map[string]string{
		"byte-stream-split.parquet":        "numbers",
		"categories-in-row-groups.parquet": "no time zone",
		"delta.parquet":                    "no time zone",
		"durations.parquet":                "durations, counted in seconds",
		"lz4.arrow":                        "no time zone",
		"lz4.parquet":                      "no time zone",
		"uuid-names.parquet":               "no time zone",
	} {
		t.Run(name, func(t *testing.T) {
			f, err := ReadFile(filepath.Join("testdata", name), ReadSettings{})
			if err != nil {
				t.Fatal(err)
			}
			want, end := "600/3/6", 2397.0
			if name == "delta.parquet" {
				want, end = "20000/3/6", 79997
			}
			if size(f) != want || f.End != end {
				t.Errorf("got %s over %v seconds, want %s over %v", size(f), f.End, want, end)
			}
			if name == "uuid-names.parquet" && (len(f.Names[0]) != 36 || strings.Count(f.Names[0], "-") != 4) {
				t.Errorf("a UUID came as %q", f.Names[0])
			}
			wantNote(t, f.Notes, note)
		})
	}
}
