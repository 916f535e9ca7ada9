package report

import (
	"math"
	"slices"

	"github.com/netpp/netpp/results/report/internal/chart"
)

const maxOutliers = 100 // drawn for one box

func init() {
	kinds["box"] = kind{
		request: func(s *stat) { s.whiskers = newWhiskers(s.q1, s.q3) },
		marks:   boxes,
		legend:  chart.Boxed,
		explain: func(f *figure) string {
			return "Boxes show the median and quartiles of " + replicatesOf(f.groups) + "; whiskers end at the last run within 1.5 box lengths."
		},
	}
}

func boxes(f *figure, one series, score string) []chart.Mark {
	return mapped(one.groups, func(g *group) chart.Mark {
		s := g.stat(score)
		outliers, all := s.whiskers.outliers()
		if !all {
			f.note("Where a box has over %d outliers, the first of them and the farthest are drawn.", maxOutliers)
		}
		return chart.Box{
			Pen: one.pen, X: f.position(g) + one.shift, Width: one.width, Outliers: outliers,
			Low: s.whiskers.low, Q1: s.q1, Median: s.median, Q3: s.q3, High: s.whiskers.high,
		}
	})
}

// whiskers follows Tukey's rule: a run more than 1.5 box lengths from the box
// is an outlier, and the whiskers reach the farthest of the others.
type whiskers struct {
	lowFence, highFence float64
	low, high           float64
	first               []float64 // outliers
	beyond              int
	least, greatest     float64 // of the outliers
}

func newWhiskers(q1, q3 float64) *whiskers {
	reach := 1.5 * (q3 - q1)
	return &whiskers{lowFence: q1 - reach, highFence: q3 + reach, low: q1, high: q3, least: math.Inf(1), greatest: math.Inf(-1)}
}

func (w *whiskers) add(value float64) {
	if value >= w.lowFence && value <= w.highFence {
		w.low, w.high = min(w.low, value), max(w.high, value)
		return
	}
	w.least, w.greatest = min(w.least, value), max(w.greatest, value)
	if w.beyond++; w.beyond <= maxOutliers {
		w.first = append(w.first, value)
	}
}

func (w *whiskers) outliers() (values []float64, all bool) {
	if w.beyond <= maxOutliers {
		return w.first, true
	}
	return slices.Concat(w.first, []float64{w.least, w.greatest}), false
}
