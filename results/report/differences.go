package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/sample"
)

// fewEstimators is the most for which every two are compared. With more,
// each is compared with the first that fits its model.
const fewEstimators = 4

// difference is a group's scores minus another's, over the replicates that
// both finished.
type difference struct {
	of, minus *group
	scores    []sample.Moments // by headline score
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
		value, present := scoreColumn(score).Number(&row.Scores)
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
		who := append(d.of.texts(s.rowColumns()...), d.minus.series())
		paired := 0
		for _, moments := range d.scores {
			paired = max(paired, moments.Count)
		}
		if paired == 0 {
			continue
		}
		cells := append(mapped(s.rowColumns(), d.of.text), d.minus.series(), strconv.Itoa(paired))
		for i, moments := range d.scores {
			text := missing
			if moments.Count > 0 {
				text = cmp.Or(d.of.stat(scores[i]), &stat{}).text(moments.Mean, moments.StandardError())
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
