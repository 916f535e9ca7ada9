package configs

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// decoder fills a document from YAML nodes. Unlike yaml.v3's own, it refuses
// unknown keys at every depth, checks values against their tags, and notes the
// line of each for the checks that come later.
type decoder struct {
	*source
	values int
}

// place says what a node is a value of.
type place struct {
	path, key string
	tag       reflect.StructTag
}

func (d *decoder) spend(node *yaml.Node, values float64) error {
	if float64(d.values)+values > maxValues {
		return d.onLine(node.Line, "the study has over %d values once its aliases and ranges are expanded", maxValues)
	}
	d.values += int(values)
	return nil
}

func follow(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func describe(node *yaml.Node) string {
	switch node.Kind {
	case yaml.MappingNode:
		return "keys and values"
	case yaml.SequenceNode:
		return "a list"
	}
	return fmt.Sprintf("%.60q", node.Value)
}

func (d *decoder) decode(node *yaml.Node, v reflect.Value, at place) error {
	node = follow(node)
	if err := d.spend(node, 1); err != nil {
		return err
	}
	if node.ShortTag() == "!!null" {
		return d.onNode(node, "%s has no value: give one, or leave the key out", at.key)
	}
	if d.lines[at.path] == 0 && at.path != "" {
		d.lines[at.path] = node.Line
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(node, v.Elem(), at)
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[Estimator]() && node.Kind == yaml.ScalarNode {
			node = &yaml.Node{Kind: yaml.MappingNode, Line: node.Line, Content: []*yaml.Node{scalar("method"), node}}
		}
		return d.decodeStruct(node, v, at)
	case reflect.Map:
		return d.decodeMap(node, v, at)
	case reflect.Slice:
		return d.decodeList(node, v, at)
	}
	if node.Kind != yaml.ScalarNode {
		return d.onNode(node, "%s must be a single value, got %s", at.key, describe(node))
	}
	if cause := setScalar(node, v, at); cause != "" {
		return d.onNode(node, "%s", cause)
	}
	return nil
}

type entry struct{ key, value *yaml.Node }

// entries lists a mapping's own keys, and then those that << adds.
func (d *decoder) entries(node *yaml.Node, at place, depth int) ([]entry, error) {
	const deepest = 100
	switch {
	case node.Kind != yaml.MappingNode:
		return nil, d.onNode(node, "%s must be keys and values, got %s", at.key, describe(node))
	case depth > deepest:
		return nil, d.onLine(node.Line, "<< merges a mapping into itself, or over %d deep", deepest)
	}
	var list []entry
	var merged []*yaml.Node
	seen := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := follow(pair[0]), follow(pair[1])
		switch first, repeated := seen[key.Value]; {
		case repeated:
			return nil, d.onNode(key, "%.60q is given twice; the first is on line %d", key.Value, first)
		case key.ShortTag() != "!!merge":
			list = append(list, entry{key, value})
		case value.Kind == yaml.SequenceNode:
			merged = value.Content
		default:
			merged = pair[1:]
		}
		seen[key.Value] = key.Line
	}
	for _, other := range merged {
		more, err := d.entries(follow(other), place{key: "<<"}, depth+1)
		if err != nil {
			return nil, err
		}
		for _, e := range more {
			if _, overridden := seen[e.key.Value]; !overridden {
				list, seen[e.key.Value] = append(list, e), e.key.Line
			}
		}
	}
	return list, d.spend(node, float64(1+len(list)))
}

func (d *decoder) decodeStruct(node *yaml.Node, v reflect.Value, at place) error {
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return err
	}
	var keys, missing []string
	byKey := map[string]reflect.StructField{}
	for key, field := range fields(v.Type()) {
		keys, byKey[key] = append(keys, key), field
		if field.Tag.Get("need") != "" && !slices.ContainsFunc(entries, func(e entry) bool { return e.key.Value == key }) {
			missing = append(missing, key)
		}
	}
	for _, e := range entries {
		field, known := byKey[e.key.Value]
		if !known && v.Type() == reflect.TypeFor[Estimator]() && slices.Contains(choices["method"], e.key.Value) {
			return d.onNode(e.key, "an estimator with settings is written as {method: %s, KEY: VALUE}", e.key.Value)
		}
		if !known {
			return d.onNode(e.key, "%s", unknown("key", e.key.Value, keys))
		}
		inner := place{join(at.path, e.key.Value), e.key.Value, field.Tag}
		d.lines[inner.path] = e.key.Line
		if err := d.decode(e.value, v.FieldByIndex(field.Index), inner); err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		return d.at(at.path, "%s needs %s", at.key, strings.Join(missing, " and "))
	}
	return nil
}

