package configs

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/netpp/netpp/internal/setting"
	"gopkg.in/yaml.v3"
)

func scalar(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

// encode is the inverse of decoder.decode. It leaves out keys with zero values.
func encode(v reflect.Value) *yaml.Node {
	node := &yaml.Node{Kind: yaml.MappingNode}
	if g, is := v.Interface().(grid); is {
		return g.encodeInto(node)
	}
	switch v.Kind() {
	case reflect.Pointer:
		return encode(v.Elem())
	case reflect.Struct:
		for _, field := range setting.Fields(v) {
			if !field.Value.IsZero() {
				node.Content = append(node.Content, scalar(field.Key), encode(field.Value))
			}
		}
		if e, is := v.Interface().(Estimator); is {
			e.axes.encodeInto(node)
		}
	case reflect.Map:
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		for _, key := range keys {
			node.Content = append(node.Content, encode(key), encode(v.MapIndex(key)))
		}
	case reflect.Slice:
		return encodeList(v)
	case reflect.String:
		node = scalar(v.String())
		node.Tag = "!!str"
		if node.Value == "<<" || strings.ContainsFunc(node.Value, func(r rune) bool { return r > '~' || unicode.IsControl(r) }) {
			node.Style = yaml.DoubleQuotedStyle
		}
	case reflect.Float64:
		return scalar(strconv.FormatFloat(v.Float(), 'g', -1, 64))
	default:
		if v.Interface() == Auto {
			return scalar("auto")
		}
		return scalar(fmt.Sprint(v.Interface()))
	}
	return node
}

func encodeList(v reflect.Value) *yaml.Node {
	node := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for i := range v.Len() {
		node.Content = append(node.Content, encode(v.Index(i)))
	}
	if v.Type().Elem().Kind() == reflect.Struct {
		node.Style = 0
	}
	if v.Len() == 1 && node.Content[0].Kind == yaml.ScalarNode {
		return node.Content[0]
	}
	return node
}

func render(node *yaml.Node) string {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(node); err != nil {
		panic(err) // encode makes only valid nodes, and a Builder takes every write
	}
	return text.String()
}

// plainWord matches text that YAML cannot take for a number, a bool or null.
var plainWord = regexp.MustCompile(`^[a-z][a-z-]{5,}$`)

// inline spells a node as YAML on one line.
func inline(node *yaml.Node) string {
	if node.Kind != yaml.ScalarNode {
		flow := *node
		flow.Style, node = yaml.FlowStyle, &flow
	} else if node.Tag == "" || plainWord.MatchString(node.Value) { // it needs no quotes, and an encoder is slow to start
		return node.Value
	}
	return strings.TrimSpace(render(node))
}

// unset is the stored value of a key that was not given.
const unset = "unset"

// flatten spells every key of a struct, given or not.
func flatten(of any, skip ...string) map[string]string {
	settings := map[string]string{}
	for _, field := range setting.Fields(reflect.ValueOf(of)) {
		switch {
		case slices.Contains(skip, field.Key):
		case field.Value.IsZero():
			settings[field.Key] = unset
		default:
			settings[field.Key] = inline(encode(field.Value))
		}
	}
	return settings
}
