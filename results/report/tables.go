package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/table"
)

func (s *stat) meanText() string { return estimate(s.mean, s.mcse) }

func (s *stat) medianText() string {
	return fmt.Sprintf("%s (%s, %s)", estimate(s.median, nil), estimate(s.q1, nil), estimate(s.q3, nil))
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
		cells := append(g.texts(names...), strconv.FormatInt(g.runs, 10))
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

// differenceTable returns nil if no two estimators share a replicate.
func (s *study) differenceTable(found *runFindings) *textTable {
	scores, names := s.headline(), append(s.rowColumns(), "minus")
	made := &textTable{
		Name: differencesName, Title: "Paired differences", Labels: len(names), Header: slices.Concat(names, []string{"replicates"}, scores),
		Caption: "One estimator's score minus the other's on the same replicate, and so on the same events. " + meanCaption,
	}
	if found.moreDifferences {
		made.Caption += " Only the first cells are compared."
	}
	records := [][]string{slices.Concat(names, []string{"score", "count", "mean", "mcse"})}
	lastCell := ""
	for _, d := range found.differences {
		who := append(d.of.texts(s.rowColumns()...), d.minus.key.Estimator)
		paired := 0
		for _, moments := range d.scores {
			paired = max(paired, moments.Count)
		}
		if paired == 0 {
			continue
		}
		cells := append(slices.Clone(who), strconv.Itoa(paired))
		for i, moments := range d.scores {
			text := missing
			if moments.Count > 0 {
				text = estimate(moments.Mean, moments.StandardError())
				records = append(records, slices.Concat(who, []string{scores[i], strconv.Itoa(moments.Count), exact(&moments.Mean), exact(moments.StandardError())}))
			}
			if moments.Count > 0 && moments.Count < paired {
				text += fmt.Sprintf(" [%d replicates]", moments.Count)
			}
			cells = append(cells, text)
		}
		made.add(d.of.cell != lastCell, cells...)
		lastCell = d.of.cell
	}
	if len(made.Rows) == 0 {
		return nil
	}
	made.csv = csvOf(records)
	return made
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
		made.add(false, append(f.group.texts(s.rowColumns()...), f.message, strings.Join(replicates, ", "), humanize.Comma(f.count))...)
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
	for i, g := range groups {
		if most = max(most, g.runs); i == 0 || g.runs < fewest {
			fewest = g.runs
		}
	}
	if fewest < most {
		return humanize.Comma(fewest) + " to " + plural(most, "replicate")
	}
	return plural(most, "replicate")
}
