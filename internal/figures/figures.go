// Package figures says what a study may ask to have drawn. The checks of a
// study file, its schema and the report all read it.
package figures

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

var (
	// TraceColumns are the values of X that are drawn from the traces.
	TraceColumns = []string{"time", "window", "share_read"}
	// Bands are the values of Band. The first is the default.
	Bands = []string{"se", "sd", "none"}
)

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
}

// Fault is the key of a figure that is wrong, and why.
type Fault struct{ Key, Cause string }

// Check returns the figure's first fault, or nil, in a study that has the given key columns and scores.
func (f Figure) Check(keyColumns, scores []string) (fault *Fault) {
	among := func(key string, valid []string, values ...string) {
		for _, value := range values {
			if fault == nil && !slices.Contains(valid, value) {
				fault = &Fault{key, fmt.Sprintf("%s must be one of %s, got %.60q", key, strings.Join(valid, ", "), value)}
			}
		}
	}
	among("kind", KindNames(), f.Kind)
	among("band", Bands, cmp.Or(f.Band, Bands[0]))
	if fault == nil && f.Traced() && !f.Traits().Traces {
		return &Fault{"x", fmt.Sprintf("a figure of kind %s shows final scores, so one over %s must be of kind line or runs", f.Kind, f.X)}
	}
	among("x", slices.Concat(keyColumns, TraceColumns), f.X)
	among("color", keyColumns, cmp.Or(f.Color, "estimator"))
	among("facet", keyColumns, cmp.Or(f.Facet, "estimator"))
	if len(f.Y) == 0 {
		among("y", scores, "")
	}
	among("y", scores, f.Y...)
	return fault
}

// Traits returns the row of the figure's kind, which must be known.
func (f Figure) Traits() Kind { return Kinds[slices.Index(KindNames(), f.Kind)] }

// Scores returns the scores that the figure draws.
func (f Figure) Scores() []string { return f.Y }

// Traced reports whether the figure draws traces, and not final scores.
func (f Figure) Traced() bool { return slices.Contains(TraceColumns, f.X) }

// Shows reports whether the estimator with this label is one of the figure's series.
func (f Figure) Shows(label string) bool {
	return (f.Reference == "" || label != f.Reference) && (len(f.Estimators) == 0 || slices.Contains(f.Estimators, label))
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
