package configs

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

func (s *Study) addData(data *Data, path string) error {
	src, own := s.source, grid{numbers("K", join(path, "K"), data.K...), numbers("dT", join(path, "dT"), data.DT...)}
	g := slices.DeleteFunc(own, func(a axis) bool { return a.values == nil }).over(s.doc.Grid)
	if data.Name == "" {
		data.Name = stem(data.File)
	}
	if len(data.Columns) == 1 {
		data.Columns = strings.Split(data.Columns[0], ",")
	}
	split := data.TrainShare > 0 || data.TestFrom != ""
	switch {
	case slices.ContainsFunc(g, func(a axis) bool { return a.key != "K" && a.key != "dT" }):
		return src.at("grid", "the files set n, rho and T, and have no truth, so the grid of a study on data has only K and dT")
	case len(g) < 2:
		return src.at(path, "%q needs K and dT, here or in the grid", data.Name)
	case data.Bipartite && data.Undirected:
		return src.at(join(path, "bipartite"), "a two-sided network runs from senders to receivers, so it cannot be undirected")
	case data.Columns != nil && len(data.Columns) != 3:
		return src.at(join(path, "columns"), "columns must list the sender, the receiver and the time, got %d names", len(data.Columns))
	case data.TrainShare > 0 && data.TestFrom != "":
		return src.at(join(path, "test_from"), "give train_share or test_from, not both")
	case data.Horizon > 0 && !split:
		return src.at(join(path, "horizon"), "rolling forecasts need a test period: give train_share or test_from")
	}
	part, err := s.addPart(scenario{Name: data.Name}, path, g)
	if err != nil {
		return err
	}
	part.subject = join("data", data.Name)
	for number := range int(g.size()) {
		var p point
		if _, err := g.set(&p, number, map[string]float64{}, src); err != nil {
			return err
		}
		s.addCell(Cell{ID: fmt.Sprintf("%s K=%d dT=%g", data.Name, p.K, p.DT), Dataset: data.Name, K: p.K, DT: p.DT, Data: data, part: part})
	}
	return nil
}

// stem returns a file's name without its extensions, if that makes a valid name.
func stem(path string) string {
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	if name := strings.TrimSuffix(base, filepath.Ext(base)); patterns["name"].MatchString(name) {
		return strings.ToValidUTF8(name, "?")
	}
	return "unnamed"
}

// Without returns the study without the named data files or scenarios. Some must remain.
func (s *Study) Without(datasets ...string) (*Study, error) {
	return accept(s.doc.without(func(name string) bool { return slices.Contains(datasets, name) }), s.source.blaming("data"))
}

// without returns the document with some scenarios or data files dropped, wherever it names them.
func (doc document) without(dropped func(name string) bool) document {
	doc.Scenarios = slices.DeleteFunc(slices.Clone(doc.Scenarios), func(sc scenario) bool { return dropped(sc.Name) })
	doc.Data = slices.DeleteFunc(slices.Clone(doc.Data), func(d Data) bool { return dropped(d.Name) })
	if doc.Quick.Datasets = slices.DeleteFunc(slices.Clone(doc.Quick.Datasets), dropped); len(doc.Quick.Datasets) == 0 {
		doc.Quick.Datasets = nil
	}
	figures := doc.Figures
	doc.Figures = nil
	for _, f := range figures {
		if f.Datasets = slices.DeleteFunc(slices.Clone(f.Datasets), dropped); f.Datasets == nil || len(f.Datasets) > 0 {
			doc.Figures = append(doc.Figures, f)
		}
	}
	doc.Tables = slices.Clone(doc.Tables)
	for i, t := range doc.Tables {
		doc.Tables[i].Published = maps.Clone(t.Published)
		for label, values := range t.Published {
			doc.Tables[i].Published[label] = maps.Clone(values)
			maps.DeleteFunc(doc.Tables[i].Published[label], func(name string, _ float64) bool { return dropped(name) })
		}
	}
	return doc
}
