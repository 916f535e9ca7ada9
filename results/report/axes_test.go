package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report/internal/chart"
)

// with gives the rows a value on an axis.
func with(name string, value float64, rows []results.Row) []results.Row {
	for i := range rows {
		rows[i].Axes = rows[i].Axes.With(results.NewAxes(results.Axis{Name: name, Value: value}))
	}
	return rows
}

// phases sweeps n, a rate and online's alpha. Its rho is computed from the first two.
func phases() (rows []results.Row) {
	for _, n := range []int64{100, 400} {
		for _, within := range []float64{0.1, math.Sqrt(0.1), 1} {
			cell := slices.Concat(with("estimator_alpha", 0.3, runs("online", n, 0, within)), with("estimator_alpha", 0.7, runs("online", n, 0, 0)), runs("batch", n, 1, 1))
			for i := range cell {
				cell[i].Rho = new(20 * within / float64(n))
			}
			rows = append(rows, with("truth_within", within, cell)...)
		}
	}
	return rows
}

func TestAnyAxisTakesAPositionAColourOrAPanel(t *testing.T) {
	online := []string{"online, alpha = 0.3", "online, alpha = 0.7", "batch"}
	for _, test := range []struct {
		declared       results.Figure
		panels, legend []string
	}{
		{results.Figure{Kind: "line", X: "truth_within"}, []string{"n = 100", "n = 400"}, online},
		{results.Figure{Kind: "box", X: "n"}, []string{"within = 0.1", "within = 0.316", "within = 1"}, online},
		{results.Figure{Kind: "line", X: "estimator_alpha", Color: "truth_within", Pool: []string{"n"}}, []string{""}, []string{"within = 0.1", "within = 0.316", "within = 1"}},
		{results.Figure{Kind: "box", X: "n", Pool: []string{"truth_within", "estimator_alpha"}}, []string{""}, []string{"online", "batch"}},
		{results.Figure{Kind: "box", X: "estimator", Pool: []string{"n", "truth_within"}}, []string{""}, nil},
		{results.Figure{Kind: "heatmap", X: "n", Y: []string{"truth_within"}, Color: "ari"}, online, nil},
		{results.Figure{Kind: "heatmap", X: "n", Y: []string{"truth_within"}, Color: "ari", Estimators: []string{"batch"}}, []string{"batch"}, nil},
	} {
		f := collected(t, test.declared, phases())
		if panels, legend := panelTitles(f), legendLabels(f.chart()); !slices.Equal(panels, test.panels) || !slices.Equal(legend, test.legend) {
			t.Errorf("%+v has panels %q and legend %q", test.declared, panels, legend)
		}
	}
}

func TestAHeatMapShowsEachMean(t *testing.T) {
	f := collected(t, results.Figure{Kind: "heatmap", X: "n", Y: []string{"truth_within"}, Color: "ari"}, phases())
	var svg strings.Builder
	must(t, f.chart().SVG(&svg))
	// The means of 0 and √0.1, in two cells, and batch's six.
	if strings.Count(svg.String(), ">0.16<") != 2 || strings.Count(svg.String(), ">1.00<") != 6 {
		t.Errorf("got %s", &svg)
	}
}

func TestPooledRunsAreClusteredByReplicate(t *testing.T) {
	// The replicates' means are 2 and 6, so the standard error is 2. Four independent runs would give 1.29.
	rows := slices.Concat(
		with("estimator_alpha", 0.3, []results.Row{traced(0, true, 1), traced(1, true, 5)}),
		with("estimator_alpha", 0.7, []results.Row{traced(0, true, 3), traced(1, true, 7)}))
	for i := range rows {
		rows[i].ARI = rows[i].Trace[0].ARI
	}
	pool := []string{"estimator_alpha"}
	f := collected(t, results.Figure{Kind: "box", X: "n", Pool: pool}, rows)
	if s := f.groups[0].stat("ari"); s.mean != 4 || !near(*s.mcse, 2) || !near(s.deviation, math.Sqrt(20.0/3)) || s.q1 != 2.5 || s.whiskers.high != 7 {
		t.Errorf("got %+v", s)
	}
	wantText(t, f.caption(), "4 runs", "pooled over")
	f = collected(t, results.Figure{Kind: "line", X: "time", Pool: pool}, rows)
	if got := f.curve(f.groups[0], "ari").means(); len(got) != 1 || got[0].Y != 4 || !near(got[0].Spread, 2) {
		t.Errorf("the trace is %v", got)
	}
}

