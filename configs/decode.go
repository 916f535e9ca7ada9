package configs

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/setting"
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
	if g, is := v.Addr().Interface().(*grid); is {
		var err error
		*g, err = d.decodeGrid(node, reflect.ValueOf(point{}), "", at)
		return err
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(node, v.Elem(), at)
	case reflect.Struct:
		if e, is := v.Addr().Interface().(*Estimator); is {
			return d.decodeEstimator(node, e, at)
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
	if err := setScalar(node, v, at); err != nil {
		return d.onNode(node, "%v", err)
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

// field returns the setting of a struct that an entry names, and notes the entry's line.
func (d *decoder) field(v reflect.Value, e entry, at place) (setting.Field, error) {
	var keys []string
	for _, field := range setting.Fields(v) {
		if keys = append(keys, field.Key); field.Key == e.key.Value {
			d.lines[join(at.path, field.Key)] = e.key.Line
			return field, nil
		}
	}
	return setting.Field{}, d.onNode(e.key, "%v", setting.Unknown("key", e.key.Value, keys))
}

func (d *decoder) decodeStruct(node *yaml.Node, v reflect.Value, at place) error {
	return d.decodeFields(node, v, at, func(node *yaml.Node, field setting.Field, at place) error { return d.decode(node, field.Value, at) })
}

// decodeFields gives each entry of a mapping to decode, with the field of its key.
func (d *decoder) decodeFields(node *yaml.Node, v reflect.Value, at place, decode func(*yaml.Node, setting.Field, place) error) error {
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return err
	}
	for _, e := range entries {
		field, err := d.field(v, e, at)
		if err != nil {
			return err
		}
		if err := decode(e.value, field, place{join(at.path, field.Key), field.Key, field.Tag}); err != nil {
			return err
		}
	}
	var missing []string
	for _, field := range setting.Fields(v) {
		if field.Tag.Get("need") != "" && !slices.ContainsFunc(entries, func(e entry) bool { return e.key.Value == field.Key }) {
			missing = append(missing, field.Key)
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
		if items, err = d.expand(node, at, element(v.Type()) == reflect.Int); err != nil {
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

func setScalar(node *yaml.Node, v reflect.Value, at place) error {
	text, of := node.Value, at.tag.Get("of")
	valid, listed := choices[of]
	pattern, patterned := patterns[of]
	switch {
	case v.Type() == reflect.TypeFor[Communities]() && text == "auto":
		v.SetInt(int64(Auto))
		return nil
	case node.Style == 0 && strings.IndexAny(text, "“”„‘’«") == 0:
		return errors.New(curlyQuotes)
	case listed && !slices.Contains(valid, text):
		return setting.Unknown(at.key, text, valid)
	case patterned && !pattern.MatchString(text):
		return fmt.Errorf("%s must be %s, got %s", at.key, pattern.wanted, describe(node))
	case text == "" && at.tag.Get("need") != "":
		return fmt.Errorf("%s must not be empty", at.key)
	}
	return setting.Field{Key: at.key, Tag: at.tag, Value: v}.Set(text)
}
