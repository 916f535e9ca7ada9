package report

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/results"
)

// maxGroups bounds a report's memory. Later groups are only counted.
const maxGroups = 20_000

// study is a results folder, as far as its summary table tells, or one figure's view of it.
type study struct {
	dir string
	*results.Manifest
	groups []*group
	byKey  map[groupKey]*group
	// allGroups and failed count the whole folder, beyond maxGroups too.
	allGroups, failed int64
	// scores are those that some group has.
	scores []string
	// columns are all of the key's. Of them, estimatorColumns are the label and the estimators'
	// swept settings, and cellColumns tell apart the groups that agree in those.
	columns, estimatorColumns, cellColumns []string
	knownDigits                            map[string]int
	// skipped lists the replicates that failed or are not kept, in rising order, once the runs are read.
	skipped map[groupKey][]int64

	// These are set in a view alone. See [study.regrouped].
	keep        map[string]float64
	byReplicate bool
	held        map[*group][]runSample // by the figure's score
}

// group is the replicates of one cell and estimator. In a view it may pool several, or be one replicate.
type group struct {
	study     *study
	key       results.Key
	replicate int64
	cell      string
	members   int // pooled into it
	// runs counts those that have a score, and dropped those that a view does not keep.
	runs, failed, dropped int64
	stats                 []*stat
}

// stat summarises one score of a group. A kind of figure that needs more than the
// summary table holds sets whiskers or sample, which the pass over the runs fills.
type stat struct {
	score                           string
	count                           int64
	mean, deviation, median, q1, q3 float64
	mcse                            *float64
	whiskers                        *whiskers
	sample                          *runSample
}

// groupKey is a Key that compares by value, with the replicate where each has its own group.
type groupKey struct {
	results.Key
	rho       float64
	replicate int64
}

func (s *study) keyOf(key results.Key, replicate int64) groupKey {
	rho := -1.0
	if key.Rho != nil {
		rho, key.Rho = *key.Rho, nil
	}
	if !s.byReplicate {
		replicate = 0
	}
	return groupKey{key, rho, replicate}
}

func openStudy(dir string) (*study, error) {
	manifest, err := results.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	s := &study{dir: dir, Manifest: manifest, byKey: map[groupKey]*group{}}
	if err := s.readSummary(); err != nil {
		return nil, err
	}
	s.scores = slices.DeleteFunc(scoreNames(), func(score string) bool {
		return !slices.ContainsFunc(s.groups, func(g *group) bool { return g.stat(score) != nil })
	})
	s.columns = append([]string{datasetColumn, estimatorColumn}, results.KeyColumns()...)
	for _, g := range s.groups {
		s.columns = append(s.columns, mapped(g.key.Axes.List(), func(axis results.Axis) string { return axis.Name })...)
	}
	s.columns = distinct(s.columns, itself)
	s.findCells()
	return s, nil
}

func (s *study) findCells() {
	s.knownDigits = map[string]int{}
	s.estimatorColumns = slices.DeleteFunc(slices.Clone(s.columns), func(name string) bool {
		return name != estimatorColumn && !strings.HasPrefix(name, results.EstimatorPrefix)
	})
	s.cellColumns = s.distinguishing(s.groups, s.estimatorColumns...)
	for _, g := range s.groups {
		g.cell = g.identity(s.cellColumns...)
	}
}

func (s *study) badManifest(format string, values ...any) error {
	return &events.InputError{File: filepath.Join(s.dir, "manifest.json"), Cause: fmt.Sprintf(format, values...)}
}

func (s *study) readSummary() error {
	var last groupKey
	var current *group
	for row, err := range results.ReadSummary(s.dir) {
		if err != nil {
			return err
		}
		if key := s.keyOf(row.Key, 0); s.allGroups == 0 || key != last {
			last, current = key, nil
			s.allGroups++
			s.failed += row.Failed
			if len(s.groups) < maxGroups {
				current = &group{study: s, key: row.Key, members: 1, failed: row.Failed}
				s.groups, s.byKey[key] = append(s.groups, current), current
			}
		}
		if current == nil || row.Mean == nil || row.Median == nil || row.Q1 == nil || row.Q3 == nil {
			continue
		}
		found := &stat{score: row.Score, count: row.Count, mean: *row.Mean, median: *row.Median, q1: *row.Q1, q3: *row.Q3, mcse: row.MCSE}
		if row.MCSE != nil {
			found.deviation = *row.MCSE * math.Sqrt(float64(row.Count))
		}
		current.runs, current.stats = max(current.runs, row.Count), append(current.stats, found)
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

// rowColumns name a group in a table.
func (s *study) rowColumns() []string { return slices.Concat(s.cellColumns, s.estimatorColumns) }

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
	if most > 10 && !isText(s.groups, x) {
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
