package trial

import (
	"fmt"
	"slices"

	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/internal/figures"
)

// Warnings names the data sets that are skipped, and the scores,
// figures and tables that the study asks for and that will stay empty.
func (p *Plan) Warnings() (warnings []string) {
	type record struct {
		label, score string
		traced       bool
	}
	var labels []string
	warnings = slices.Clone(p.skipped)
	recorded := map[record]bool{}
	for e, estimator := range p.study.Estimators() {
		labels = append(labels, estimator.Label)
		for cell := range p.study.Cells() {
			if p.study.Runs(cell, e) == 0 {
				continue
			}
			c := p.caseOf(cell, e)
			for _, name := range score.Columns(&c, true) {
				recorded[record{estimator.Label, name, false}] = true
			}
			if c.Online || c.Method.Iterates {
				for _, name := range score.Columns(&c, false) {
					recorded[record{estimator.Label, name, true}] = true
				}
			}
		}
	}
	missing := func(name string) bool {
		return !slices.ContainsFunc(labels, func(label string) bool { return recorded[record{label, name, false}] })
	}
	for _, name := range p.study.Scores() {
		if missing(name) {
			warnings = append(warnings, fmt.Sprintf("the score %s applies to none of the estimators in this study, so its column will be empty", name))
		}
	}
	for _, figure := range p.study.Figures() {
		warnings = append(warnings, figures.Figure(figure).Undrawable(labels, func(label, name string, traced bool) bool {
			return recorded[record{label, name, traced}]
		})...)
	}
	for _, table := range p.study.Tables() {
		if missing(table.Score) {
			warnings = append(warnings, fmt.Sprintf("table %q will be empty: no estimator records %s in this study", table.Name, table.Score))
		}
	}
	return warnings
}
