package results

import (
	"strconv"

	"github.com/netpp/netpp/results/internal/table"
)

var (
	keyColumns   = table.Columns[Key]()
	scoreColumns = table.Columns[Scores]()
)

// KeyColumns names the columns that every table starts with.
func KeyColumns() (names []string) {
	for _, column := range keyColumns {
		names = append(names, column.Name)
	}
	return names
}

// ScoreColumn describes a field of [Scores], from its tags.
type ScoreColumn struct {
	Name string
	// Label names it on an axis, where "{time}" stands for the unit of time.
	Label string
	// Share marks a score that is drawn from 0 to 1, and Costly one that takes
	// a pass over the events, so that a study may leave it out.
	Share, Costly bool
	// Rank, unless 0, is its place among the scores that a reader wants first.
	Rank int
}

// ScoreColumns lists the scores in the order of the tables.
func ScoreColumns() (columns []ScoreColumn) {
	for _, c := range scoreColumns {
		rank, _ := strconv.Atoi(c.Tag.Get("rank"))
		columns = append(columns, ScoreColumn{c.Name, c.Tag.Get("label"), c.Tag.Get("share") != "", c.Tag.Get("costly") != "", rank})
	}
	return columns
}
