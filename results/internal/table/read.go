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
// that the file lacks stay null. Those that T lacks are given to extra.
func Read[T any](dir, name string, extra func(row *T, names []string, values []any)) iter.Seq2[*T, error] {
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
			decodeExtra(record, columns, rows, extra)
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

func decodeExtra[T any](record arrow.Record, columns []Column[T], rows []T, set func(*T, []string, []any)) {
	var names []string
	var stored []arrow.Array
	for i, field := range record.Schema().Fields() {
		if !slices.ContainsFunc(columns, func(c Column[T]) bool { return c.Name == field.Name }) {
			names, stored = append(names, field.Name), append(stored, record.Column(i))
		}
	}
	values := make([]any, len(names))
	for row := 0; row < len(rows) && len(names) > 0; row++ {
		for i, column := range stored {
			values[i] = column.GetOneForMarshal(row)
		}
		set(&rows[row], names, values)
	}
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
