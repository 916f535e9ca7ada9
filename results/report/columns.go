package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/table"
)

var scoreColumns = table.Columns[results.Scores]()

const (
	estimatorColumn = "estimator"
	datasetColumn   = "dataset"
	timingScore     = "fit_seconds"
)

// scoreColumn returns the named score's column, or nil.
func scoreColumn(name string) *table.Column[results.Scores] {
	if at := slices.IndexFunc(scoreColumns, func(c table.Column[results.Scores]) bool { return c.Name == name }); at >= 0 {
		return &scoreColumns[at]
	}
	return nil
}

func scoreNames() []string {
	return mapped(scoreColumns, func(c table.Column[results.Scores]) string { return c.Name })
}

// scoreTraits returns the description of a score, which is empty for any other name.
func scoreTraits(name string) results.ScoreColumn {
	all := results.ScoreColumns()
	if at := slices.IndexFunc(all, func(c results.ScoreColumn) bool { return c.Name == name }); at >= 0 {
		return all[at]
	}
	return results.ScoreColumn{}
}

// setting returns the name of the setting that a column sweeps, or "" for a column that every study has.
func setting(column string) string {
	for _, prefix := range []string{results.TruthPrefix, results.EstimatorPrefix} {
		if name, swept := strings.CutPrefix(column, prefix); swept {
			return name
		}
	}
	return ""
}

// value returns the group's value in a key column, or nil.
func (g *group) value(name string) any {
	if name == figures.Replicate {
		return g.replicate
	}
	return g.key.Value(name)
}

// isText reports whether a key column holds anything but numbers.
func isText(groups []*group, name string) bool {
	return slices.ContainsFunc(groups, func(g *group) bool {
		switch g.value(name).(type) {
		case string, bool:
			return true
		}
		return false
	})
}

// number returns the group's value in a key column of numbers. Null is 0.
func (g *group) number(name string) float64 {
	if whole, is := g.value(name).(int64); is {
		return float64(whole)
	}
	number, _ := g.value(name).(float64)
	return number
}

// spell writes a value of a key column, a fraction to the given significant digits. Null is empty.
func spell(value any, digits int) string {
	switch value := value.(type) {
	case nil:
		return ""
	case float64:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
		return strconv.FormatFloat(rounded, 'g', keyDigits, 64)
	}
	return fmt.Sprint(value)
}

// keyDigits are enough to tell any two cells apart, and leave out the rounding error of a range's steps.
const keyDigits = 12

// texts spells the group's values in full.
func (g *group) texts(names ...string) []string {
	return mapped(names, func(name string) string { return spell(g.value(name), keyDigits) })
}

// text spells the group's value for a reader: a computed one, such as 0.0316227766017, is cut short.
func (g *group) text(name string) string {
	const typed = 7 // a value with no more digits than this is taken to be as the user wrote it
	value := g.value(name)
	if full := spell(value, keyDigits); full == spell(value, typed) {
		return full
	}
	return spell(value, g.study.digits(name))
}

// digits returns the fewest significant digits, from 3, that tell a column's values apart.
func (s *study) digits(name string) int {
	if s.knownDigits[name] == 0 {
		all, digits := levels(s.groups, name), 3
		for len(distinct(all, func(g *group) string { return spell(g.value(name), digits) })) < len(all) {
			digits++
		}
		s.knownDigits[name] = digits
	}
	return s.knownDigits[name]
}

// identity is equal for two groups just if they agree in the named columns.
func (g *group) identity(names ...string) string { return strings.Join(g.texts(names...), "\x00") }

// describe names the group's values in the named columns, as in "online, n = 200".
func (g *group) describe(names ...string) string {
	var parts []string
	for _, name := range names {
		_, isWord := g.value(name).(string)
		switch text := g.text(name); {
		case text == "":
		case isWord && setting(name) == "":
			parts = append(parts, text)
		default:
			parts = append(parts, g.study.symbol(name)+" = "+text)
		}
	}
	return strings.Join(parts, ", ")
}

// series names the group's estimator with its swept settings, as in "online, alpha = 0.3".
func (g *group) series() string { return g.describe(g.study.estimatorColumns...) }

// symbol returns a column's short name. A swept setting keeps its prefix only if another column shares the rest.
func (s *study) symbol(name string) string {
	short := setting(name)
	switch {
	case name == "rho":
		return "ρ"
	case short == "" || slices.ContainsFunc(s.columns, func(other string) bool { return other != name && cmp.Or(setting(other), other) == short }):
		return name
	}
	return short
}

// labels word the columns that are not scores for an axis. "{time}" stands for the unit of time.
var labels = map[string]string{
	"n": "Nodes, n", "K": "Communities, K", "rho": "Edge density, ρ",
	"T": "Time span, T ({time}s)", "dT": "Window length, dT ({time}s)",
	"dataset": "Data set", "model": "Model", "estimator": "Estimator", "method": "Method", "study": "Study",
	"time": "Time ({time}s)", "window": "Windows read", "share_read": "Share of the events read",
	"truth_within": "Rate within a community", "truth_between": "Rate between communities", "truth_scale": "Scale of the rates",
}

func (s *study) label(name string) string {
	text := cmp.Or(labels[name], scoreTraits(name).Label, s.symbol(name))
	if s.TimeUnit == "" {
		text = strings.TrimSuffix(text, " ({time}s)")
	}
	return strings.ReplaceAll(text, "{time}", cmp.Or(strings.TrimSuffix(s.TimeUnit, "s"), "unit time"))
}

// distinguishing returns the further columns that it takes, beside the given ones, to tell all groups apart.
// It passes over a column that the others settle, as a data set settles n and an estimator its method.
// Columns with few values are tried first, since one that is computed from several others has many.
func (s *study) distinguishing(groups []*group, given ...string) []string {
	values := map[string]int{}
	for _, name := range s.columns {
		if name != datasetColumn && name != estimatorColumn {
			values[name] = len(distinct(groups, func(g *group) string { return g.identity(name) }))
		}
	}
	used := slices.Clone(given)
	count := len(levels(groups, used...))
	for _, name := range slices.SortedStableFunc(slices.Values(s.columns), func(a, b string) int { return values[a] - values[b] }) {
		if count == len(groups) || values[name] == 1 {
			continue
		}
		if more := len(levels(groups, append(used, name)...)); more > count {
			used, count = append(used, name), more
		}
	}
	return slices.DeleteFunc(slices.Clone(s.columns), func(name string) bool { return !slices.Contains(used[len(given):], name) })
}

// levels returns one group for each value of the named columns. The values of
// a single column of numbers rise; any others keep the study's order.
func levels(groups []*group, names ...string) []*group {
	found := distinct(groups, func(g *group) string { return g.identity(names...) })
	if len(names) == 1 && !isText(found, names[0]) {
		slices.SortStableFunc(found, func(a, b *group) int { return cmp.Compare(a.number(names[0]), b.number(names[0])) })
	}
	return found
}
