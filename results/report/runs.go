package report

import (
	"slices"

	"github.com/netpp/netpp/results"
)

const (
	maxRows     = 400 // of a table on a page
	maxFailures = 50  // kinds of failure on a page
)

// runSample holds one score of some runs, by rising replicate.
type runSample struct {
	replicates []int64
	values     []float64
}

func (r *runSample) add(replicate int64, value float64) {
	r.replicates, r.values = append(r.replicates, replicate), append(r.values, value)
}

// failure is the runs of one group that failed with one message.
type failure struct {
	group      *group
	message    string
	count      int64
	replicates []int64 // the first few
}

// runFindings is what the runs tell beyond their summary.
type runFindings struct {
	failures    []*failure
	differences []*difference
	// stops counts the runs of each estimator by why they stopped.
	stops map[[2]string]int64
	// moreDifferences is set if there were more than maxRows.
	moreDifferences bool
}

// eachRun visits the runs of the study's groups in order, and lists those that no figure may draw.
func (s *study) eachRun(visit func(*group, *results.Row)) error {
	s.skipped = map[groupKey][]int64{}
	var current *group
	var last groupKey
	for row, err := range results.ReadRuns(s.dir) {
		if err != nil {
			return err
		}
		if key := s.keyOf(row.Key, row.Replicate); current == nil || key != last {
			last, current = key, s.byKey[key]
		}
		if current == nil {
			if s.allGroups > maxGroups {
				break
			}
			continue // not in this view
		}
		if row.Status != results.StatusOK || !s.keeps(row) {
			s.skipped[last] = append(s.skipped[last], row.Replicate)
		}
		visit(current, row)
	}
	return nil
}

// readRuns fills the collectors that figures have set, in one pass.
func (s *study) readRuns() (*runFindings, error) {
	found := &runFindings{stops: map[[2]string]int64{}}
	pairs := pairing{findings: found, scores: s.headline(), estimators: len(levels(s.groups, s.estimatorColumns...))}
	var current *group
	return found, s.eachRun(func(g *group, row *results.Row) {
		if g != current {
			current = g
			pairs.start(g)
		}
		if row.Status != results.StatusOK {
			found.addFailure(g, row)
			return
		}
		if row.Stop != "" {
			found.stops[[2]string{row.Estimator, row.Stop}]++
		}
		for _, s := range g.stats {
			if s.whiskers != nil || s.sample != nil {
				if value, present := scoreColumn(s.score).Number(&row.Scores); present {
					s.collect(row.Replicate, value)
				}
			}
		}
		pairs.add(row)
	})
}

func (s *stat) collect(replicate int64, value float64) {
	if s.whiskers != nil {
		s.whiskers.add(value)
	}
	if s.sample != nil && len(s.sample.values) < maxRuns {
		s.sample.add(replicate, value)
	}
}

func (f *runFindings) addFailure(g *group, row *results.Row) {
	at := slices.IndexFunc(f.failures, func(known *failure) bool { return known.group == g && known.message == row.Error })
	if at < 0 {
		if at = len(f.failures); at == maxFailures {
			return
		}
		f.failures = append(f.failures, &failure{group: g, message: row.Error})
	}
	if f.failures[at].count++; f.failures[at].count <= 5 {
		f.failures[at].replicates = append(f.failures[at].replicates, row.Replicate)
	}
}
