package report

import (
	"slices"

	"github.com/netpp/netpp/results/report/internal/chart"
)

func init() { kinds["line"] = kind{marks: meanLines, explain: explainMeans} }

// meanLines joins the means along numbers, and leaves those of categories apart.
func meanLines(f *figure, one series, score string) []chart.Mark {
	line := func(dots bool, points ...chart.Point) chart.Mark {
		return chart.Line{Pen: one.pen, Points: points, Dots: dots, Share: scoreTraits(score).Share}
	}
	if f.Traced() {
		return []chart.Mark{line(false, f.curve(one.groups[0], score).means()...)}
	}
	points := mapped(one.groups, func(g *group) chart.Point {
		s := g.stat(score)
		return chart.Point{X: f.position(g) + one.shift, Y: s.mean, Spread: f.halfBand(s)}
	})
	if f.categorical {
		return mapped(points, func(p chart.Point) chart.Mark { return line(true, p) })
	}
	return []chart.Mark{line(len(points) <= maxCategories, points...)}
}

// halfBand returns the half-height of the band around a mean.
func (f *figure) halfBand(s *stat) float64 {
	switch {
	case f.Band == "sd":
		return s.deviation
	case s.mcse == nil || f.Band == "none":
		return 0
	}
	return *s.mcse
}

func explainMeans(f *figure) string {
	switch means := "Means of " + replicatesOf(f.groups); {
	case f.Band == "none" || !slices.ContainsFunc(f.groups, func(g *group) bool { return g.runs > 1 }):
		return means + "."
	case f.Band == "sd":
		return means + " ± 1 standard deviation."
	default:
		return means + " ± 1 Monte Carlo standard error."
	}
}
