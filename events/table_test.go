package events

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

// tables saves two batches of the same rows in each binary format.
func tables(t testing.TB, rows string, fields ...arrow.Field) map[string]string {
	t.Helper()
	schema := arrow.NewSchema(fields, nil)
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

func field(name string, kind arrow.DataType) arrow.Field {
	return arrow.Field{Name: name, Type: kind, Nullable: true}
}

var (
	textType     = arrow.BinaryTypes.String
	categoryType = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: textType}
)

func TestTables(t *testing.T) {
	types := arrow.PrimitiveTypes
	for _, c := range []struct {
		node, time          arrow.DataType
		a, b, first, second string
		want                string
	}{
		{types.Int64, types.Float64, "7", "8", "1.125", "2.5", "8>7@0 8>7@0 7>8@1.375 7>8@1.375"},
		{types.Float64, types.Int64, "7", "1e7", "1700000000000000001", "1700000000000000003", "10000000>7@0 10000000>7@0 7>10000000@2 7>10000000@2"},
		{arrow.BinaryTypes.String, arrow.FixedWidthTypes.Timestamp_ns, `"007"`, `"#7"`, `"2024-01-01T00:00:00.000000001Z"`, `"2024-01-01T00:00:01Z"`,
			"#7>007@0 #7>007@0 007>#7@0.999999999 007>#7@0.999999999"},
		{types.Uint64, &arrow.Decimal128Type{Precision: 20, Scale: 3}, "7", "18446744073709551615", `"-0.25"`, `"2.5"`,
			"18446744073709551615>7@0 18446744073709551615>7@0 7>18446744073709551615@2.75 7>18446744073709551615@2.75"},
		{categoryType, types.Date32, `"a"`, `"b"`, `"2024-01-01"`, `"2024-01-02"`, "b>a@0 b>a@0 a>b@86400 a>b@86400"},
	} {
		rows := strings.NewReplacer("A", c.a, "B", c.b, "X", c.first, "Y", c.second).Replace(
			`[{"Time":Y,"src":A,"dst":B},{"Time":X,"src":A,"dst":null},{"Time":X,"src":B,"dst":A}]`)
		for format, data := range tables(t, rows, field("Time", c.time), field("dst", c.node), field("src", c.node)) {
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

// mixedTables has columns of every layout around those in use, and lists of receivers.
func mixedTables(t testing.TB) map[string]string {
	return tables(t, `[
		{"tags":["x"],"kind":"call","from":"a","meta":{"n":1},"to":["b","c, d"],"body":"UNUSED-TEXT","time":1},
		{"tags":[],"kind":"text","from":"b","meta":null,"to":[],"body":"UNUSED-TEXT","time":2},
		{"tags":null,"kind":"call","from":"b","meta":{"n":2},"to":["a",null],"body":"UNUSED-TEXT","time":4}]`,
		field("tags", arrow.ListOf(textType)), field("kind", categoryType), field("from", categoryType),
		field("meta", arrow.StructOf(field("n", arrow.PrimitiveTypes.Int32))), field("to", arrow.ListOf(textType)),
		field("body", textType), field("time", arrow.PrimitiveTypes.Int64))
}

func TestOnlyTheColumnsInUseAreDecoded(t *testing.T) {
	for format, data := range mixedTables(t) {
		// What precedes the text, a length or the offsets, is overwritten.
		at := strings.Index(data, "UNUSED-TEXT")
		data = data[:at-8] + strings.Repeat("\x7f", 8) + data[at:]
		if got := spell(mustRead(t, data, ReadSettings{SplitReceivers: true})); got != "a>b@0 a>b@0 a>c, d@0 a>c, d@0 b>a@3 b>a@3" {
			t.Errorf("%s gave %s", format, got)
		}
		_, err := readText(data, columns("from,body,time"))
		wantFault(t, err, 0, "damaged")
	}
}

func TestDurationsKeepTheirUnit(t *testing.T) {
	for unit, want := range map[string]float64{"": 2397, "minute": 39.95} {
		f, err := ReadFile(filepath.Join("testdata", "durations.parquet"), ReadSettings{TimeUnit: unit})
		if err != nil || f.End != want {
			t.Fatalf("with the unit %q: want %v, got %+v, %v", unit, want, f.End, err)
		}
		if err := NewScanner(nil, "pipe", ReadSettings{TimeUnit: unit, Resume: f.Clock.Save()}).Err(); err != nil {
			t.Error(err)
		}
	}
}

func TestFolderOfParquetParts(t *testing.T) {
	folder := t.TempDir()
	write := func(name, content string) {
		name = filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	to, time := field("to", textType), field("time", textType)
	write("from=a%20b/site=1/part-0.parquet", tables(t, `[`+strings.Repeat(`{"to":"c","time":"1"},`, 1000)+`{"to":"c","time":"1"}]`, to, time)["Parquet"])
	write("from=c/site=1/000000_0", tables(t, `[{"to":"a b","time":"3"}]`, time, to)["Parquet"])
	write("_SUCCESS", "")
	write("notes.txt", "About")
	f, err := ReadFile(folder, ReadSettings{})
	if err != nil || spell(f) != strings.Repeat("a b>c@0 ", 2002)+"c>a b@2 c>a b@2" {
		t.Fatalf("got %v, %v", f, err)
	}
	wantNote(t, f.Notes, `ignored the files that are not Parquet: "notes.txt"`)
	before, _ := Checksum(folder)

	const last = "from=d/x.parquet"
	write(last, tables(t, `[{"to":"c","time":"4"},{"to":"c","time":"soon"}]`, to, time)["Parquet"])
	_, err = ReadFile(folder, ReadSettings{})
	wantFault(t, err, 2006, "row 2 of "+last+`: time "soon"`)
	if after, err := Checksum(folder); err != nil || after == before {
		t.Errorf("a new part left the checksum at %s, %v", after, err)
	}
	write(last, tables(t, `[{"to":"c"}]`, to)["Parquet"])
	_, err = ReadFile(folder, ReadSettings{})
	wantFault(t, err, 0, last+`: it has no column "time"`)
	write("_delta_log/0.json", "{}")
	_, err = ReadFile(folder, ReadSettings{})
	wantFault(t, err, 0, "Delta")
}
