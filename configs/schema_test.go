package configs

import (
	"cmp"
	"encoding/json"
	"flag"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/results"
	"gopkg.in/yaml.v3"
)

var update = flag.Bool("update", false, "write study.schema.json again")

const schemaFile = "study.schema.json"

type object = map[string]any

// schemaWriter describes the types that the decoder fills, from the same tags.
type schemaWriter struct{ definitions object }

func (w schemaWriter) of(t reflect.Type, tag reflect.StructTag) object {
	if t == reflect.TypeFor[grid]() {
		return w.axes("grid", reflect.TypeFor[point]())
	}
	switch t.Kind() {
	case reflect.Pointer:
		return w.of(t.Elem(), tag)
	case reflect.Struct:
		return w.reference(t)
	case reflect.Map:
		return object{"type": "object", "additionalProperties": w.of(t.Elem(), tag)}
	case reflect.Slice:
		item := w.of(t.Elem(), tag)
		list := object{"type": "array", "minItems": 1, "items": item}
		if tag.Get("axis") != "" {
			list["uniqueItems"] = true
			return object{"anyOf": []any{item, list, w.reference(reflect.TypeFor[span]())}}
		}
		if t.Elem().Kind() == reflect.Slice {
			return list
		}
		return object{"anyOf": []any{item, list}}
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.String:
		if valid := (setting.Field{Tag: tag}).Choices(); len(valid) > 0 {
			return object{"enum": valid}
		}
		if valid, listed := choices[tag.Get("of")]; listed {
			return object{"enum": valid}
		}
		text := object{"type": []string{"string", "number"}}
		if pattern, has := patterns[tag.Get("of")]; has {
			text["pattern"] = pattern.String()
		}
		return text
	case reflect.Uint64:
		return object{"type": "integer", "minimum": 0}
	}
	number := numberSchema(t, setting.Interval(tag.Get("in")))
	if t == reflect.TypeFor[Communities]() {
		return object{"anyOf": []any{number, object{"const": "auto"}}}
	}
	return number
}

func numberSchema(t reflect.Type, limits setting.Interval) object {
	number := object{"type": map[bool]string{true: "number", false: "integer"}[t.Kind() == reflect.Float64]}
	if limits != "" {
		low, high, openLow, openHigh := limits.Bounds()
		number[map[bool]string{true: "exclusiveMinimum", false: "minimum"}[openLow]] = low
		if !math.IsInf(high, 0) {
			number[map[bool]string{true: "exclusiveMaximum", false: "maximum"}[openHigh]] = high
		}
	}
	return number
}

func (w schemaWriter) reference(t reflect.Type) object {
	name := strings.ToLower(t.Name())
	w.definitions[name] = w.mapping(t)
	reference := object{"$ref": "#/definitions/" + name}
	if t == reflect.TypeFor[Estimator]() {
		return object{"anyOf": []any{object{"enum": choices["method"]}, reference}}
	}
	return object{"allOf": []any{reference}}
}

// axis describes a field that can be swept.
func (w schemaWriter) axis(field setting.Field) object {
	t := field.Value.Type()
	value, more := w.of(t, field.Tag), []any{}
	if kind := element(t); kind == reflect.Int || kind == reflect.Float64 {
		value, more = object{"anyOf": []any{value, object{"type": "string", "pattern": "[A-Za-z*/+^(]"}}}, []any{w.reference(reflect.TypeFor[span]())}
	} else if t.Kind() == reflect.Struct {
		value, more = w.reference(t), []any{w.axes("swept-"+field.Key, t)}
	}
	return object{"anyOf": append(more, value, object{"type": "array", "minItems": 1, "uniqueItems": true, "items": value})}
}

// axes describes a struct whose fields are all axes.
func (w schemaWriter) axes(name string, t reflect.Type) object {
	properties := object{}
	for _, field := range setting.Fields(reflect.New(t)) {
		if field.Tag.Get("single") != "" {
			continue
		}
		property := w.axis(field)
		if field.Key == "truth" {
			property = w.axes("swept-truth", field.Value.Type())
		}
		property["description"], properties[field.Key] = field.Tag.Get("doc"), property
	}
	w.definitions[name] = object{"type": "object", "properties": properties, "additionalProperties": false}
	return object{"allOf": []any{object{"$ref": "#/definitions/" + name}}}
}

