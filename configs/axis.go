package configs

import (
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/setting"
)

// axis is the path of a setting and the values that it takes.
type axis struct {
	key    string // within the struct that it sets, such as "rho" or "truth.switch.share"
	path   string // where the study writes it
	values []value
	listed bool // written as a list or a range
}

// value is a checked value of an axis, in its plainest spelling.
type value struct {
	node    *yaml.Node
	formula *formula // nil unless it is one
}

// text spells the value on one line.
func (v value) text() string {
	if v.node.Kind == yaml.ScalarNode {
		return v.node.Value
	}
	return inline(v.node)
}

// name is what cells and expressions call the axis.
func (a *axis) name() string {
	return strings.ReplaceAll(strings.TrimPrefix(a.key, "truth."), ".", "_")
}

// numbers makes an axis of given numbers.
func numbers[T int | float64](key, path string, list ...T) axis {
	a := axis{key: key, path: path}
	for _, x := range list {
		a.values = append(a.values, value{node: encode(reflect.ValueOf(x))})
	}
	return a
}

// fieldAt returns the setting at a path of keys in a struct. It must exist.
func fieldAt(v reflect.Value, path string) (field setting.Field) {
	for key := range strings.SplitSeq(path, ".") {
		fields := setting.Fields(v)
		field = fields[slices.IndexFunc(fields, func(f setting.Field) bool { return f.Key == key })]
		v = field.Value
	}
	return field
}

// assign sets a field from a node, and returns what is wrong without a place.
func assign(field setting.Field, node *yaml.Node) error {
	d := decoder{source: &source{lines: map[string]int{}}}
	field.Value.SetZero() // a copied struct shares its lists
	if fault, is := errors.AsType[*events.InputError](d.decode(node, field.Value, place{key: field.Key, tag: field.Tag})); is {
		return errors.New(fault.Cause)
	}
	return nil
}

// element returns the kind of the single values within a type.
func element(t reflect.Type) reflect.Kind {
	for t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Kind()
}

var digitsOnly = regexp.MustCompile(`^[\d.,\s]*$`)

// isFormula reports whether a node is text where a field wants a number.
func isFormula(node *yaml.Node, field setting.Field) bool {
	kind := element(field.Value.Type())
	_, notNumber := strconv.ParseFloat(node.Value, 64)
	return (kind == reflect.Int || kind == reflect.Float64) && node.ShortTag() == "!!str" &&
		notNumber != nil && node.Value != "auto" && !digitsOnly.MatchString(node.Value)
}

// decodeAxis reads a value, a list of values or a range for a field.
func (d *decoder) decodeAxis(node *yaml.Node, field setting.Field, key, path string) (a axis, err error) {
	a = axis{key: key, path: path, listed: node.Kind != yaml.ScalarNode}
	items, kind := []*yaml.Node{node}, element(field.Value.Type())
	switch {
	case node.Kind == yaml.SequenceNode:
		if items = node.Content; len(items) == 0 {
			return a, d.onNode(node, "%s is an empty list: give at least one value", field.Key)
		}
	case node.Kind == yaml.MappingNode && (kind == reflect.Int || kind == reflect.Float64):
		if items, err = d.expand(node, place{path, field.Key, field.Tag}, kind == reflect.Int); err != nil {
			return a, err
		}
	}
	seen := map[string]bool{}
	for i, item := range items {
		v, err := d.decodeValue(follow(item), field, join(path, i))
		if err != nil {
			return a, err
		}
		if seen[v.text()] {
			return a, d.onNode(item, "%s lists %s twice", field.Key, v.text())
		}
		a.values, seen[v.text()] = append(a.values, v), true
	}
	return a, nil
}

func (d *decoder) decodeValue(node *yaml.Node, field setting.Field, path string) (value, error) {
	if isFormula(node, field) {
		f, err := parseFormula(node.Value)
		if d.lines[path] = node.Line; err != nil {
			return value{}, d.onNode(node, "%s must be a number or arithmetic on the axes, got %s: %v", field.Key, describe(node), err)
		}
		return value{encode(reflect.ValueOf(node.Value)), f}, d.spend(node, 1)
	}
	checked := reflect.New(field.Value.Type()).Elem()
	if err := d.decode(node, checked, place{path, field.Key, field.Tag}); err != nil {
		return value{}, err
	}
	if checked.Kind() == reflect.String {
		checked.SetString(node.Value) // a word may stand for the zero value
	}
	plain := encode(checked)
	if plain.Kind != yaml.ScalarNode {
		plain.Style = yaml.FlowStyle
	}
	return value{node: plain}, nil
}

// encode is the inverse of decodeAxis.
func (a *axis) encode() *yaml.Node {
	if !a.listed && len(a.values) == 1 && a.values[0].node.Kind == yaml.ScalarNode {
		return a.values[0].node
	}
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, v := range a.values {
		list.Content = append(list.Content, v.node)
	}
	return list
}

// columnValue returns what a table shows of a field that has been set from v:
// a number or a bool if it is one, and otherwise text.
func columnValue(field reflect.Value, v value) any {
	for field.Kind() == reflect.Pointer || field.Kind() == reflect.Slice && field.Len() == 1 {
		if field.Kind() == reflect.Slice {
			field = field.Index(0)
		} else {
			field = field.Elem()
		}
	}
	switch {
	case field.CanFloat():
		return field.Float()
	case field.CanInt() && field.Interface() != Auto:
		return field.Int()
	case field.Kind() == reflect.Bool:
		return field.Bool()
	}
	return v.text()
}

// addNumber lets expressions read an axis, if its value is a number.
func addNumber(axes map[string]float64, name string, value any) {
	switch value := value.(type) {
	case int64:
		axes[name] = float64(value)
	case float64:
		axes[name] = value
	}
}
