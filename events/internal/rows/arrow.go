package rows

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

func openArrowFile(r io.Reader) (_ Reader, err error) {
	defer recoverDamage(&err)
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	source, err := ipc.NewFileReader(bytes.NewReader(data), ipc.WithAllocator(allocator))
	return arrowTable(source, 0, err)
}

func openArrowStream(r io.Reader) (_ Reader, err error) {
	defer recoverDamage(&err)
	source, err := ipc.NewReader(r, ipc.WithAllocator(allocator))
	return arrowTable(source, 0, err)
}

type batches interface {
	Schema() *arrow.Schema
	Read() (arrow.Record, error)
}

func arrowTable(source batches, count int64, err error) (Reader, error) {
	if err != nil {
		return nil, fmt.Errorf("cannot open it: %w", err)
	}
	t := &Table{count: int(count), records: &arrowRecords{source: source}}
	for _, field := range source.Schema().Fields() {
		t.Names, t.row.Fields = append(t.Names, field.Name), append(t.row.Fields, nil)
	}
	return t, nil
}

type arrowRecords struct {
	source batches
	batch  arrow.Record
	at     int // the next row of batch
}

func (a *arrowRecords) ready() bool { return a.batch != nil && a.at < int(a.batch.NumRows()) }

func (a *arrowRecords) next(fields [][]byte, wanted []bool) (err error) {
	for ; !a.ready(); a.at = 0 {
		if a.batch, err = a.source.Read(); err != nil {
			return err
		}
	}
	for c, column := range a.batch.Columns() {
		if fields[c] = fields[c][:0]; wanted == nil || wanted[c] {
			fields[c] = appendValue(fields[c], column, a.at)
		}
	}
	a.at++
	return nil
}

// bounded turns the huge allocation that a damaged length asks for into a
// panic, from which, unlike a lack of memory, a program can recover.
type bounded struct{ memory.Allocator }

var allocator = bounded{memory.DefaultAllocator}

func (b bounded) Allocate(size int) []byte { return b.Reallocate(size, nil) }

func (b bounded) Reallocate(size int, old []byte) []byte {
	if size > math.MaxInt32 {
		panic("a buffer is larger than 2 GiB")
	}
	return b.Allocator.Reallocate(size, old)
}

// appendValue appends a value as text. Null and NaN are blank.
func appendValue(text []byte, column arrow.Array, i int) []byte {
	if column.IsNull(i) {
		return text
	}
	switch column := column.(type) {
	case *array.Dictionary:
		return appendValue(text, column.Dictionary(), column.GetValueIndex(i))
	case *array.Int32:
		return strconv.AppendInt(text, int64(column.Value(i)), 10)
	case *array.Int64:
		return strconv.AppendInt(text, column.Value(i), 10)
	case *array.Float32:
		return appendFloat(text, float64(column.Value(i)))
	case *array.Float64:
		return appendFloat(text, column.Value(i))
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

func appendFloat(text []byte, x float64) []byte {
	if math.IsNaN(x) {
		return text
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}
