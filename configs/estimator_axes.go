package configs

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results"
)

// withMethod writes out an estimator that is only the name of its method.
func withMethod(node *yaml.Node) *yaml.Node {
	if node.Kind != yaml.ScalarNode {
		return node
	}
	return &yaml.Node{Kind: yaml.MappingNode, Line: node.Line, Content: []*yaml.Node{scalar("method"), node}}
}

// decodeEstimator finds the method first, since that decides the other keys.
func (d *decoder) decodeEstimator(node *yaml.Node, e *Estimator, at place) error {
	node = withMethod(node)
	entries, err := d.entries(node, at, 0)
	if err != nil {
		return err
	}
	named := slices.IndexFunc(entries, func(e entry) bool { return e.key.Value == "method" })
	if named < 0 {
		example := "NAME"
		if len(entries) > 0 && slices.Contains(choices["method"], entries[0].key.Value) { // as in "batch: {K: 3}"
			example = entries[0].key.Value
		}
		return d.onNode(node, "an estimator needs method: write its name alone, or {method: %s, KEY: VALUE}", example)
	}
	name := entries[named].value
	if name.Kind != yaml.ScalarNode {
		return d.onNode(name, "method must be a single value, got %s: give each method an estimator of its own", describe(name))
	}
	if e.Settings, err = method.Named(name.Value); err != nil {
		return d.onNode(name, "%v", err)
	}
	for _, given := range entries {
		if err := method.Misplaced(name.Value, given.key.Value); err != nil {
			return d.onNode(given.key, "%v", err)
		}
	}
	at.key = name.Value
	err = d.decodeFields(node, reflect.ValueOf(e).Elem(), at, func(node *yaml.Node, field setting.Field, at place) error {
		if !isAxis(node, field) {
			return d.decode(node, field.Value, at)
		}
		a, err := d.decodeAxis(node, field, field.Key, at.path)
		e.axes = append(e.axes, a)
		return err
	})
	slices.SortFunc(e.axes, func(a, b axis) int { return cmp.Compare(a.key, b.key) })
	return err
}

// isAxis reports whether an estimator's key is given as a list of values, a range or an expression.
func isAxis(node *yaml.Node, field setting.Field) bool {
	switch {
	case field.Tag.Get("single") != "":
		return false
	case field.Value.Kind() == reflect.Slice:
		return node.Kind == yaml.SequenceNode && len(node.Content) > 0 && follow(node.Content[0]).Kind == yaml.SequenceNode
	}
	return node.Kind != yaml.ScalarNode || isFormula(node, field)
}

// addEstimators makes one estimator for each combination of each entry's values.
func (s *Study) addEstimators() error {
	total := 0.0
	for _, written := range s.doc.Estimators {
		total += written.axes.size()
	}
	if total > maxEstimators {
		return s.source.at("estimators", "a study can have at most %d estimators, got %s", maxEstimators, usage.Count(total))
	}
	for i, written := range s.doc.Estimators {
		written.Label, written.path = cmp.Or(written.Label, written.Method), join("estimators", i)
		if slices.Contains(s.labels, written.Label) {
			return s.source.at(written.path, "two estimators are labelled %q: give each its own label", written.Label)
		}
		s.labels = append(s.labels, written.Label)
		for number := range int(written.axes.size()) {
			e, err := written.at(number, s.source)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(s.estimators, func(other Estimator) bool { return other.ID == e.ID }) {
				return s.source.at(written.path, "two estimators are labelled %q: give each its own label", e.ID)
			}
			s.estimators, s.variants = append(s.estimators, e), append(s.variants, e.variant)
		}
	}
	return nil
}

// at returns the estimator of one combination. Its expressions are left to [Estimator.In].
func (e Estimator) at(number int, src *source) (Estimator, error) {
	axes, values := e.axes, make([]any, len(e.axes))
	e.Settings, e.axes = method.Clone(e.Settings), nil
	for i, chosen := range axes.choose(number) {
		v, field := axes[i].values[chosen], fieldAt(reflect.ValueOf(&e), axes[i].key)
		if v.formula != nil {
			e.axes, values[i] = append(e.axes, axis{key: axes[i].key, path: axes[i].path, values: []value{v}}), v.text()
			continue
		}
		if err := assign(field, v.node); err != nil {
			return e, src.at(axes[i].path, "%v", err)
		}
		values[i] = columnValue(field.Value, v)
	}
	e.Settings = method.WithDefaults(e.Settings)
	e.variant = &variant{subject: join("estimators", e.Label), settings: flatten(e, "label", "replicates", "folder")}
	for _, a := range e.axes {
		e.variant.settings[a.key] = a.values[0].text()
	}
	e.variant.name, e.Axes = axes.describe(values, results.EstimatorPrefix, func(a *axis) bool { return a.listed })
	e.ID = bracketed(e.Label, e.variant.name)
	e.complete()
	return e, e.checkKeys(src)
}

// In returns the estimator with the values that its expressions have in a cell where it runs.
func (e *Estimator) In(c *Cell) *Estimator {
	if resolved, err := e.in(c, new(source)); err == nil {
		return resolved
	}
	return e
}

func (e *Estimator) in(c *Cell, src *source) (*Estimator, error) {
	if e.axes == nil {
		return e, nil
	}
	resolved := *e
	resolved.Settings, resolved.axes = method.Clone(e.Settings), nil
	_, err := e.axes.set(&resolved, 0, c.numbers(), src)
	resolved.complete()
	return &resolved, err
}

// checkEstimators checks each estimator in each of its cells, and that each of its axes matters in some.
func (s *Study) checkEstimators() error {
	for e := range s.estimators {
		for c := range s.cells {
			if s.Runs(c, e) == 0 {
				continue
			}
			resolved, err := s.estimators[e].in(&s.cells[c], s.source)
			if err == nil {
				err = resolved.check(&s.cells[c], s.source)
			}
			if err != nil {
				return err
			}
		}
	}
	first := 0
	for _, written := range s.doc.Estimators {
		same := func(a, b int) bool {
			for c := range s.cells {
				cell := &s.cells[c]
				if x, y := s.estimators[first+a].In(cell), s.estimators[first+b].In(cell); s.Runs(c, first) > 0 &&
					(x.Spec(cell) != y.Spec(cell) || !maps.Equal(flatten(x.Settings), flatten(y.Settings))) {
					return false
				}
			}
			return slices.ContainsFunc(s.cells, func(c Cell) bool { return c.part.runs(s.estimators[first].Label) })
		}
		if idle := written.axes.idle(same, func(*axis) bool { return true }); idle != nil {
			return s.source.at(idle.path, "the axis %s has no effect: all its values give the same estimator", idle.key)
		}
		first += int(written.axes.size())
	}
	return nil
}
