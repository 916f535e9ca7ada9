package results

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/results/internal/table"
)

// The column of a swept setting is its key after one of these prefixes.
const (
	TruthPrefix     = "truth_"
	EstimatorPrefix = "estimator_"
)

// Axis is the column of a swept setting, with a value: an int64, a float64, a bool or a string.
type Axis struct {
	Name  string
	Value any
}

// Axes holds the values of a row's swept settings. It is text so that a [Key]
// stays comparable: NAME=JSON for each, by name, with tabs between. A float
// always has a point or an exponent.
type Axes string

// NewAxes encodes some values. Floats must be finite.
func NewAxes(list ...Axis) Axes {
	parts := make([]string, len(list))
	for i, axis := range slices.SortedFunc(slices.Values(list), func(a, b Axis) int { return strings.Compare(a.Name, b.Name) }) {
		text := fmt.Sprint(axis.Value)
		switch value := axis.Value.(type) {
		case string:
			quoted, _ := json.Marshal(value) // any string has a JSON form
			text = string(quoted)
		case float64:
			if !strings.ContainsAny(text, ".e") {
				text += ".0"
			}
		}
		parts[i] = axis.Name + "=" + text
	}
	return Axes(strings.Join(parts, "\t"))
}

// With returns the values of both.
func (a Axes) With(other Axes) Axes {
	if a == "" || other == "" {
		return a + other
	}
	return NewAxes(append(a.List(), other.List()...)...)
}

// List returns the values by name. Those that are null in the row are left out.
func (a Axes) List() (list []Axis) {
	for part := range strings.SplitSeq(string(a), "\t") {
		if name, text, found := strings.Cut(part, "="); found {
			list = append(list, Axis{name, axisValue(text)})
		}
	}
	return list
}

func axisValue(text string) any {
	switch {
	case strings.HasPrefix(text, `"`):
		var value string
		_ = json.Unmarshal([]byte(text), &value) // NewAxes wrote it
		return value
	case text == "true" || text == "false":
		return text == "true"
	case strings.ContainsAny(text, ".e"):
		value, _ := strconv.ParseFloat(text, 64)
		return value
	}
	value, _ := strconv.ParseInt(text, 10, 64)
	return value
}

// MarshalJSON writes the values as an object.
func (a Axes) MarshalJSON() ([]byte, error) {
	object := map[string]json.RawMessage{}
	for part := range strings.SplitSeq(string(a), "\t") {
		if name, text, found := strings.Cut(part, "="); found {
			object[name] = json.RawMessage(text)
		}
	}
	return json.Marshal(object)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (a *Axes) UnmarshalJSON(content []byte) error {
	var object map[string]json.RawMessage
	err := json.Unmarshal(content, &object)
	var list []Axis
	for name, text := range object {
		list = append(list, Axis{name, axisValue(string(text))})
	}
	*a = NewAxes(list...)
	return err
}

// Value returns the key's value in a column, of the types of [Axis], or nil where it is null.
func (k *Key) Value(column string) any {
	for part := range strings.SplitSeq(string(k.Axes), "\t") {
		if name, text, found := strings.Cut(part, "="); found && name == column {
			return axisValue(text)
		}
	}
	for i := range keyColumns {
		if keyColumns[i].Name == column {
			return keyColumns[i].Value(k)
		}
	}
	return nil
}

// keyed is a row of any table.
type keyed[T any] interface {
	*T
	key() *Key
}

func (k *Key) key() *Key { return k }

// axisColumns returns the columns that a writer needs for some axes.
func axisColumns[T any, P keyed[T]](axes []Axis) (columns []table.Extra[T]) {
	for _, axis := range axes {
		columns = append(columns, table.Extra[T]{Name: axis.Name, Example: axis.Value, Get: func(row *T) any { return P(row).key().Value(axis.Name) }})
	}
	return columns
}

// setAxes gives a row that is being read its values in the columns that it has no field for.
func setAxes[T any, P keyed[T]](row *T, names []string, values []any) {
	var list []Axis
	for i, name := range names {
		if values[i] != nil && (strings.HasPrefix(name, TruthPrefix) || strings.HasPrefix(name, EstimatorPrefix)) {
			list = append(list, Axis{name, values[i]})
		}
	}
	P(row).key().Axes = NewAxes(list...)
}