func TestKeepDropsRunsWithTheirTraces(t *testing.T) {
	rows := []results.Row{traced(0, true, 10), traced(1, true, 20), traced(2, true, 40)}
	rows[1].ARI, rows[2].ARI = new(0.99), new(math.Nextafter(1, 0))
	f := collected(t, results.Figure{Kind: "line", X: "time", Band: "none", Keep: map[string]float64{"ari": 1}}, rows)
	if got := f.curve(f.groups[0], "ari").means(); !slices.Equal(got, []chart.Point{{X: 1, Y: 25}}) {
		t.Errorf("the trace is %v", got)
	}
	wantText(t, f.chart().Footer, "ari ≥ 1: 2 of 3 runs")
}

func TestEachReplicateCanHaveAPanel(t *testing.T) {
	f := collected(t, results.Figure{Kind: "runs", X: "time", Facet: "replicate"}, []results.Row{traced(0, true, 1, 2), traced(1, true, 3, 4)})
	panels := f.chart().Panels
	if got := f.curve(f.groups[1], "ari").runs; len(panels) != 2 || panels[1].Title != "replicate = 1" || panels[0].Y == panels[1].Y || len(got) != 1 || got[0][1].Y != 4 {
		t.Errorf("the panels are %q, and the second has %v", panelTitles(f), got)
	}
}

func TestTablesTellAnEstimatorsSettingsApart(t *testing.T) {
	made, err := readSection(store(t, results.Manifest{Tables: []results.Table{{Score: "ari"}}}, phases()), "")
	must(t, err)
	for want, got := range map[string][]string{
		"online, alpha = 0.7":                      made.Declared[0].Rows[1].Cells[:1],
		"100|0.316|online|0.3|2|0.1581 ± 0.1581":   made.Summaries[0].Rows[3].Cells,
		"100|0.1|online|0.7|online, alpha = 0.3|2": made.Summaries[1].Rows[0].Cells[:6],
	} {
		if strings.Join(got, "|") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOrderedPensRiseInLightnessAndStayApart(t *testing.T) {
	for scale := range orderedScales {
		for count := 2; count <= 6; count++ {
			for i := 1; i < count; i++ {
				a, b := orderedPen(scale, i-1, count).Color, orderedPen(scale, i, count).Color
				red, green, blue := float64(b.R)-float64(a.R), float64(b.G)-float64(a.G), float64(b.B)-float64(a.B)
				if lighter := 0.299*red + 0.587*green + 0.114*blue; lighter < 10 || math.Hypot(red, math.Hypot(green, blue)) < 50 {
					t.Errorf("scale %d of %d values steps from %v to %v", scale, count, a, b)
				}
			}
		}
	}
}

func TestAFigureCanShowSomeDataSets(t *testing.T) {
	rows := slices.Concat(runs("a", 1, 10), runs("a", 2, 1), runs("a", 3, 3))
	rows[0].Dataset, rows[1].Dataset, rows[2].Dataset = "x", "y", "z"
	declared := results.Figure{Kind: "line", X: "estimator", Datasets: []string{"y", "z"}}
	if got := panelTitles(collected(t, declared, rows)); !slices.Equal(got, declared.Datasets) {
		t.Errorf("the panels are %q", got)
	}
	declared.Pool = []string{"dataset"}
	if got := collected(t, declared, rows).groups; len(got) != 1 || got[0].stat("ari").mean != 2 {
		t.Errorf("the pool is %+v", got[0].stat("ari"))
	}
}
