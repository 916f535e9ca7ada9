package configs

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/internal/usage"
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

func (d *decoder) decodeStruct(node *yaml.Node, v reflect.Value, at place) error {
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return err
	}
	var keys, missing []string
	fields := setting.Fields(v)
	for _, field := range fields {
		keys = append(keys, field.Key)
		if field.Tag.Get("need") != "" && !slices.ContainsFunc(entries, func(e entry) bool { return e.key.Value == field.Key }) {
			missing = append(missing, field.Key)
		}
	}
	for _, e := range entries {
		i := slices.Index(keys, e.key.Value)
		if i < 0 {
			return d.onNode(e.key, "%v", setting.Unknown("key", e.key.Value, keys))
		}
		inner := place{join(at.path, e.key.Value), e.key.Value, fields[i].Tag}
		d.lines[inner.path] = e.key.Line
		if err := d.decode(e.value, fields[i].Value, inner); err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		return d.at(at.path, "%s needs %s", at.key, strings.Join(missing, " and "))
	}
	return nil
}

// decodeEstimator finds the method first, since that decides the other keys.
func (d *decoder) decodeEstimator(node *yaml.Node, e *Estimator, at place) error {
	if node.Kind == yaml.ScalarNode {
		node = &yaml.Node{Kind: yaml.MappingNode, Line: node.Line, Content: []*yaml.Node{scalar("method"), node}}
	}
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return err
	}
	named := slices.IndexFunc(entries, func(e entry) bool { return e.key.Value == "method" })
	if named < 0 {
		return d.onNode(node, "an estimator needs method: write its name alone, or {method: %s, KEY: VALUE}", guessMethod(entries))
	}
	if e.Settings, err = method.Named(entries[named].value.Value); err != nil {
		return d.onNode(entries[named].value, "%v", err)
	}
	for _, given := range entries {
		if err := method.Misplaced(entries[named].value.Value, given.key.Value); err != nil {
			return d.onNode(given.key, "%v", err)
		}
	}
	return d.decodeStruct(node, reflect.ValueOf(e).Elem(), at)
}

// guessMethod finds the method in an estimator written as "batch: {K: 3}".
func guessMethod(entries []entry) string {
	if len(entries) > 0 && slices.Contains(choices["method"], entries[0].key.Value) {
		return entries[0].key.Value
	}
	return "NAME"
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
		return nil, d.onNode(node, "a study can have at most %d cells, but the range of %s has %s values", maxCells, at.key, usage.Count(count))
	}
	items := make([]*yaml.Node, int(count))
	for i := range items {
		items[i] = scalar(strconv.FormatFloat(s.From+float64(float64(i)*s.By), 'g', 14, 64))
		items[i].Line = node.Line
	}
	return items, nil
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
