package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/netpp/netpp/results/report/internal/chart"
)

func init() {
	kinds["runs"] = kind{
		request: func(s *stat) { s.sample = &runSample{} },
		eachRun: true,
		marks:   runLines,
		explain: func(f *figure) string {
			if f.study.byReplicate {
				return "Each line is one run."
			}
			if slices.ContainsFunc(f.groups, func(g *group) bool { return g.runs > maxRuns }) {
				return fmt.Sprintf("Each line is one run, of the first %d of %s.", maxRuns, replicatesOf(f.groups))
			}
			return "Each line is one run, of " + replicatesOf(f.groups) + "."
		},
	}
}

// runLines joins each replicate's scores along its trace, or across the values of X.
func runLines(f *figure, one series, score string) []chart.Mark {
	var lines [][]chart.Point
	if f.Traced() {
		lines = f.curve(one.groups[0], score).runs
	} else {
		byReplicate := map[int64][]chart.Point{}
		for _, g := range one.groups {
			runs := g.stat(score).sample
			for i, replicate := range runs.replicates {
				byReplicate[replicate] = append(byReplicate[replicate], chart.Point{X: f.position(g) + one.shift, Y: runs.values[i]})
			}
		}
		lines = mapped(slices.Sorted(maps.Keys(byReplicate)), func(replicate int64) []chart.Point { return byReplicate[replicate] })
	}
	return mapped(lines, func(points []chart.Point) chart.Mark {
		return chart.Line{Pen: one.pen, Points: points, Among: max(2, len(lines))}
	})
}
