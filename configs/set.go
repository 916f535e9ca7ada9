package configs

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/netpp/netpp/internal/setting"
)

// applySets makes the changes of --set in a study's YAML, before anything is
// checked. The nodes of the i-th change have the line −i, by which a fault is
// traced back to it.
func (d *decoder) applySets(root *yaml.Node) (*yaml.Node, error) {
	for i, set := range d.sets {
		line := -(i + 1)
		path, text, found := strings.Cut(set, "=")
		keys := strings.Split(strings.TrimSpace(path), ".")
		var parsed yaml.Node
		switch err := yaml.Unmarshal([]byte(text), &parsed); {
		case !found || slices.Contains(keys, "") || err == nil && len(parsed.Content) == 0:
			return nil, d.onLine(line, "write PATH=VALUE, as in grid.n=[100,200], or PATH=null to take a key out")
		case err != nil:
			return nil, d.onLine(line, "the value is invalid YAML: %s", syntaxLine.ReplaceAllString(err.Error(), ""))
		}
		value := parsed.Content[0]
		moveToLine(value, line)
		if value.ShortTag() == "!!null" {
			value = nil
		}
		var err error
		if root, err = d.replace(root, keys, 0, value, line); err != nil {
			return nil, err
		}
		if keys[0] == "grid" { // the change holds under --quick too
			if reduced, err := d.replace(root, append([]string{"quick"}, keys[:min(len(keys), 3)]...), 0, nil, line); err == nil {
				root = reduced
			}
		}
	}
	return root, nil
}

func moveToLine(node *yaml.Node, line int) {
	node.Line = line
	for _, child := range node.Content {
		moveToLine(child, line)
	}
}

// replace returns a copy of the node at keys[:depth] with a value at the rest
// of the keys, or none if that is nil. Anchored nodes stay as they are for their other uses.
func (d *decoder) replace(node *yaml.Node, keys []string, depth int, value *yaml.Node, line int) (*yaml.Node, error) {
	if depth == len(keys) {
		if node == nil && value == nil {
			return nil, d.onLine(line, "the study has no %s to take out", strings.Join(keys, "."))
		}
		return value, nil
	}
	node = longhand(node, keys[:depth], line)
	changed, key := &yaml.Node{Kind: node.Kind, Line: node.Line}, keys[depth]
	var old *yaml.Node
	switch node.Kind {
	case yaml.MappingNode:
		entries, err := d.entries(node, place{}, 0)
		if err != nil {
			return nil, err
		}
		name := &yaml.Node{Kind: yaml.ScalarNode, Value: key, Line: line}
		for _, e := range entries {
			if e.key.Value != key {
				changed.Content = append(changed.Content, e.key, e.value)
			} else if old = e.value; depth+1 < len(keys) {
				name = e.key
			}
		}
		inner, err := d.replace(old, keys, depth+1, value, line)
		if inner != nil {
			changed.Content = append(changed.Content, name, inner)
		}
		return changed, err
	case yaml.SequenceNode:
		at, err := d.position(node.Content, key, keys[depth-1], line)
		if err != nil {
			return nil, err
		}
		if changed.Content = slices.Clone(node.Content); at < len(node.Content) {
			old, changed.Content = node.Content[at], slices.Delete(changed.Content, at, at+1)
		}
		inner, err := d.replace(old, keys, depth+1, value, line)
		if inner != nil {
			changed.Content = slices.Insert(changed.Content, at, inner)
		}
		return changed, err
	}
	return nil, d.onLine(line, "%s is a single value, so it has no %q", strings.Join(keys[:depth], "."), key)
}

// longhand writes out what a study may abbreviate at a path: an absent
// mapping, a list of one, and an estimator that is only its method.
func longhand(node *yaml.Node, keys []string, line int) *yaml.Node {
	isList := len(keys) == 1 && slices.ContainsFunc(setting.Fields(reflect.ValueOf(document{})), func(f setting.Field) bool {
		return f.Key == keys[0] && f.Value.Kind() == reflect.Slice && f.Value.Type() != reflect.TypeFor[grid]()
	})
	switch {
	case node == nil && isList:
		return &yaml.Node{Kind: yaml.SequenceNode, Line: line}
	case node == nil:
		return &yaml.Node{Kind: yaml.MappingNode, Line: line}
	case isList && follow(node).Kind != yaml.SequenceNode:
		return &yaml.Node{Kind: yaml.SequenceNode, Line: node.Line, Content: []*yaml.Node{node}}
	case len(keys) == 2 && keys[0] == "estimators":
		return withMethod(follow(node))
	}
	return follow(node)
}

// position finds a list's item by its name or its number from 0. The number after the last adds one.
func (d *decoder) position(items []*yaml.Node, key, list string, line int) (int, error) {
	var names []string
	for _, item := range items {
		byKey := map[string]string{}
		entries, _ := d.entries(withMethod(follow(item)), place{}, 0) // a faulty item has no name
		for _, e := range entries {
			byKey[e.key.Value] = e.value.Value
		}
		names = append(names, cmp.Or(byKey["label"], byKey["name"], byKey["method"], stem(byKey["file"])))
	}
	if at := slices.Index(names, key); at >= 0 {
		return at, nil
	}
	if at, err := strconv.Atoi(key); err == nil && at >= 0 && at <= len(items) {
		return at, nil
	}
	return 0, d.onLine(line, "%s has no item %q: give a name (%s), a number from 0, or %d to add one", list, key, strings.Join(names, ", "), len(items))
}

// checkSets refuses a --set in the grid or the truth that every cell overrides.
func (s *Study) checkSets() error {
	for _, path := range slices.Sorted(maps.Keys(s.source.lines)) {
		keys := strings.Split(path, ".")
		overridable := keys[0] == "truth" && len(keys) == 2 || slices.ContainsFunc(s.doc.Grid, func(a axis) bool { return a.path == path })
		if s.source.lines[path] < 0 && overridable && !s.used[path] {
			return s.source.at(path, "%s has no effect, since the grid's truth, the scenarios or the data files replace it everywhere: set it there", path)
		}
	}
	return nil
}
