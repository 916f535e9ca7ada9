package configs

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/setting"
)

// combination sets a struct to one value of each axis of a grid.
type combination struct {
	grid
	src    *source
	target reflect.Value
	chosen []int

	values  []any              // by axis, as a table shows them; nil until set
	numbers map[string]float64 // what expressions can read
	pending []string           // the axes whose expressions are being worked out
}

// set gives a struct the values of a combination, and returns them by axis.
// Expressions can read the other axes, and the given numbers.
func (g grid) set(target any, number int, numbers map[string]float64, src *source) ([]any, error) {
	c := combination{grid: g, src: src, target: reflect.ValueOf(target), chosen: g.choose(number), values: make([]any, len(g)), numbers: numbers}
	// Plain values come first, so that a fault in an expression can show them.
	for _, formulas := range []bool{false, true} {
		for i := range g {
			if (g[i].values[c.chosen[i]].formula != nil) == formulas {
				if err := c.setAxis(i); err != nil {
					return nil, err
				}
			}
		}
	}
	return c.values, nil
}

func (c *combination) setAxis(i int) error {
	a := &c.grid[i]
	if c.values[i] != nil {
		return nil
	}
	v, field, path := a.values[c.chosen[i]], fieldAt(c.target, a.key), join(a.path, c.chosen[i])
	if v.formula == nil {
		if err := assign(field, v.node); err != nil {
			return c.src.at(path, "%v", err)
		}
	} else if err := c.evaluate(a, v.formula, field, path); err != nil {
		return err
	}
	c.values[i] = columnValue(field.Value, v)
	if c.target.Type() == reflect.TypeFor[*point]() { // an estimator's K is not the axis K
		addNumber(c.numbers, a.name(), c.values[i])
	}
	return nil
}

// evaluate sets a field from an expression, after the axes that it reads.
func (c *combination) evaluate(a *axis, f *formula, field setting.Field, path string) error {
	if at := slices.Index(c.pending, a.name()); at >= 0 {
		return c.src.at(path, "the expressions are circular: %s needs %s", strings.Join(c.pending[at:], " needs "), a.name())
	}
	c.pending = append(c.pending, a.name())
	defer func() { c.pending = c.pending[:len(c.pending)-1] }()
	var inputs []string
	for _, name := range f.names {
		_, known := c.numbers[name]
		if other := slices.IndexFunc(c.grid, func(a axis) bool { return a.name() == name }); !known && other >= 0 {
			if err := c.setAxis(other); err != nil {
				return err
			}
		}
		if x, known := c.numbers[name]; known {
			inputs = append(inputs, fmt.Sprintf(" at %s = %g", name, x))
		}
	}
	text, err := f.evaluate(c.numbers)
	if err == nil {
		err = assign(field, scalar(text))
	}
	if err != nil {
		return c.src.at(path, "%s: %s%s: %v", field.Key, f.text, strings.Join(slices.Compact(inputs), ","), err)
	}
	return nil
}
