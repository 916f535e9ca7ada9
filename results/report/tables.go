package report

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/table"
)

// text writes a statistic of the score, or a difference from it, without the rounding error of its arithmetic.
func (s *stat) text(value float64, standardError *float64) string {
	size := math.Abs(s.mean)
	if !strings.Contains(scoreTraits(s.score).Label, "{time}") { // a rate may be as small as its unit makes it
		size = max(size, 1)
	}
	if standardError != nil {
		standardError = new(denoise(*standardError, size))
	}
	return estimate(denoise(value, size), standardError)
}

func (s *stat) meanText() string { return s.text(s.mean, s.mcse) }

func (s *stat) medianText() string {
	return fmt.Sprintf("%s (%s, %s)", s.text(s.median, nil), s.text(s.q1, nil), s.text(s.q3, nil))
}

// groupTable has a row for each of the first groups, and a column for each score.
func (s *study) groupTable(scores []string, rows int, text func(*stat) string) *textTable {
	names := s.rowColumns()
	made := &textTable{Labels: len(names), Header: append(slices.Clone(names), "runs")}
	if s.failed > 0 {
		made.Header = append(made.Header, "failed")
	}
	made.Header = append(made.Header, scores...)
	partial := false
	for i, g := range s.groups[:min(rows, len(s.groups))] {
		cells := append(mapped(names, g.text), strconv.FormatInt(g.runs, 10))
		if s.failed > 0 {
			cells = append(cells, strconv.FormatInt(g.failed, 10))
		}
		for _, score := range scores {
			switch found := g.stat(score); {
			case found == nil:
				cells = append(cells, missing)
			case found.count < g.runs:
				cells, partial = append(cells, fmt.Sprintf("%s [%d]", text(found), found.count)), true
			default:
				cells = append(cells, text(found))
			}
		}
		made.add(i > 0 && g.cell != s.groups[i-1].cell, cells...)
	}
	if partial {
		made.Caption += " Square brackets count the runs that have the score, where some lack it."
	}
	if shown := int64(len(made.Rows)); shown < s.allGroups {
		made.Caption += fmt.Sprintf(" These are the first %d of %s; netpp export prints them all.", shown, plural(s.allGroups, "row"))
	}
	return made
}

const (
	meanCaption = "Mean ± Monte Carlo standard error."
	// The stems of the files of the tables that every report has.
	summaryName, differencesName = "summary", "paired-differences"
)

func (s *study) summaryTable() *textTable {
	made := s.groupTable(s.headline(), maxRows, (*stat).meanText)
	made.Name, made.Title, made.Caption = summaryName, "Summary", meanCaption+made.Caption
	if s.allGroups <= maxGroups { // beyond, the text would run to gigabytes
		made.csv = func(w io.Writer) error { return results.Export(w, s.dir, table.Summary, "csv") }
	}
	return made
}

// detailTables are for the page alone.
func (s *study) detailTables(found *runFindings) []*textTable {
	means, medians := s.groupTable(s.scores, maxRows, (*stat).meanText), s.groupTable(s.headline(), maxRows, (*stat).medianText)
	means.Title, means.Caption = "Every score", meanCaption+means.Caption
	medians.Title, medians.Caption = "Medians", "Median (lower quartile, upper quartile)."+medians.Caption
	stops := &textTable{Title: "Why the runs stopped", Header: []string{estimatorColumn, "stop", "runs"}, Labels: 2}
	for _, key := range slices.SortedFunc(maps.Keys(found.stops), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) }) {
		stops.add(false, key[0], key[1], humanize.Comma(found.stops[key]))
	}
	return slices.DeleteFunc([]*textTable{means, medians, stops}, func(made *textTable) bool { return len(made.Rows) == 0 })
}

// failureTable returns nil if no run failed.
func (s *study) failureTable(found *runFindings) *textTable {
	if s.failed == 0 {
		return nil
	}
	header := append(s.rowColumns(), "error", "replicates", "runs")
	made := &textTable{Title: "Failures", Wraps: true, Header: header, Labels: len(header) - 1, Caption: "Failed runs count in no mean and no figure."}
	listed := int64(0)
	for _, f := range found.failures {
		replicates := mapped(f.replicates, func(replicate int64) string { return strconv.FormatInt(replicate, 10) })
		if f.count > int64(len(replicates)) {
			replicates = append(replicates, "…")
		}
		made.add(false, append(mapped(s.rowColumns(), f.group.text), f.message, strings.Join(replicates, ", "), humanize.Comma(f.count))...)
		listed += f.count
	}
	if listed < s.failed {
		made.Caption += " The runs table has the errors of " + plural(s.failed-listed, "more run") + "."
	}
	return made
}

// replicatesOf says how many runs the groups have, as in "48 to 50 replicates".
func replicatesOf(groups []*group) string {
	var fewest, most int64
	noun := "replicate"
	for i, g := range groups {
		if g.members > 1 {
			noun = "run"
		}
		if most = max(most, g.runs); i == 0 || g.runs < fewest {
			fewest = g.runs
		}
	}
	if fewest < most {
		return humanize.Comma(fewest) + " to " + plural(most, noun)
	}
	return plural(most, noun)
}
