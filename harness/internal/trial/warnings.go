package trial

import (
	"fmt"
	"slices"

	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/internal/figures"
)

// record is a score that an estimator will have, in its trace or at its end.
type record struct {
	label, score string
	traced       bool
}

// records foresees the scores of the named data sets, or of all if none is named.
func (p *Plan) records(datasets []string) map[record]bool {
	recorded := map[record]bool{}
	for cell := range p.study.Cells() {
		for e, estimator := range p.study.Estimators() {
			if p.study.Runs(cell, e) == 0 || datasets != nil && !slices.Contains(datasets, p.study.Cells()[cell].Dataset) {
				continue
			}
			c := p.caseOf(cell, e)
			for _, name := range score.Columns(&c, true) {
				recorded[record{estimator.Label, name, false}] = true
			}
			if c.Checkpoints.Count > 0 && (c.Online || c.Method.Iterates) {
				for _, name := range score.Columns(&c, false) {
					recorded[record{estimator.Label, name, true}] = true
				}
			}
		}
	}
	return recorded
}

// Warnings names the data sets that are skipped, and the scores, figures and
// tables that the study asks for and that will stay empty.
func (p *Plan) Warnings() []string {
	warnings, all := slices.Clone(p.skipped), p.records(nil)
	var labels []string
	for _, estimator := range p.study.Estimators() {
		labels = append(labels, estimator.Label)
	}
	missing := func(name string) bool {
		return !slices.ContainsFunc(labels, func(label string) bool { return all[record{label, name, false}] })
	}
	for _, name := range p.study.Scores() {
		if missing(name) {
			warnings = append(warnings, fmt.Sprintf("the score %s applies to none of the estimators in this study, so its column will be empty", name))
		}
	}
	for _, figure := range p.study.Figures() {
		shown := all
		if figure.Datasets != nil {
			shown = p.records(figure.Datasets)
		}
		records := func(label, name string, traced bool) bool { return shown[record{label, name, traced}] }
		warnings = append(warnings, figures.Figure(figure).Undrawable(labels, records)...)
	}
	for _, table := range p.study.Tables() {
		if missing(table.Score) {
			warnings = append(warnings, fmt.Sprintf("table %q will be empty: no estimator records %s in this study", table.Name, table.Score))
		}
	}
	return warnings
}
