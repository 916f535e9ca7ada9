package configs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/results"
)

// resolve checks a document as a whole, and expands it.
func resolve(doc document, src *source) (*Study, error) {
	doc.Data, doc.Figures, doc.Tables = slices.Clone(doc.Data), slices.Clone(doc.Figures), slices.Clone(doc.Tables)
	s := &Study{doc: doc, source: src, ids: map[string]bool{}, used: map[string]bool{}}
	for _, step := range []func() error{s.addEstimators, s.expand, s.checkSets, s.checkEstimators, s.checkRefits, s.collectAxes, s.checkFigures, s.checkTables} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Study) checkRefits() error {
	for _, e := range s.estimators {
		if e.describe().Refits && slices.ContainsFunc(s.cells, func(c Cell) bool { return c.part.runs(e.Label) && c.Checkpoints().Count == 0 }) {
			return s.source.at(join(e.path, "refit"), "refit fits afresh at each checkpoint, and some of its cells have none: add checkpoints: {count: 20}")
		}
	}
	return nil
}

func (s *Study) checkLabels(path string, labels ...string) error {
	if err := s.checkAmong(path, "estimator", s.labels, labels); err != nil {
		return fmt.Errorf("%w\nAdd it to the study's estimators, or take it out here", err)
	}
	return nil
}

func (s *Study) checkAmong(path, what string, valid, given []string) error {
	for _, word := range given {
		if !slices.Contains(valid, word) {
			return s.source.at(path, "%v", setting.Unknown(what, word, valid))
		}
	}
	return nil
}

func (s *Study) checkScores(path string, scores ...string) error {
	for _, score := range scores {
		if !slices.ContainsFunc(s.cells, func(c Cell) bool { return c.Wants(score) }) {
			return s.source.at(path, "the study does not work out %s: add it to scores", score)
		}
	}
	return nil
}

// claimName gives a figure or table its default name, and refuses one whose files would replace another's.
func (s *Study) claimName(name *string, kind string, i int, taken map[string]bool) error {
	*name = cmp.Or(*name, fmt.Sprintf("%s-%d", kind, i+1))
	if taken[strings.ToLower(*name)] {
		return s.source.at(join(join(kind+"s", i), "name"), "two %ss are named %q: give each its own name", kind, *name)
	}
	taken[strings.ToLower(*name)] = true
	return nil
}

func (s *Study) checkFigures() error {
	taken, columns := map[string]bool{}, results.KeyColumns()
	for _, a := range s.axes {
		columns = append(columns, a.Name)
	}
	for i := range s.doc.Figures {
		f, path := &s.doc.Figures[i], join("figures", i)
		if fault := figures.Figure(*f).Check(columns, scores); fault != nil {
			return s.source.at(join(path, fault.Key), "%s", fault.Cause)
		}
		err := cmp.Or(s.claimName(&f.Name, "figure", i, taken),
			s.checkLabels(join(path, "estimators"), f.Estimators...), s.checkTraces(f, path),
			s.checkAmong(join(path, "datasets"), "data set", s.datasets, f.Datasets))
		if f.Reference != "" {
			err = cmp.Or(err, s.checkLabels(join(path, "reference"), f.Reference))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkTraces makes sure that the study records what a figure draws.
func (s *Study) checkTraces(f *Figure, path string) error {
	scores := figures.Figure(*f).Scores()
	if figures.Figure(*f).Traced() {
		switch elbo := slices.Contains(scores, "elbo"); {
		case !slices.ContainsFunc(s.cells, func(c Cell) bool { return c.Checkpoints().Count > 0 }):
			return s.source.at(join(path, "x"), "a figure over %s needs traces: add checkpoints: {count: 20} to the study", f.X)
		case elbo && !slices.ContainsFunc(s.cells, func(c Cell) bool { return c.Checkpoints().ELBO }):
			return s.source.at(join(path, "y"), "a figure of elbo over %s needs elbo: true under checkpoints", f.X)
		}
		scores = slices.DeleteFunc(slices.Clone(scores), func(score string) bool { return score == "elbo" })
	}
	return s.checkScores(join(path, "y"), scores...)
}

func (s *Study) checkTables() error {
	taken := map[string]bool{}
	for i := range s.doc.Tables {
		t, path := &s.doc.Tables[i], join("tables", i)
		err := cmp.Or(s.claimName(&t.Name, "table", i, taken), s.checkScores(join(path, "score"), t.Score))
		for _, label := range slices.Sorted(maps.Keys(t.Published)) {
			at := join(join(path, "published"), label)
			err = cmp.Or(err, s.checkLabels(at, label), s.checkAmong(at, "data set", s.datasets, slices.Sorted(maps.Keys(t.Published[label]))))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withReplicates returns the document with each count of replicates changed.
// A count that is not given is 0.
func (doc document) withReplicates(study int, change func(int) int) document {
	doc.Replicates, doc.Scenarios, doc.Estimators = study, slices.Clone(doc.Scenarios), slices.Clone(doc.Estimators)
	for i := range doc.Scenarios {
		doc.Scenarios[i].Replicates = change(doc.Scenarios[i].Replicates)
	}
	for i := range doc.Estimators {
		doc.Estimators[i].Replicates = change(doc.Estimators[i].Replicates)
	}
	return doc
}

// reduce applies the quick key.
func (s *Study) reduce() (*Study, error) {
	q := s.doc.Quick
	if err := s.checkAmong("quick.datasets", "data set", s.datasets, q.Datasets); err != nil {
		return nil, err
	}
	dropped := func(name string) bool { return q.Datasets != nil && !slices.Contains(q.Datasets, name) }
	limit := func(replicates int) int { return min(replicates, cmp.Or(q.Replicates, 2)) }
	doc := s.doc.withReplicates(limit(s.Replicates()), limit).without(dropped)
	doc.Reduced, doc.Quick, doc.Grid = true, quick{}, q.Grid.over(doc.Grid)
	for i := range doc.Scenarios {
		doc.Scenarios[i].Grid = q.Grid.over(doc.Scenarios[i].Grid)
	}
	for i := range doc.Data {
		if q.Grid.find("K") != nil {
			doc.Data[i].K = nil
		}
		if q.Grid.find("dT") != nil {
			doc.Data[i].DT = nil
		}
	}
	return resolve(doc, s.source.blaming("quick"))
}
