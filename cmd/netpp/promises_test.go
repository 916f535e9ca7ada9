package main

import (
	"encoding/json"
	"flag"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var recordPromises = flag.Bool("record", false, "add what is new to testdata/promises.txt")

// The record has a line for each exported Go name, command, flag, YAML key and
// JSON key. Columns are the JSON keys of package results. Lines are only ever added.
func TestPromisesAreKept(t *testing.T) {
	const record = "testdata/promises.txt"
	text, err := os.ReadFile(record)
	succeed(t, err)
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	current := slices.Concat(commandPromises("netpp", commands()), studyPromises(t))
	eachSource(t, func(folder string, file *ast.File) { current = append(current, goPromises(folder, file)...) })
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("a promise is broken: %s", line)
		}
	}
	for _, line := range current {
		if !slices.Contains(recorded, line) && !*recordPromises {
			t.Errorf("this is new; if it is meant to last, run go test ./cmd/netpp -run Promises -record: %s", line)
		}
	}
	if *recordPromises {
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(recorded, current))))
		succeed(t, os.WriteFile(record, []byte(strings.Join(all, "\n")+"\n"), 0o644))
	}
}

func commandPromises(parent string, commands []*cobra.Command) (lines []string) {
	for _, command := range commands {
		name := parent + " " + command.Name()
		lines = append(lines, "command "+name)
		command.Flags().VisitAll(func(f *pflag.Flag) {
			if lines = append(lines, "command "+name+" --"+f.Name); f.Shorthand != "" {
				lines = append(lines, "command "+name+" -"+f.Shorthand)
			}
		})
		lines = append(lines, commandPromises(name, command.Commands())...)
	}
	return lines
}

// studyPromises lists the keys of the JSON Schema, and the words that they take.
func studyPromises(t *testing.T) (lines []string) {
	var root map[string]any
	succeed(t, json.Unmarshal([]byte(configs.Schema()), &root))
	var walk func(key string, schema any)
	walk = func(key string, schema any) {
		switch schema := schema.(type) {
		case []any:
			for _, item := range schema {
				walk(key, item)
			}
		case map[string]any:
			if reference, ok := schema["$ref"].(string); ok {
				walk(key, root["definitions"].(map[string]any)[path.Base(reference)])
			}
			properties, _ := schema["properties"].(map[string]any)
			for name, property := range properties {
				lines = append(lines, key+"."+name)
				walk(key+"."+name, property)
			}
			words, _ := schema["enum"].([]any)
			for _, word := range words {
				lines = append(lines, key+": "+word.(string))
			}
			for _, part := range []string{"items", "allOf", "anyOf", "oneOf", "additionalProperties"} {
				walk(key, schema[part])
			}
		}
	}
	walk("study", root)
	return lines
}

func goPromises(folder string, file *ast.File) (lines []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		if field, ok := node.(*ast.Field); ok && field.Tag != nil {
			if _, key, found := strings.Cut(field.Tag.Value, `json:"`); found && key[0] != '-' {
				// What the shared packages write reaches users through harness.
				owner := strings.Replace(strings.Split(folder, "/")[0], "internal", "harness", 1)
				lines = append(lines, "json "+owner+" "+key[:strings.IndexAny(key, `,"`)])
			}
		}
		return true
	})
	if strings.Contains(folder, "internal") || file.Name.Name == "main" {
		return lines
	}
	add := func(name *ast.Ident, before, after string) {
		if name.IsExported() {
			lines = append(lines, strings.TrimSpace("go "+folder+" "+before+name.Name+" "+after))
		}
	}
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				add(d.Name, "", describe(d.Type))
			} else if receiver := describe(d.Recv.List[0].Type); token.IsExported(strings.TrimPrefix(receiver, "*")) {
				add(d.Name, "("+receiver+").", describe(d.Type))
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				declared(spec, d.Tok, add)
			}
		}
	}
	return lines
}

func declared(spec ast.Spec, kind token.Token, add func(name *ast.Ident, before, after string)) {
	switch s := spec.(type) {
	case *ast.ValueSpec:
		for _, name := range s.Names {
			add(name, "", kind.String()+" "+describe(s.Type))
		}
	case *ast.TypeSpec:
		// A struct may gain fields. An interface, written whole, may not gain methods.
		fields, isStruct := s.Type.(*ast.StructType)
		if !isStruct {
			add(s.Name, "", "type "+describe(s.Type))
		} else if add(s.Name, "", "struct"); s.Name.IsExported() {
			for _, field := range fields.Fields.List {
				if embedded := describe(field.Type); field.Names == nil && embedded != strings.ToLower(embedded) {
					add(s.Name, "", "embeds "+embedded)
				}
				for _, name := range field.Names {
					add(name, s.Name.Name+".", describe(field.Type))
				}
			}
		}
	}
}

// describe writes a type without the names of parameters, which are free to change.
func describe(expression ast.Expr) string {
	if expression == nil {
		return ""
	}
	ast.Inspect(expression, func(node ast.Node) bool {
		if function, ok := node.(*ast.FuncType); ok {
			for _, list := range []*ast.FieldList{function.Params, function.Results} {
				if list == nil {
					continue
				}
				var bare []*ast.Field
				for _, field := range list.List {
					bare = append(bare, slices.Repeat([]*ast.Field{{Type: field.Type}}, max(1, len(field.Names)))...)
				}
				list.List = bare
			}
		}
		return true
	})
	return types.ExprString(expression)
}
