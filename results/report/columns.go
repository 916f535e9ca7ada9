package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/table"
)

var (
	keyColumns   = table.Columns[results.Key]()
	scoreColumns = table.Columns[results.Scores]()
)

const (
	estimatorColumn = "estimator"
	datasetColumn   = "dataset"
	timingScore     = "fit_seconds"
)

// column returns the named one of columns, or nil.
func column[T any](columns []table.Column[T], name string) *table.Column[T] {
	for i := range columns {
		if columns[i].Name == name {
			return &columns[i]
		}
	}
	return nil
}

func columnNames[T any](columns []table.Column[T]) []string {
	return mapped(columns, func(c table.Column[T]) string { return c.Name })
}

// isText tells a key column of text from one of numbers.
func isText(name string) bool { return column(keyColumns, name).IsText() }

// number returns the group's value in a key column of numbers. Null is 0.
func (g *group) number(name string) float64 {
	value, _ := column(keyColumns, name).Number(&g.key)
	return value
}

// text spells the group's value in a key column. Null is empty.
func (g *group) text(name string) string {
	if isText(name) {
		return column(keyColumns, name).Text(&g.key)
	}
	if value, present := column(keyColumns, name).Number(&g.key); present {
		return strconv.FormatFloat(value, 'g', 12, 64)
	}
	return ""
}

func (g *group) texts(names ...string) []string { return mapped(names, g.text) }

// identity is equal for two groups just if they agree in the named columns.
func (g *group) identity(names ...string) string { return strings.Join(g.texts(names...), "\x00") }

// describe names the group's values in the named columns, as in "online, n = 200".
func (g *group) describe(names ...string) string {
	var parts []string
	for _, name := range names {
		switch text := g.text(name); {
		case text == "":
		case isText(name):
			parts = append(parts, text)
		case name == "rho":
			parts = append(parts, "ρ = "+text)
		default:
			parts = append(parts, name+" = "+text)
		}
	}
	return strings.Join(parts, ", ")
}

// labels word the columns that are not scores for an axis. "{time}" stands for the unit of time.
var labels = map[string]string{
	"n": "Nodes, n", "K": "Communities, K", "rho": "Edge density, ρ",
	"T": "Time span, T ({time}s)", "dT": "Window length, dT ({time}s)",
	"dataset": "Data set", "model": "Model", "estimator": "Estimator", "method": "Method", "study": "Study",
	"time": "Time ({time}s)", "window": "Windows read", "share_read": "Share of the events read",
}

// scoreTraits returns the description of a score, which is empty for any other name.
func scoreTraits(name string) results.ScoreColumn {
	all := results.ScoreColumns()
	if at := slices.IndexFunc(all, func(c results.ScoreColumn) bool { return c.Name == name }); at >= 0 {
		return all[at]
	}
	return results.ScoreColumn{}
}

func (s *study) label(name string) string {
	return withUnit(cmp.Or(labels[name], scoreTraits(name).Label, name), s.TimeUnit)
}

func withUnit(text, timeUnit string) string {
	if timeUnit == "" {
		text = strings.TrimSuffix(text, " ({time}s)")
	}
	return strings.ReplaceAll(text, "{time}", cmp.Or(strings.TrimSuffix(timeUnit, "s"), "unit time"))
}

// distinct returns the first item of each identity, in order.
func distinct[T any](items []T, identity func(T) string) []T {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		id := identity(item)
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

func itself(s string) string { return s }

// sequence returns 0 to count − 1.
func sequence(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}

func mapped[T, U any](items []T, f func(T) U) []U {
	all := make([]U, len(items))
	for i, item := range items {
		all[i] = f(item)
	}
	return all
}

// thin returns at most limit items, evenly spread, with the first and the last.
func thin[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	kept := make([]T, limit)
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/(limit-1)]
	}
	return kept
}
