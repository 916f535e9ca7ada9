package configs

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/results"
)

// grid is the axes of a [point], or of an [Estimator]. Its combinations are
// numbered so that the last axis varies fastest.
type grid []axis

// point holds the settings that a study's grid can sweep, in the order of the cells.
type point struct {
	N     int     `key:"n" in:"[2, 100000000]" doc:"Nodes."`
	K     int     `key:"K" in:"[1, 64]" doc:"Communities. Default: the size of the baseline matrix."`
	Rho   float64 `key:"rho" in:"(0, 1]" doc:"The probability that a pair can have events. Default: 1."`
	T     float64 `key:"T" in:"(0, inf)" doc:"The length of the stream."`
	Truth truth   `key:"truth" doc:"Keys of the truth to sweep. Each gets the column truth_KEY."`
	DT    float64 `key:"dT" in:"(0, inf)" doc:"The length of a window. Default: 1 on simulated data."`
}

// gridKeys is the order of a grid's axes.
var gridKeys = keysWithin(reflect.ValueOf(point{}), "")

func keysWithin(v reflect.Value, prefix string) (keys []string) {
	for _, field := range setting.Fields(v) {
		if keys = append(keys, join(prefix, field.Key)); field.Value.Kind() == reflect.Struct {
			keys = append(keys, keysWithin(field.Value, join(prefix, field.Key))...)
		}
	}
	return keys
}

// decodeGrid reads axes for the fields of a struct, whose own key is prefix.
func (d *decoder) decodeGrid(node *yaml.Node, v reflect.Value, prefix string, at place) (g grid, err error) {
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		field, err := d.field(v, e, at)
		if err != nil {
			return nil, err
		}
		key, inner := join(prefix, field.Key), place{join(at.path, field.Key), field.Key, field.Tag}
		if field.Tag.Get("single") != "" {
			return nil, d.onNode(e.key, "%s cannot be an axis: give each value a scenario", field.Key)
		}
		more := make(grid, 1)
		if field.Value.Kind() == reflect.Struct && (key == "truth" || e.value.Kind == yaml.MappingNode) {
			more, err = d.decodeGrid(e.value, field.Value, key, inner)
		} else {
			more[0], err = d.decodeAxis(e.value, field, key, inner.path)
			more[0].listed = false // in a grid, a list of one is its value
		}
		if g = append(g, more...); err != nil {
			return nil, err
		}
	}
	return g.over(nil), nil
}

// encodeInto adds the axes to a mapping.
func (g grid) encodeInto(node *yaml.Node) *yaml.Node {
	for i := range g {
		parent, keys := node, strings.Split(g[i].key, ".")
		for _, key := range keys[:len(keys)-1] {
			// Axes of one parent are consecutive.
			if last := len(parent.Content) - 1; last < 0 || parent.Content[last-1].Value != key {
				parent.Content = append(parent.Content, scalar(key), &yaml.Node{Kind: yaml.MappingNode})
			}
			parent = parent.Content[len(parent.Content)-1]
		}
		parent.Content = append(parent.Content, scalar(keys[len(keys)-1]), g[i].encode())
	}
	return node
}

// find returns the axis of a key, or nil. An axis of a whole mapping also answers for its keys, and they for it.
func (g grid) find(key string) *axis {
	for i := range g {
		if own := g[i].key; own == key || strings.HasPrefix(key, own+".") || strings.HasPrefix(own, key+".") {
			return &g[i]
		}
	}
	return nil
}

// over returns the grid with its missing axes taken from another.
func (g grid) over(other grid) grid {
	merged := slices.Clone(g)
	for _, a := range other {
		if g.find(a.key) == nil {
			merged = append(merged, a)
		}
	}
	slices.SortFunc(merged, func(a, b axis) int { return slices.Index(gridKeys, a.key) - slices.Index(gridKeys, b.key) })
	return merged
}

// size returns the number of combinations, which may be too large for an int.
func (g grid) size() float64 {
	size := 1.0
	for _, a := range g {
		size *= float64(len(a.values))
	}
	return size
}

// choose returns each axis's position in a combination.
func (g grid) choose(combination int) []int {
	chosen := make([]int, len(g))
	for i := len(g) - 1; i >= 0; i-- {
		chosen[i], combination = combination%len(g[i].values), combination/len(g[i].values)
	}
	return chosen
}

// idle returns one of the chosen axes whose values all come to the same, or
// nil. The function same compares two combinations.
func (g grid) idle(same func(a, b int) bool, chosen func(*axis) bool) *axis {
	size, stride := int(g.size()), 1
	for i := len(g) - 1; i >= 0; i-- {
		count, matters := len(g[i].values), !chosen(&g[i])
		for at := 0; count > 1 && at < size && !matters; at++ {
			matters = at/stride%count > 0 && !same(at-stride, at)
		}
		if stride *= count; count > 1 && !matters {
			return &g[i]
		}
	}
	return nil
}

// describe names the values of the axes that have a column, as in "within=0.3 scale=2", and gives the columns.
func (g grid) describe(values []any, prefix string, hasColumn func(*axis) bool) (name string, columns results.Axes) {
	var parts []string
	var list []results.Axis
	for i := range g {
		if hasColumn(&g[i]) {
			parts, list = append(parts, fmt.Sprint(g[i].name(), "=", values[i])), append(list, results.Axis{Name: prefix + g[i].name(), Value: values[i]})
		}
	}
	return strings.Join(parts, " "), results.NewAxes(list...)
}
