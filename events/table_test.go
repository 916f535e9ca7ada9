package events

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

// tables saves two batches of the same rows in each binary format.
func tables(t *testing.T, node, time arrow.DataType, rows string) map[string]string {
	t.Helper()
	schema := arrow.NewSchema([]arrow.Field{{Name: "Time", Type: time}, {Name: "dst", Type: node, Nullable: true}, {Name: "src", Type: node}}, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows), array.WithUseNumber())
	if err != nil {
		t.Fatal(err)
	}
	var parquet, stream bytes.Buffer
	file, err1 := os.Create(save(t, ""))
	parquetWriter, err2 := pqarrow.NewFileWriter(schema, &parquet, nil, pqarrow.DefaultWriterProps())
	fileWriter, err3 := ipc.NewFileWriter(file, ipc.WithSchema(schema))
	err = errors.Join(err1, err2, err3)
	for _, w := range []interface {
		Write(arrow.Record) error
		io.Closer
	}{parquetWriter, fileWriter, ipc.NewWriter(&stream, ipc.WithSchema(schema))} {
		err = errors.Join(err, w.Write(record), w.Write(record), w.Close())
	}
	saved, err1 := os.ReadFile(file.Name())
	if err = errors.Join(err, err1, file.Close()); err != nil {
		t.Fatal(err)
	}
	return map[string]string{"Parquet": parquet.String(), "Arrow file": string(saved), "Arrow stream": stream.String()}
}

func TestTables(t *testing.T) {
	types, dictionary := arrow.PrimitiveTypes, &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}
	for _, c := range []struct {
		node, time          arrow.DataType
		a, b, first, second string
		want                string
	}{
		{types.Int64, types.Float64, "7", "8", "1.125", "2.5", "8>7@0 8>7@0 7>8@1.375 7>8@1.375"},
		{types.Float64, types.Int64, "7", "1e7", "1700000000000000001", "1700000000000000003", "10000000>7@0 10000000>7@0 7>10000000@2 7>10000000@2"},
		{arrow.BinaryTypes.String, arrow.FixedWidthTypes.Timestamp_ns, `"007"`, `"#7"`, `"2024-01-01T00:00:00.000000001Z"`, `"2024-01-01T00:00:01Z"`,
			"#7>007@0 #7>007@0 007>#7@0.999999999 007>#7@0.999999999"},
		{dictionary, types.Date32, `"a"`, `"b"`, `"2024-01-01"`, `"2024-01-02"`, "b>a@0 b>a@0 a>b@86400 a>b@86400"},
	} {
		rows := strings.NewReplacer("A", c.a, "B", c.b, "X", c.first, "Y", c.second).Replace(
			`[{"Time":Y,"src":A,"dst":B},{"Time":X,"src":A,"dst":null},{"Time":X,"src":B,"dst":A}]`)
		for format, data := range tables(t, c.node, c.time, rows) {
			t.Run(format+" of "+c.time.Name(), func(t *testing.T) {
				f := mustRead(t, data, ReadSettings{})
				if got := spell(f); got != c.want {
					t.Errorf("got %s, want %s", got, c.want)
				}
				wantNote(t, f.Notes, "dropped 2 rows with a blank")
				_, err := readText(data[:len(data)-20], ReadSettings{})
				wantFault(t, err, 0, "damaged")
			})
		}
	}
}
