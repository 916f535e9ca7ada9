package report

import (
	"slices"

	"github.com/netpp/netpp/results/report/internal/chart"
)

func init() {
	kinds["heatmap"] = kind{
		draw:    heatMap,
		explain: func(f *figure) string { return "Each tile is the mean of " + replicatesOf(f.groups) + "." },
	}
}

// heatMap gives each panel a tile for each value of X and of the colour's column, on one scale.
func heatMap(f *figure) *chart.Chart {
	score := f.Y[0]
	scale := &chart.Axis{Label: f.study.label(score), Tight: true}
	var means []float64
	for _, g := range f.groups {
		if found := g.stat(score); found != nil {
			means = append(means, found.mean)
		}
	}
	if len(means) == 0 {
		return nil
	}
	if scale.Cover(means...); scoreTraits(score).Share {
		scale.Cover(0, 1)
	} else if scale.Log = slices.Max(means) > 30*slices.Min(means); scale.Logarithmic() {
		f.note("Colours are on a log scale.")
	}
	axis := func(d dimension) *chart.Axis {
		return &chart.Axis{Label: f.study.label(d.columns[0]), Categories: d.names()}
	}
	panels := mapped(f.facets.levels, func(g *group) *chart.Panel {
		return &chart.Panel{Title: g.describe(f.facets.columns...), X: axis(f.x), Y: axis(f.color)}
	})
	for _, g := range f.groups {
		x, y := float64(f.x.at(g)), float64(f.color.at(g))
		tile := chart.Tile{Color: rgb(0xDDDDDD), Text: "failed", Left: x - 0.49, Right: x + 0.49, Bottom: y - 0.49, Top: y + 0.49}
		if found := g.stat(score); found != nil {
			tile.Color, tile.Text = scale.Shade(found.mean), tileText(found.mean, scoreTraits(score).Share)
		}
		panels[f.facets.at(g)].Add(tile)
	}
	made := &chart.Chart{Panels: panels, Columns: 3, Legend: chart.Legend{Scale: scale}}
	if len(panels) == 4 {
		made.Columns = 2
	}
	return made
}
