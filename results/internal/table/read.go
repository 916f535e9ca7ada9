package table

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// Read yields the rows of the named table, which the caller may keep. Columns
// that T lacks are skipped, and those that the file lacks stay null.
func Read[T any](dir, name string) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		file, err := Open(dir, name)
		if err != nil {
			yield(nil, err)
			return
		}
		defer file.Close()
		columns := Columns[T]()
		for record, err := range file.Records() {
			if err != nil {
				yield(nil, err)
				return
			}
			rows, err := decode(record, columns)
			if err != nil {
				yield(nil, file.damaged(err))
				return
			}
			for i := range rows {
				if !yield(&rows[i], nil) {
					return
				}
			}
		}
	}
}

func decode[T any](record arrow.Record, columns []Column[T]) ([]T, error) {
	rows := make([]T, record.NumRows())
	for _, column := range columns {
		found := record.Schema().FieldIndices(column.Name)
		if len(found) == 0 {
			continue
		}
		stored := record.Column(found[0])
		if want := arrowTypes[column.kind]; !arrow.TypeEqual(stored.DataType(), want) {
			return nil, fmt.Errorf("column %s must hold %s, got %s", column.Name, want, stored.DataType())
		}
		if stored.NullN() == stored.Len() {
			continue
		}
		switch stored := stored.(type) {
		case *array.String:
			fillText(rows, &column, stored)
		case *array.Int64:
			fillNumbers(rows, &column, stored, slices.Clone(stored.Int64Values()))
		case *array.Float64:
			fillNumbers(rows, &column, stored, slices.Clone(stored.Float64Values()))
		}
	}
	return rows, nil
}

// fillText copies text out of Arrow's buffer, once for each run of equal values.
func fillText[T any](rows []T, column *Column[T], stored *array.String) {
	var text string
	for i := range rows {
		if stored.IsNull(i) {
			continue
		}
		if stored.Value(i) != text {
			text = strings.Clone(stored.Value(i))
		}
		column.field(&rows[i]).SetString(text)
	}
}

// fillNumbers points optional fields into values, to spare an allocation each.
func fillNumbers[T any, N int64 | float64](rows []T, column *Column[T], stored arrow.Array, values []N) {
	for i := range rows {
		if stored.IsNull(i) {
			continue
		}
		value := reflect.ValueOf(&values[i])
		if !column.optional {
			value = value.Elem()
		}
		column.field(&rows[i]).Set(value)
	}
}
