package report

import (
	"slices"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/sample"
)

const (
	maxRows     = 400 // of a table on a page
	maxFailures = 50  // kinds of failure on a page
	// fewEstimators is the most for which every two are compared. With more,
	// each is compared with the first that fits its model.
	fewEstimators = 4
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

// difference is a group's scores minus another's, over the replicates that
// both finished.
type difference struct {
	of, minus *group
	scores    []sample.Moments // by headline score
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

// readRuns fills the collectors that figures have set, in one pass.
func (s *study) readRuns() (*runFindings, error) {
	found := &runFindings{stops: map[[2]string]int64{}}
	pairs := pairing{findings: found, scores: s.headline(), estimators: len(levels(s.groups, estimatorColumn))}
	var current *group
	var last plainKey
	for row, err := range results.ReadRuns(s.dir) {
		if err != nil {
			return nil, err
		}
		if key := plain(row.Key); current == nil || key != last {
			if last, current = key, s.byKey[key]; current == nil {
				break // beyond maxGroups
			}
			pairs.start(current)
		}
		if row.Status != results.StatusOK {
			current.failures = append(current.failures, row.Replicate)
			found.addFailure(current, row)
			continue
		}
		if row.Stop != "" {
			found.stops[[2]string{row.Estimator, row.Stop}]++
		}
		current.collect(row)
		pairs.add(row)
	}
	return found, nil
}

func (g *group) collect(row *results.Row) {
	for _, s := range g.stats {
		if s.whiskers == nil && s.sample == nil {
			continue
		}
		value, present := column(scoreColumns, s.score).Number(&row.Scores)
		if present && s.whiskers != nil {
			s.whiskers.add(value)
		}
		if present && s.sample != nil && len(s.sample.values) < maxRuns {
			s.sample.add(row.Replicate, value)
		}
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

// pairing subtracts the scores of some of a cell's estimators, its bases, from
// those of later ones. It keeps the runs of one cell's bases only.
type pairing struct {
	findings   *runFindings
	scores     []string
	estimators int

	earlier []*base
	filling *base         // the current group, if it is a base
	against []*base       // what the current group is compared with
	open    []*difference // one for each of against
}

type base struct {
	group  *group
	scores []runSample
}

func (p *pairing) start(g *group) {
	if p.filling != nil {
		p.earlier = append(p.earlier, p.filling)
	}
	if len(p.earlier) > 0 && p.earlier[0].group.cell != g.cell {
		p.earlier = nil
	}
	p.filling, p.open, p.against = nil, nil, p.earlier
	isBase := len(p.earlier) < p.estimators-1
	if p.estimators > fewEstimators && len(p.earlier) > 0 {
		at := slices.IndexFunc(p.earlier, func(b *base) bool { return b.group.key.Model == g.key.Model })
		isBase, p.against = at < 0, p.earlier[max(0, at):][:1]
	}
	if len(p.findings.differences)+len(p.against) > maxRows {
		p.findings.moreDifferences = true
	}
	if p.findings.moreDifferences {
		return
	}
	for _, other := range p.against {
		p.open = append(p.open, &difference{of: g, minus: other.group, scores: make([]sample.Moments, len(p.scores))})
	}
	p.findings.differences = append(p.findings.differences, p.open...)
	if isBase {
		p.filling = &base{group: g, scores: make([]runSample, len(p.scores))}
	}
}

func (p *pairing) add(row *results.Row) {
	for i, score := range p.scores {
		value, present := column(scoreColumns, score).Number(&row.Scores)
		if !present {
			continue
		}
		if p.filling != nil {
			p.filling.scores[i].add(row.Replicate, value)
		}
		for j, open := range p.open {
			other := &p.against[j].scores[i]
			if at, paired := slices.BinarySearch(other.replicates, row.Replicate); paired {
				open.scores[i].Add(value - other.values[at])
			}
		}
	}
}
