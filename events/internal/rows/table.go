package rows

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

// Table reads Parquet or Arrow IPC, and spells each value as text. A row's
// Line is its number.
type Table struct {
	Names []string
	// Wanted says which columns to spell; the others come blank. Nil means all.
	Wanted []bool

	records records
	record  arrow.Record
	at      int // the next row of record
	row     Row
}

type records interface {
	Schema() *arrow.Schema
	Read() (arrow.Record, error)
}

// tableFormat returns the way to open a file that begins with head, or nil if it is text.
func tableFormat(head string) func(io.Reader) (records, error) {
	switch {
	case strings.HasPrefix(head, "PAR1") && len(head) > 4 && head[4] < ' ' && head[4] != '\t':
		return openParquet
	case head == "ARROW1":
		return func(r io.Reader) (records, error) {
			data, err := io.ReadAll(r)
			if err != nil {
				return nil, err
			}
			return ipc.NewFileReader(bytes.NewReader(data), ipc.WithAllocator(bounded{memory.DefaultAllocator}))
		}
	case strings.HasPrefix(head, "\xff\xff\xff\xff"):
		return func(r io.Reader) (records, error) {
			return ipc.NewReader(r, ipc.WithAllocator(bounded{memory.DefaultAllocator}))
		}
	}
	return nil
}

func openParquet(r io.Reader) (records, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	allocator := bounded{memory.DefaultAllocator}
	raw, err := file.NewParquetReader(bytes.NewReader(data), file.WithReadProps(parquet.NewReaderProperties(allocator)))
	if err != nil {
		return nil, err
	}
	reader, err := pqarrow.NewFileReader(raw, pqarrow.ArrowReadProperties{BatchSize: 1 << 14}, allocator)
	if err != nil {
		return nil, err
	}
	batches, err := reader.GetRecordReader(context.Background(), nil, nil)
	return &counted{batches, raw.NumRows()}, err
}

// counted checks a Parquet file against its own count of rows, because the
// library can take a damaged page for the end of the file.
type counted struct {
	records
	left int64
}

func (c *counted) Read() (arrow.Record, error) {
	record, err := c.records.Read()
	if record != nil {
		c.left -= record.NumRows()
	} else if errors.Is(err, io.EOF) && c.left != 0 {
		err = fmt.Errorf("%d rows are missing", c.left)
	}
	return record, err
}

// bounded turns the huge allocation that a damaged length asks for into a
// panic, from which, unlike a lack of memory, a program can recover.
type bounded struct{ memory.Allocator }

func checkSize(size int) int {
	if size > math.MaxInt32 {
		panic("a buffer is larger than 2 GiB")
	}
	return size
}

func (b bounded) Allocate(size int) []byte { return b.Allocator.Allocate(checkSize(size)) }
func (b bounded) Reallocate(size int, old []byte) []byte {
	return b.Allocator.Reallocate(checkSize(size), old)
}

// explain words an error of the Arrow library, which also panics on damaged files.
func explain(err *error) {
	cause := recover()
	if cause == nil && *err != nil && *err != io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
		cause = *err
	}
	if cause != nil {
		*err = fmt.Errorf("the Parquet or Arrow file is damaged or of an unsupported kind: %v", cause)
	}
}

func newTable(r io.Reader, open func(io.Reader) (records, error)) (_ Reader, err error) {
	defer explain(&err)
	t := &Table{}
	if t.records, err = open(r); err != nil {
		return nil, fmt.Errorf("cannot open it: %w", err)
	}
	for _, field := range t.records.Schema().Fields() {
		t.Names = append(t.Names, field.Name)
	}
	t.row.Fields = make([][]byte, len(t.Names))
	return t, nil
}

// Preview returns the first rows, at most `most`, without using them up.
func (t *Table) Preview(most int) ([]Row, error) {
	var sample []Row
	for len(sample) == 0 || len(sample) < most && t.at < int(t.record.NumRows()) {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sample = append(sample, row.clone())
	}
	t.at, t.row.Line = 0, 0
	return sample, nil
}

// Next implements [Reader].
func (t *Table) Next() (_ *Row, err error) {
	defer explain(&err)
	for t.record == nil || t.at >= int(t.record.NumRows()) {
		if t.record, err = t.records.Read(); err != nil {
			return nil, err
		}
		t.at = 0
	}
	for c, column := range t.record.Columns() {
		t.row.Fields[c] = t.row.Fields[c][:0]
		if t.Wanted == nil || t.Wanted[c] {
			t.row.Fields[c] = spell(t.row.Fields[c], column, t.at)
		}
	}
	t.at++
	t.row.Line++
	return &t.row, nil
}

// spell appends a value as text. Null and NaN are blank.
func spell(text []byte, column arrow.Array, i int) []byte {
	if column.IsNull(i) {
		return text
	}
	switch column := column.(type) {
	case *array.Dictionary:
		return spell(text, column.Dictionary(), column.GetValueIndex(i))
	case *array.Int32:
		return strconv.AppendInt(text, int64(column.Value(i)), 10)
	case *array.Int64:
		return strconv.AppendInt(text, column.Value(i), 10)
	case *array.Float32:
		return spellFloat(text, float64(column.Value(i)))
	case *array.Float64:
		return spellFloat(text, column.Value(i))
	case *array.Decimal128:
		return append(text, column.Value(i).ToString(column.DataType().(*arrow.Decimal128Type).Scale)...)
	case *array.Timestamp:
		return column.Value(i).ToTime(column.DataType().(*arrow.TimestampType).Unit).AppendFormat(text, time.RFC3339Nano)
	case *array.Duration: // in seconds
		unit := column.DataType().(*arrow.DurationType).Unit
		return fmt.Appendf(text, "%de-%d", column.Value(i), 3*int(unit))
	case interface{ Value(int) []byte }:
		return append(text, column.Value(i)...)
	}
	return append(text, column.ValueStr(i)...)
}

func spellFloat(text []byte, x float64) []byte {
	if math.IsNaN(x) {
		return text
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}