func (d *decoder) decodeMap(node *yaml.Node, v reflect.Value, at place) error {
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return err
	}
	v.Set(reflect.MakeMap(v.Type()))
	for _, e := range entries {
		value := reflect.New(v.Type().Elem()).Elem()
		if err := d.decode(e.value, value, place{join(at.path, e.key.Value), at.key, at.tag}); err != nil {
			return err
		}
		v.SetMapIndex(reflect.ValueOf(e.key.Value), value)
	}
	return nil
}

// decodeList takes a single value as a list of one.
func (d *decoder) decodeList(node *yaml.Node, v reflect.Value, at place) (err error) {
	items, axis := []*yaml.Node{node}, at.tag.Get("axis") != ""
	switch {
	case node.Kind == yaml.SequenceNode:
		items = node.Content
	case node.Kind == yaml.MappingNode && axis:
		if items, err = d.expand(node, at); err != nil {
			return err
		}
	}
	if len(items) == 0 {
		return d.onNode(node, "%s is an empty list: give at least one value", at.key)
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	seen := map[any]bool{}
	for i, item := range items {
		if err := d.decode(item, v.Index(i), place{join(at.path, i), at.key, at.tag}); err != nil {
			return err
		}
		if axis {
			value := v.Index(i).Interface()
			if seen[value] {
				return d.onNode(item, "%s lists %v twice", at.key, value)
			}
			seen[value] = true
		}
	}
	return nil
}

// expand lists the values of a range.
func (d *decoder) expand(node *yaml.Node, at place) ([]*yaml.Node, error) {
	s := span{By: 1}
	if err := d.decodeStruct(node, reflect.ValueOf(&s).Elem(), at); err != nil {
		return nil, err
	}
	if s.To < s.From {
		return nil, d.onNode(node, "the range of %s must rise, got from %g to %g", at.key, s.From, s.To)
	}
	// The slack and the rounding give 0.3, where 0.1 + 2·0.1 is 0.30000000000000004.
	count := math.Floor((s.To-s.From)/s.By+1e-9) + 1
	if count > maxCells {
		return nil, d.onNode(node, "a study can have at most %d cells, but the range of %s has %.3g values", maxCells, at.key, count)
	}
	items := make([]*yaml.Node, int(count))
	for i := range items {
		items[i] = scalar(strconv.FormatFloat(s.From+float64(float64(i)*s.By), 'g', 14, 64))
		items[i].Line = node.Line
	}
	return items, nil
}

// setScalar returns what is wrong with the value, or "".
func setScalar(node *yaml.Node, v reflect.Value, at place) string {
	text, wanted := node.Value, ""
	switch v.Kind() {
	case reflect.String:
		return setString(node, v, at)
	case reflect.Bool:
		value, known := map[string]bool{"true": true, "yes": true, "false": false, "no": false}[strings.ToLower(text)]
		if v.SetBool(value); !known {
			wanted = "true or false"
		}
	case reflect.Uint64:
		value, err := strconv.ParseUint(text, 10, 64)
		if v.SetUint(value); err != nil {
			wanted = "a whole number from 0 to 2^64 - 1"
		}
	default:
		return setNumber(text, v, at)
	}
	if wanted != "" {
		return fmt.Sprintf("%s must be %s, got %s", at.key, wanted, describe(node))
	}
	return ""
}

func setString(node *yaml.Node, v reflect.Value, at place) string {
	text, of := node.Value, at.tag.Get("of")
	if node.Style == 0 && strings.IndexAny(text, "“”„‘’«") == 0 {
		return curlyQuotes
	}
	if valid, listed := choices[of]; listed && !slices.Contains(valid, text) {
		return unknown(at.key, text, valid)
	}
	if pattern, has := patterns[of]; has && !pattern.MatchString(text) {
		return fmt.Sprintf("%s must be %s, got %s", at.key, pattern.wanted, describe(node))
	}
	if text == "" && at.tag.Get("need") != "" {
		return at.key + " must not be empty"
	}
	v.SetString(text)
	return ""
}

func setNumber(text string, v reflect.Value, at place) string {
	if v.Type() == reflect.TypeFor[Communities]() && text == "auto" {
		v.SetInt(int64(Auto))
		return ""
	}
	x, err := strconv.ParseFloat(text, 64)
	switch limits := interval(at.tag.Get("in")); {
	case err != nil && strings.Contains(text, ","):
		return fmt.Sprintf("%s must be a number, got %.60q: write decimals with a point, thousands without a comma, and lists in [ ]", at.key, text)
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return fmt.Sprintf("%s must be a number, got %.60q", at.key, text)
	case !limits.holds(x):
		return fmt.Sprintf("%s must be %s, got %s", at.key, limits, text)
	case v.CanFloat():
		v.SetFloat(x + 0) // turns −0 into 0
	case x != math.Trunc(x):
		return fmt.Sprintf("%s must be a whole number, got %s", at.key, text)
	default:
		v.SetInt(int64(x))
	}
	return ""
}
