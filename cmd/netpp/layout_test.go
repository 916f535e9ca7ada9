package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const (
	module     = "github.com/netpp/netpp/"
	repository = "../.."
)

// eachSource parses the module's Go files, tests aside, and gives each with its package's folder.
func eachSource(t *testing.T, visit func(folder string, file *ast.File)) {
	t.Helper()
	tree := os.DirFS(repository)
	succeed(t, fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && name != "." && entry.IsDir() && strings.ContainsAny(entry.Name()[:1], "._") {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(repository, name), nil, parser.SkipObjectResolution)
		if err == nil {
			visit(path.Dir(name), file)
		}
		return err
	}))
}

func TestImportsFollowTheLayout(t *testing.T) {
	all := []string{"events", "model", "simulate", "estimators", "configs", "results", "harness"}
	allowed := map[string][]string{
		"events": nil, "model": all[:1], "simulate": all[:2], "estimators": all[:2],
		"configs": append(all[:4:4], "results"), "results": all[:2], "harness": all, "cmd": all, "internal": all[:4],
	}
	seen := map[string]bool{}
	eachSource(t, func(folder string, file *ast.File) {
		top, _, _ := strings.Cut(folder, "/")
		seen[top] = true
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if other, _, _ := strings.Cut(imported, "/"); ours && other != top && other != "internal" && !slices.Contains(allowed[top], other) || imported == "C" {
				t.Errorf("%s must not import %s", folder, imported)
			}
		}
	})
	for top := range seen {
		if _, known := allowed[top]; !known {
			t.Errorf("%s is not a folder of the layout", top)
		}
	}
	if len(seen) < len(allowed) {
		t.Errorf("only these folders were read: %v", seen)
	}
}