// figureColumn describes a key of a figure that names columns, or returns nil for another.
func figureColumn(key string) object {
	words := map[string][]string{"x": figures.TraceColumns, "y": scores, "color": scores, "facet": {"replicate"}, "pool": {}}
	if words[key] == nil {
		return nil
	}
	column := object{"anyOf": []any{object{"enum": slices.Concat(results.KeyColumns(), words[key])}, object{"type": "string", "pattern": "^(truth|estimator)_"}}}
	if key == "y" || key == "pool" {
		return object{"anyOf": []any{column, object{"type": "array", "minItems": 1, "items": column}}}
	}
	return column
}

func (w schemaWriter) mapping(t reflect.Type) object {
	properties, required := object{}, []string{}
	fields := setting.Fields(reflect.New(t))
	own := len(fields)
	if t == reflect.TypeFor[Estimator]() {
		for _, m := range method.All() {
			fields = append(fields, setting.Fields(reflect.ValueOf(m))...)
		}
	}
	for i, field := range fields {
		property, doc := w.of(field.Value.Type(), field.Tag), field.Tag.Get("doc")
		if byDefault := cmp.Or(field.Tag.Get("default"), field.Tag.Get("zero")); byDefault != "" {
			doc += " Default: " + byDefault + "."
		}
		if column := figureColumn(field.Key); column != nil && t == reflect.TypeFor[Figure]() {
			property = column
		}
		if t == reflect.TypeFor[Estimator]() && field.Tag.Get("single") == "" {
			property = w.axis(field)
		}
		property["description"], properties[field.Key] = doc, property
		if field.Tag.Get("need") != "" && i < own {
			required = append(required, field.Key)
		}
	}
	return object{"type": "object", "properties": properties, "required": required, "additionalProperties": false}
}

func TestSchemaIsInStepWithTheParser(t *testing.T) {
	w := schemaWriter{object{}}
	schema := w.mapping(reflect.TypeFor[document]())
	schema["$schema"], schema["title"], schema["definitions"] = "http://json-schema.org/draft-07/schema#", "A netpp study", w.definitions
	want, err := json.MarshalIndent(schema, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(schemaFile, append(want, '\n'), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if strings.TrimSpace(strings.ReplaceAll(Schema(), "\r", "")) != string(want) {
		t.Errorf("%s is out of step: run go test ./configs -run InStep -update", schemaFile)
	}
}

func TestSchemaJudgesAsTheParserDoes(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	validate := func(text string) error {
		var value any
		if err := yaml.Unmarshal([]byte(text), &value); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(value)
	}
	for _, b := range Builtins() {
		for _, text := range []string{b.YAML, mustParse(t, b.YAML).Quick().YAML()} {
			if err := validate(text); err != nil {
				t.Errorf("%s: %v", b.Name, err)
			}
		}
	}
	for _, edit := range [][2]string{
		{"replicates:", "replicas:"}, {"0.15", "15"}, {"dT: 1", "dT: 0"}, {"n: 200", "n: 2.5"}, {"- batch", "- bach"},
		{"init: random", "init: rand"}, {"kind: box, ", ""}, {"0.05,", "0.02,"}, {"0.8", "-0.8"},
	} {
		text := strings.Replace(example, edit[0], edit[1], 1)
		if _, err := Parse("study.yaml", []byte(text)); err == nil || validate(text) == nil {
			t.Errorf("%q for %q: the parser says %v, and the schema %v", edit[1], edit[0], err, validate(text))
		}
	}
}

func TestManualHasEveryKeyAndChoice(t *testing.T) {
	manual, err := os.ReadFile("../docs/studies.md")
	if err != nil {
		t.Fatal(err)
	}
	w := schemaWriter{object{}}
	w.reference(reflect.TypeFor[document]())
	names := append([]string{}, builtinNames...)
	for _, definition := range w.definitions {
		for key, property := range definition.(object)["properties"].(object) {
			words, _ := property.(object)["enum"].([]string)
			names = append(append(names, key), words...)
		}
	}
	for _, key := range method.Keys() {
		names = append(names, key.Choices...)
	}
	for _, valid := range choices {
		names = append(names, valid...)
	}
	// The scores are defined with the columns, in docs/results.md.
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(scores, name) })
	for _, name := range names {
		if !strings.Contains(string(manual), "`"+name+"`") {
			t.Errorf("docs/studies.md does not mention `%s`", name)
		}
	}
	for _, block := range strings.Split(strings.ReplaceAll(string(manual), "\r", ""), "```yaml\n")[1:] {
		text, _, _ := strings.Cut(block, "```")
		mustParse(t, text)
	}
}
