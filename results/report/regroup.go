package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/sample"
)

// clusteredMean is the mean of scores that may come several to a replicate. Those of one
// replicate can share their events, so its standard error is the cluster-robust one,
// √(R/(R − 1)·Σ_r (sum_r − count_r·mean)²) / count over R replicates (Liang and Zeger 1986).
type clusteredMean struct {
	sample.Moments
	clusters map[int64]sample.Moments // nil if each replicate has one score
}

func (g *group) newMean() clusteredMean {
	if g.members > 1 {
		return clusteredMean{clusters: map[int64]sample.Moments{}}
	}
	return clusteredMean{}
}

func (m *clusteredMean) add(replicate int64, value float64) {
	if m.Add(value); m.clusters != nil {
		cluster := m.clusters[replicate]
		cluster.Add(value)
		m.clusters[replicate] = cluster
	}
}

func (m clusteredMean) clone() clusteredMean { return clusteredMean{m.Moments, maps.Clone(m.clusters)} }

func (m *clusteredMean) stat() *stat {
	s := &stat{count: int64(m.Count), mean: m.Mean, deviation: m.Deviation(), mcse: m.StandardError()}
	if m.clusters == nil {
		return s
	}
	var norm float64
	for _, replicate := range slices.Sorted(maps.Keys(m.clusters)) {
		cluster := m.clusters[replicate]
		norm = math.Hypot(norm, float64(cluster.Count)*(cluster.Mean-m.Mean))
	}
	if s.mcse = nil; len(m.clusters) > 1 {
		replicates := float64(len(m.clusters))
		s.mcse = new(norm * math.Sqrt(replicates/(replicates-1)) / float64(m.Count))
	}
	return s
}

// regrouped returns the study as a figure sees it that pools columns, keeps only some
// runs, or gives each replicate a panel. Its groups are summarised afresh from the runs.
func (s *study) regrouped(f figures.Figure) (*study, error) {
	if len(f.Pool) == 0 && len(f.Keep) == 0 && f.Facet != figures.Replicate {
		return s, nil
	}
	view := &study{dir: s.dir, Manifest: s.Manifest, byKey: map[groupKey]*group{}, keep: f.Keep, byReplicate: f.Facet == figures.Replicate}
	// A column that the pooled ones settle, as n settles rho: 20 / n, is pooled with them.
	shown := slices.DeleteFunc(append(f.Columns(), estimatorColumn), func(name string) bool { return slices.Contains(f.Pool, name) })
	shown = append(shown, s.distinguishing(s.groups, slices.Concat(shown, f.Pool)...)...)
	view.columns = slices.DeleteFunc(append(slices.Clone(s.columns), figures.Replicate), func(name string) bool { return !slices.Contains(shown, name) })
	replicates, byIdentity := 1, map[string]*group{}
	if view.byReplicate {
		replicates = min(max(1, s.Replicates), maxPanels)
	}
	for _, member := range s.groups {
		if !f.Covers(member.key.Dataset) {
			continue
		}
		for replicate := range int64(replicates) {
			g := &group{study: view, key: member.key, replicate: replicate}
			if id := g.identity(view.columns...); byIdentity[id] == nil {
				byIdentity[id], view.groups = g, append(view.groups, g)
			} else {
				g = byIdentity[id]
			}
			g.members++
			view.byKey[view.keyOf(member.key, replicate)] = g
		}
	}
	view.findCells()
	return view, view.summarise(f.Scores())
}

// keeps reports whether a run's final scores reach the least that the figure asks for.
func (s *study) keeps(row *results.Row) bool {
	for score, least := range s.keep {
		if value, present := scoreColumn(score).Number(&row.Scores); !present || denoise(least-value, math.Abs(least)) > 0 {
			return false
		}
	}
	return true
}

// summarise fills the groups from the runs, which stay in memory until the figure is drawn.
func (s *study) summarise(scores []string) error {
	s.held = map[*group][]runSample{}
	err := s.eachRun(func(g *group, row *results.Row) {
		switch {
		case row.Status != results.StatusOK:
			g.failed++
		case !s.keeps(row):
			g.dropped++
		default:
			if g.runs++; s.held[g] == nil {
				s.held[g] = make([]runSample, len(scores))
			}
			for i, score := range scores {
				if value, present := scoreColumn(score).Number(&row.Scores); present {
					s.held[g][i].add(row.Replicate, value)
				}
			}
		}
	})
	for g, samples := range s.held {
		for i, runs := range samples {
			if len(runs.values) > 0 {
				g.stats = append(g.stats, g.summary(scores[i], runs))
			}
		}
	}
	return err
}

func (g *group) summary(score string, runs runSample) *stat {
	mean := g.newMean()
	for i, value := range runs.values {
		mean.add(runs.replicates[i], value)
	}
	s, sorted := mean.stat(), slices.Sorted(slices.Values(runs.values))
	s.score, s.q1, s.median, s.q3 = score, sample.Quantile(sorted, 0.25), sample.Quantile(sorted, 0.5), sample.Quantile(sorted, 0.75)
	return s
}

// selection says which runs a regrouped figure lacks.
func (f *figure) selection() []string {
	if len(f.Keep) == 0 {
		return nil
	}
	var kept, dropped int64
	for _, g := range f.study.groups {
		if f.Shows(g.key.Estimator) {
			kept, dropped = kept+g.runs, dropped+g.dropped
		}
	}
	rules := mapped(slices.Sorted(maps.Keys(f.Keep)), func(score string) string { return fmt.Sprintf("%s ≥ %g", score, f.Keep[score]) })
	return []string{fmt.Sprintf("Only the runs that ended with %s: %s of %s.", strings.Join(rules, " and "), comma(kept), plural(kept+dropped, "run"))}
}
