// Package table stores structs as the rows of Parquet files.
//
// A struct's json tags name its columns, and embedded structs are flattened.
// Fields are strings, int64s, float64s or pointers to the last two; slices are
// left out. A nil pointer is null, as is a zero under omitempty. A field tagged
// table:"extra" marks the place of the columns that vary from table to table.
package table

import (
	"reflect"
	"strings"
)

// Version is the format of the tables that this build writes.
const Version = 1

const versionKey = "netpp.format_version"

// The tables of a results folder.
const (
	Runs    = "runs"
	Traces  = "traces"
	Summary = "summary"
)

// Column is a field of the struct T.
type Column[T any] struct {
	Name       string
	Tag        reflect.StructTag
	kind       reflect.Kind // of the value, behind any pointer
	index      []int
	optional   bool // the field is a pointer
	zeroIsNull bool
	get        func(*T) any // of an Extra
}

// Extra is a column that T has no field for. Its values have the type of Example, and nil is null.
type Extra[T any] struct {
	Name    string
	Example any
	Get     func(*T) any
}

// Columns lists the columns of T in the order of its fields.
func Columns[T any](extras ...Extra[T]) []Column[T] {
	var columns []Column[T]
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if field.Tag.Get("table") == "extra" {
			for _, extra := range extras {
				columns = append(columns, Column[T]{Name: extra.Name, kind: reflect.TypeOf(extra.Example).Kind(), get: extra.Get})
			}
			continue
		}
		if field.Anonymous || field.Type.Kind() == reflect.Slice {
			continue
		}
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		column := Column[T]{Name: name, Tag: field.Tag, kind: field.Type.Kind(), index: field.Index, zeroIsNull: option == "omitempty"}
		if column.kind == reflect.Pointer {
			column.kind, column.optional = field.Type.Elem().Kind(), true
		}
		columns = append(columns, column)
	}
	return columns
}

// IsText tells a column of text from one of numbers.
func (c *Column[T]) IsText() bool { return c.kind == reflect.String }

// Text returns the row's value in a column of text. Null is empty.
func (c *Column[T]) Text(row *T) string { return c.field(row).String() }

// Number returns the row's value in a column of numbers, and false for null.
func (c *Column[T]) Number(row *T) (float64, bool) {
	value, present := c.value(row)
	switch {
	case !present:
		return 0, false
	case c.kind == reflect.Int64:
		return float64(value.Int()), true
	}
	return value.Float(), true
}

// Value returns the row's value, or nil for null.
func (c *Column[T]) Value(row *T) any {
	if value, present := c.value(row); present {
		return value.Interface()
	}
	return nil
}

func (c *Column[T]) field(row *T) reflect.Value {
	return reflect.ValueOf(row).Elem().FieldByIndex(c.index)
}

func (c *Column[T]) value(row *T) (value reflect.Value, present bool) {
	if c.get != nil {
		value = reflect.ValueOf(c.get(row))
		return value, value.IsValid()
	}
	field := c.field(row)
	if c.optional {
		return field.Elem(), !field.IsNil()
	}
	return field, !c.zeroIsNull || !field.IsZero()
}
