package table

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/netpp/netpp/internal/atomicfile"
)

// groupRows is the size of a row group, and so bounds a writer's memory.
const groupRows = 1 << 14

var arrowTypes = map[reflect.Kind]arrow.DataType{
	reflect.String:  arrow.BinaryTypes.String,
	reflect.Bool:    arrow.FixedWidthTypes.Boolean,
	reflect.Int64:   arrow.PrimitiveTypes.Int64,
	reflect.Float64: arrow.PrimitiveTypes.Float64,
}

// Path returns the file of the named table.
func Path(dir, name string) string { return filepath.Join(dir, name+".parquet") }

// Writer streams rows into a Parquet file.
type Writer[T any] struct {
	path    string
	columns []Column[T]
	sink    *sink
	builder *array.RecordBuilder
	parquet *pqarrow.FileWriter
	pending int
}

// sink keeps the first failed write to itself, because Arrow's Parquet writer
// panics on some failures and drops others.
type sink struct {
	to  io.Writer
	err error
}

func (s *sink) Write(p []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.to.Write(p)
	}
	return len(p), nil
}

// NewWriter starts a table on w. Its errors call the file path.
func NewWriter[T any](w io.Writer, path string, extras ...Extra[T]) (*Writer[T], error) {
	writer := &Writer[T]{path: path, columns: Columns(extras...), sink: &sink{to: w}}
	// Snappy is the one codec that every Parquet reader has.
	options := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Snappy),
		parquet.WithDictionaryDefault(false),
		// Arrow marks the schema's root as repeated, and readers that believe
		// it look for repetition levels that are not there.
		parquet.WithRootRepetition(parquet.Repetitions.Required),
		// Arrow's statistics claim that every column has 0 distinct values.
		parquet.WithStats(false),
	}
	var fields []arrow.Field
	for _, column := range writer.columns {
		fields = append(fields, arrow.Field{Name: column.Name, Type: arrowTypes[column.kind], Nullable: true})
		options = append(options, parquet.WithDictionaryFor(column.Name, column.IsText()))
	}
	schema := arrow.NewSchema(fields, new(arrow.MetadataFrom(map[string]string{versionKey: strconv.Itoa(Version)})))
	writer.builder = array.NewRecordBuilder(memory.DefaultAllocator, schema)
	var err error
	writer.parquet, err = pqarrow.NewFileWriter(schema, writer.sink, parquet.NewWriterProperties(options...), pqarrow.DefaultWriterProps())
	return writer, writer.failure(err)
}

// Append adds a copy of row. After an error the writer is of no more use.
func (w *Writer[T]) Append(row *T) error {
	for i := range w.columns {
		column := &w.columns[i]
		value, present := column.value(row)
		if !present {
			w.builder.Field(i).AppendNull()
			continue
		}
		if value.Kind() != column.kind {
			return w.failure(fmt.Errorf("%s must hold values of type %s, got %v", column.Name, column.kind, value))
		}
		switch builder := w.builder.Field(i).(type) {
		case *array.StringBuilder:
			// Other readers refuse a whole file over one stray byte.
			builder.Append(strings.ToValidUTF8(value.String(), "\uFFFD"))
		case *array.BooleanBuilder:
			builder.Append(value.Bool())
		case *array.Int64Builder:
			builder.Append(value.Int())
		case *array.Float64Builder:
			number := value.Float()
			if math.IsNaN(number) || math.IsInf(number, 0) {
				return w.failure(fmt.Errorf("%s must be finite or null, got %v", column.Name, number))
			}
			builder.Append(number)
		}
	}
	if w.pending++; w.pending == groupRows {
		return w.flush()
	}
	return nil
}

// Close writes the remaining rows and the footer.
func (w *Writer[T]) Close() error {
	if w.pending > 0 {
		if err := w.flush(); err != nil {
			return err
		}
	}
	return w.failure(w.parquet.Close())
}

func (w *Writer[T]) flush() error {
	record := w.builder.NewRecord()
	defer record.Release()
	w.builder.Reserve(w.pending)
	w.pending = 0
	return w.failure(w.parquet.Write(record))
}

func (w *Writer[T]) failure(err error) error {
	if w.sink.err != nil {
		err = w.sink.err
	}
	if err != nil {
		return atomicfile.Failure(w.path, err)
	}
	return nil
}
