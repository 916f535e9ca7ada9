// Package figures says what a study may ask to have drawn. The checks of a
// study file, its schema and the report all read it.
package figures

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

var (
	// TraceColumns are the values of X that are drawn from the traces.
	TraceColumns = []string{"time", "window", "share_read", "fit_seconds"}
	// Bands are the values of Band. The first is the default.
	Bands = []string{"se", "sd", "none"}
)

// Replicate is the value of Facet that gives each replicate a panel.
const Replicate = "replicate"

// Figure has the fields of results.Figure and configs.Figure, which convert to it.
type Figure struct {
	Name, Title, Caption string
	Kind                 string
	X                    string
	Y                    []string
	Color, Facet         string
	Band                 string
	LogX, LogY           bool
	Estimators           []string
	Reference            string
	Pool                 []string
	Keep                 map[string]float64
	Datasets             []string
}

// Fault is the key of a figure that is wrong, and why.
type Fault struct{ Key, Cause string }

// Check returns the figure's first fault, or nil, in a study that has the given key columns and scores.
func (f Figure) Check(keyColumns, scores []string) (fault *Fault) {
	refuse := func(wrong bool, key, format string, values ...any) {
		if fault == nil && wrong {
			fault = &Fault{key, fmt.Sprintf(format, values...)}
		}
	}
	among := func(key string, valid []string, values ...string) {
		for _, value := range values {
			refuse(!slices.Contains(valid, value), key, "%s must be one of %s, got %.60q", key, strings.Join(valid, ", "), value)
		}
	}
	if among("kind", KindNames(), f.Kind); fault != nil {
		return fault
	}
	among("band", Bands, cmp.Or(f.Band, Bands[0]))
	refuse(f.Traced() && !f.Traits().Traces, "x", "a figure of kind %s shows final scores, so one over %s must be of kind line or runs", f.Kind, f.X)
	among("x", slices.Concat(keyColumns, TraceColumns), f.X)
	if f.Traits().Map {
		refuse(len(f.Y) != 1 || f.Y[0] == f.X, "y", "y of a %s must be one column, and not that of x", f.Kind)
		refuse(f.Color == "", "kind", "a %s needs a score under color, such as color: ari", f.Kind)
		refuse(f.Reference != "", "reference", "a %s has no reference line: give %s a panel instead", f.Kind, f.Reference)
		among("y", keyColumns, f.Y...)
		among("color", scores, f.Color)
	} else {
		refuse(len(f.Y) == 0, "y", "y must name a score")
		among("y", scores, f.Y...)
		among("color", keyColumns, cmp.Or(f.Color, "estimator"))
	}
	among("facet", append(slices.Clone(keyColumns), Replicate), cmp.Or(f.Facet, Replicate))
	among("pool", keyColumns, f.Pool...)
	among("keep", scores, slices.Sorted(maps.Keys(f.Keep))...)
	for _, column := range f.Columns() {
		refuse(slices.Contains(f.Pool, column), "pool", "%s cannot be pooled, because it sets the figure's positions, colours or panels", column)
	}
	refuse(slices.Contains(f.Pool, "estimator") && (f.Reference != "" || len(f.Estimators) > 0), "pool", "a figure that pools the estimators cannot also name some")
	refuse(f.Kind == "runs" && !f.Traced() && len(f.Pool) > 0, "pool", "a pooled replicate has several scores at each %s, and so no line: use kind box or line", f.X)
	return fault
}

// Columns returns the key columns that set the positions, colours and panels.
func (f Figure) Columns() []string {
	columns := []string{f.X, cmp.Or(f.Color, "estimator"), f.Facet}
	if f.Traits().Map {
		columns = append([]string{f.X, f.Facet}, f.Y...)
	}
	return slices.DeleteFunc(columns, func(name string) bool { return name == "" || slices.Contains(TraceColumns, name) })
}

// Traits returns the row of the figure's kind, which is empty for an unknown one.
func (f Figure) Traits() Kind {
	if at := slices.Index(KindNames(), f.Kind); at >= 0 {
		return Kinds[at]
	}
	return Kind{}
}

// Scores returns the scores that the figure draws.
func (f Figure) Scores() []string {
	if f.Traits().Map {
		return []string{f.Color}
	}
	return f.Y
}

// Traced reports whether the figure draws traces, and not final scores.
func (f Figure) Traced() bool { return slices.Contains(TraceColumns, f.X) }

// Shows reports whether the estimator with this label is one of the figure's series.
func (f Figure) Shows(label string) bool {
	return (f.Reference == "" || label != f.Reference) && (len(f.Estimators) == 0 || slices.Contains(f.Estimators, label))
}

// Covers reports whether the figure draws the scenario or data file of this name.
func (f Figure) Covers(dataset string) bool {
	return len(f.Datasets) == 0 || slices.Contains(f.Datasets, dataset)
}

// Undrawable returns a warning for each part of the figure that will stay
// empty in a study of the given estimators. The function records tells whether
// an estimator will have a score in some cell: in its trace, or else at its end.
func (f Figure) Undrawable(labels []string, records func(label, score string, traced bool) bool) []string {
	var warnings []string
	for _, score := range f.Scores() {
		what := score
		if f.Traced() {
			what = "a trace of " + score
		}
		if !slices.ContainsFunc(labels, func(label string) bool { return f.Shows(label) && records(label, score, f.Traced()) }) {
			warnings = append(warnings, fmt.Sprintf("figure %q cannot show %s: none of its estimators records %s in this study", f.Name, score, what))
		} else if f.Reference != "" && !records(f.Reference, score, false) {
			warnings = append(warnings, fmt.Sprintf("figure %q will lack its reference: %s does not record %s in this study", f.Name, f.Reference, score))
		}
	}
	return warnings
}
