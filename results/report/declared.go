package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/results"
)

// declaredTable has a row for each estimator and a column for each cell, with
// a second one where a value was published for the cell's data set.
func (s *study) declaredTable(declared results.Table) (*textTable, error) {
	if declared.Statistic = cmp.Or(declared.Statistic, "mean"); declared.Statistic != "mean" && declared.Statistic != "median" {
		return nil, s.badManifest("table %q: statistic must be mean or median, got %q", declared.Name, declared.Statistic)
	}
	if scoreColumn(declared.Score) == nil {
		return nil, s.badManifest("table %q: score must be a score, got %q", declared.Name, declared.Score)
	}
	t := scoreTable{Table: declared, study: s, groups: map[[2]string]*group{}}
	for _, g := range s.groups {
		t.groups[[2]string{g.cell, g.series()}] = g
	}
	return t.table(), nil
}

type scoreTable struct {
	results.Table
	study  *study
	groups map[[2]string]*group // by cell and estimator
}

func (t *scoreTable) table() *textTable {
	all := levels(t.study.groups, t.study.cellColumns...)
	cells := thin(all, maxCategories)
	made := &textTable{
		Name: t.Name, Title: cmp.Or(t.Title, t.study.label(t.Score)),
		Labels: 1, Header: []string{estimatorColumn}, Spans: []span{{Columns: 1}},
		Caption: strings.TrimSpace(t.Caption + " " + t.explanation()),
	}
	if len(cells) < len(all) {
		made.Caption += fmt.Sprintf(" Only %d of the %d cells are shown.", len(cells), len(all))
	}
	for _, cell := range cells {
		heading := span{Text: cmp.Or(cell.describe(t.study.cellColumns...), cell.key.Dataset, t.Score), Columns: 1}
		switch {
		case t.cited(cell):
			made.Header, heading.Columns = append(made.Header, "measured", "published"), 2
		case slices.ContainsFunc(cells, t.cited):
			made.Header = append(made.Header, "measured")
		default:
			made.Header = append(made.Header, heading.Text)
		}
		made.Spans = append(made.Spans, heading)
	}
	if !slices.ContainsFunc(cells, t.cited) {
		made.Spans = nil
	}
	names := distinct(append([]string{datasetColumn}, t.study.cellColumns...), itself)
	records := [][]string{slices.Concat(names, []string{estimatorColumn, "score", "count", t.Statistic, "mcse", "published"})}
	for _, estimator := range t.estimators() {
		row, shown := []string{estimator}, false
		for _, cell := range cells {
			texts, fields := t.entry(cell, estimator)
			row = append(row, texts...)
			if fields != nil {
				records, shown = append(records, slices.Concat(cell.texts(names...), []string{estimator, t.Score}, fields)), true
			}
		}
		if shown {
			made.add(false, row...)
		}
	}
	made.csv = csvOf(records)
	return made
}

// estimators lists those that were run, then those known only from print.
func (t *scoreTable) estimators() []string {
	names := mapped(t.study.groups, (*group).series)
	return distinct(append(names, slices.Sorted(maps.Keys(t.Published))...), itself)
}

// cited reports whether any value was published for the cell's data set.
func (t *scoreTable) cited(cell *group) bool {
	for _, values := range t.Published {
		if _, found := values[cell.key.Dataset]; found {
			return true
		}
	}
	return false
}

// entry returns what the table shows of one estimator in one cell, and the
// same as CSV fields, which are nil if there is nothing to show.
func (t *scoreTable) entry(cell *group, estimator string) (texts, fields []string) {
	texts, fields = []string{missing, missing}, []string{"0", "", "", ""}
	g := t.groups[[2]string{cell.cell, estimator}]
	switch {
	case g == nil:
	case g.stat(t.Score) != nil:
		found := g.stat(t.Score)
		value, standardError := found.mean, found.mcse
		if t.Statistic == "median" {
			value, standardError = found.median, nil
		}
		texts[0] = found.text(value, standardError)
		copy(fields, []string{strconv.FormatInt(found.count, 10), exact(&value), exact(standardError)})
		if g.failed > 0 {
			texts[0] += fmt.Sprintf(" [%d failed]", g.failed)
		}
	case g.failed > 0:
		texts[0] = "failed"
	}
	if value, found := t.Published[estimator][cell.key.Dataset]; found {
		texts[1], fields[3] = exact(&value), exact(&value)
	}
	if texts[0] == missing && texts[1] == missing {
		fields = nil
	}
	if !t.cited(cell) {
		texts = texts[:1]
	}
	return texts, fields
}

func (t *scoreTable) explanation() string {
	text := "Mean " + t.Score + " ± Monte Carlo standard error, over "
	if t.Statistic == "median" {
		text = "Median " + t.Score + " over "
	}
	text += replicatesOf(t.study.groups) + "."
	if len(t.Published) > 0 {
		text += " Published values are quoted from the literature, and were not measured here."
	}
	return text
}
