package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/results"
)

// maxGroups bounds a report's memory. Later groups are only counted.
const maxGroups = 20_000

// study is a results folder, as far as its summary table tells.
type study struct {
	dir string
	*results.Manifest
	groups []*group
	byKey  map[plainKey]*group
	// allGroups and failed count the whole folder, beyond maxGroups too.
	allGroups, failed int64
	// scores are those that some group has.
	scores []string
	// cellColumns tell apart the groups of one estimator.
	cellColumns []string
}

// group is the replicates of one cell and estimator.
type group struct {
	key          results.Key
	cell         string
	runs, failed int64 // runs counts those that have a score
	stats        []*stat
	// failures are the failed replicates, in rising order, once the runs are read.
	failures []int64
}

// stat summarises one score of a group. A kind of figure that needs more than the
// summary table holds sets whiskers or sample, which the pass over the runs fills.
type stat struct {
	score                string
	count                int64
	mean, median, q1, q3 float64
	mcse                 *float64
	whiskers             *whiskers
	sample               *runSample
}

// plainKey is a Key that compares by value.
type plainKey struct {
	results.Key
	rho float64
}

func plain(key results.Key) plainKey {
	rho := -1.0
	if key.Rho != nil {
		rho, key.Rho = *key.Rho, nil
	}
	return plainKey{key, rho}
}

func openStudy(dir string) (*study, error) {
	manifest, err := results.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	s := &study{dir: dir, Manifest: manifest, byKey: map[plainKey]*group{}}
	if err := s.readSummary(); err != nil {
		return nil, err
	}
	s.scores = slices.DeleteFunc(columnNames(scoreColumns), func(score string) bool {
		return !slices.ContainsFunc(s.groups, func(g *group) bool { return g.stat(score) != nil })
	})
	s.cellColumns = distinguishing(s.groups, estimatorColumn)
	for _, g := range s.groups {
		g.cell = g.identity(s.cellColumns...)
	}
	return s, nil
}

func (s *study) badManifest(format string, values ...any) error {
	return &events.InputError{File: filepath.Join(s.dir, "manifest.json"), Cause: fmt.Sprintf(format, values...)}
}

func (s *study) readSummary() error {
	var last plainKey
	var current *group
	for row, err := range results.ReadSummary(s.dir) {
		if err != nil {
			return err
		}
		if key := plain(row.Key); s.allGroups == 0 || key != last {
			last, current = key, nil
			s.allGroups++
			s.failed += row.Failed
			if len(s.groups) < maxGroups {
				current = &group{key: row.Key, failed: row.Failed}
				s.groups, s.byKey[key] = append(s.groups, current), current
			}
		}
		if current == nil || row.Mean == nil || row.Median == nil || row.Q1 == nil || row.Q3 == nil {
			continue
		}
		current.runs = max(current.runs, row.Count)
		current.stats = append(current.stats, &stat{
			score: row.Score, count: row.Count,
			mean: *row.Mean, median: *row.Median, q1: *row.Q1, q3: *row.Q3, mcse: row.MCSE,
		})
	}
	return nil
}

// stat returns nil if no run of the group has the score.
func (g *group) stat(score string) *stat {
	for _, found := range g.stats {
		if found.score == score {
			return found
		}
	}
	return nil
}

// distinguishing returns the further columns that it takes, beside the given ones,
// to tell all groups apart. It passes over a column that the others settle, as
// a data set settles n and an estimator its method.
func distinguishing(groups []*group, given ...string) []string {
	used := slices.Clone(given)
	count := len(levels(groups, used...))
	for _, name := range append([]string{datasetColumn, estimatorColumn}, columnNames(keyColumns)...) {
		if count == len(groups) {
			break
		}
		if more := len(levels(groups, append(used, name)...)); more > count {
			used, count = append(used, name), more
		}
	}
	return used[len(given):]
}

// levels returns one group for each value of the named columns. The values of
// a single column of numbers rise; any others keep the study's order.
func levels(groups []*group, names ...string) []*group {
	found := distinct(groups, func(g *group) string { return g.identity(names...) })
	if len(names) == 1 && !isText(names[0]) {
		slices.SortFunc(found, func(a, b *group) int { return cmp.Compare(a.number(names[0]), b.number(names[0])) })
	}
	return found
}

// rowColumns name a group in a table.
func (s *study) rowColumns() []string { return append(slices.Clone(s.cellColumns), estimatorColumn) }

// headline returns the few scores that the study is about, then the fit time.
func (s *study) headline() []string {
	var declared []string
	for _, figure := range s.Figures {
		declared = append(declared, figures.Figure(figure).Scores()...)
	}
	for _, declaredTable := range s.Tables {
		declared = append(declared, declaredTable.Score)
	}
	present := func(names []string) []string {
		return slices.DeleteFunc(distinct(names, itself), func(name string) bool {
			return name == timingScore || !slices.Contains(s.scores, name)
		})
	}
	count := min(4, max(2, len(present(declared))))
	ranked := slices.Clone(s.scores)
	rank := func(score string) int { return cmp.Or(scoreTraits(score).Rank, len(scoreColumns)) }
	slices.SortStableFunc(ranked, func(a, b string) int { return rank(a) - rank(b) })
	chosen := present(append(declared, ranked...))
	chosen = chosen[:min(count, len(chosen))]
	if slices.Contains(s.scores, timingScore) {
		chosen = append(chosen, timingScore)
	}
	return chosen
}

// figures returns the declared figures, or else a choice that suits the study.
// A chosen figure is left out if there turns out to be nothing to draw.
func (s *study) figures() []results.Figure {
	if len(s.Figures) > 0 {
		return s.Figures
	}
	x, kind, most := estimatorColumn, "box", 1
	for _, name := range s.cellColumns {
		if count := len(levels(s.groups, name)); count > most && name != datasetColumn { // data sets get panels
			x, most = name, count
		}
	}
	if most > 10 && !isText(x) {
		kind = "line"
	}
	return defaultFigures(s.headline(), kind, x)
}

// defaultFigures shows each score at the end, against x, and over time.
func defaultFigures(scores []string, kind, x string) (chosen []results.Figure) {
	for _, score := range scores {
		final := results.Figure{Name: strings.ReplaceAll(score, "_", "-"), Kind: kind, X: x, Y: []string{score}, LogY: score == timingScore}
		if score == "correct_K" { // a box of zeros and ones says little
			final.Kind = "line"
		}
		chosen = append(chosen, final)
		if score != timingScore {
			chosen = append(chosen, results.Figure{Name: final.Name + "-over-time", Kind: "line", X: "time", Y: final.Y})
		}
	}
	return chosen
}
