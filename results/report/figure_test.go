package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report/internal/chart"
)

// collected lays out one figure of ARI over the rows, and reads its data.
func collected(t *testing.T, declared results.Figure, rows ...[]results.Row) *figure {
	t.Helper()
	s, err := openStudy(store(t, results.Manifest{Replicates: 2}, rows...))
	must(t, err)
	if declared.Y == nil {
		declared.Y = []string{"ari"}
	}
	f, err := s.layOut(declared)
	must(t, err)
	_, err = s.readRuns()
	must(t, err)
	must(t, f.study.readTraces([]*figure{f}))
	return f
}

func panelTitles(f *figure) []string {
	var titles []string
	for _, panel := range f.chart().Panels {
		titles = append(titles, panel.Title)
	}
	return titles
}

func legendLabels(made *chart.Chart) []string {
	return mapped(made.Legend.Entries, func(entry chart.Entry) string { return entry.Label })
}

func TestAVaryingColumnIsNeverPooled(t *testing.T) {
	for _, test := range []struct {
		declared results.Figure
		want     []string
	}{
		{results.Figure{Kind: "box", X: "n"}, []string{""}},
		{results.Figure{Kind: "box", X: "estimator"}, []string{"n = 100", "n = 1000"}},
		{results.Figure{Kind: "box", X: "n", Color: "n"}, []string{"online", "incremental", "batch"}},
		{results.Figure{Kind: "line", X: "time", Color: "n"}, []string{"online", "incremental"}},
		{results.Figure{Kind: "runs", X: "time", Facet: "K"}, []string{"K = 2, n = 100", "K = 2, n = 1000"}},
	} {
		if got := panelTitles(collected(t, test.declared, sweep())); !slices.Equal(got, test.want) {
			t.Errorf("%+v has panels %q, want %q", test.declared, got, test.want)
		}
	}
}

func TestADatasetSettlesItsOwnColumns(t *testing.T) {
	email, college := runs("online", 986, 1), runs("online", 1899, 1)
	email[0].Dataset, college[0].Dataset, college[0].K = "Email", "College", 4
	if got := panelTitles(collected(t, results.Figure{Kind: "box", X: "estimator"}, email, college)); !slices.Equal(got, []string{"Email", "College"}) {
		t.Errorf("the panels are %q", got)
	}
}

func TestWhiskersFollowTukey(t *testing.T) {
	// The quartiles are 3 and 7, so the fences are −3 and 13.
	f := collected(t, results.Figure{Kind: "box", X: "n"}, runs("a", 1, 13, -4, 2, 3, 4, 5, 6, 7, 40))
	got := f.groups[0].stat("ari").whiskers
	if outliers, all := got.outliers(); got.low != 2 || got.high != 13 || !all || !slices.Equal(outliers, []float64{-4, 40}) {
		t.Errorf("got %+v", got)
	}
}

func TestThinnedOutliersKeepTheFarthest(t *testing.T) {
	w := newWhiskers(0, 0)
	for i := range 1000 {
		w.add(float64(i + 1))
	}
	if outliers, all := w.outliers(); all || len(outliers) > maxOutliers+2 || slices.Max(outliers) != 1000 {
		t.Errorf("got %v", outliers)
	}
}

// traced gives a run the scores, at windows or iterations 1, 2 and so on.
func traced(replicate int, windows bool, aris ...float64) results.Row {
	row := run("a", 1, replicate, 1)
	for i, ari := range aris {
		point := results.Point{Time: 9, ShareRead: float64(i + 1), Scores: results.Scores{ARI: &ari, FitSeconds: new(float64((i + 1) * (replicate + 1)))}}
		if windows {
			point.Window, point.Time = new(int64(i+1)), float64(i+1)
		}
		row.Trace = append(row.Trace, point)
	}
	return row
}

func TestCurves(t *testing.T) {
	broken := traced(2, true, 99, 99)
	fail(&broken, "diverged")
	online := []results.Row{traced(0, true, 1, 2), traced(1, true, 3, 8), broken}
	batch := []results.Row{traced(0, false, 2), traced(1, false, 4, 6, 8), traced(2, false, 0, 1)}
	for name, test := range map[string]struct {
		declared results.Figure
		rows     []results.Row
		want     []chart.Point
	}{
		"standard errors, without the failed run": {results.Figure{X: "time"}, online, []chart.Point{{X: 1, Y: 2, Spread: 1}, {X: 2, Y: 5, Spread: 3}}},
		"against the mean time spent":             {results.Figure{X: "fit_seconds", Band: "none"}, online, []chart.Point{{X: 1.5, Y: 2}, {X: 3, Y: 5}}},
		"deviations":                              {results.Figure{X: "window", Band: "sd"}, online, []chart.Point{{X: 1, Y: 2, Spread: math.Sqrt2}, {X: 2, Y: 5, Spread: 3 * math.Sqrt2}}},
		"a stopped batch fit keeps its score":     {results.Figure{X: "share_read", Band: "none"}, batch, []chart.Point{{X: 1, Y: 2}, {X: 2, Y: 3}, {X: 3, Y: 11.0 / 3}}},
		"in time, a batch fit is its last score":  {results.Figure{X: "time", Band: "none"}, batch, []chart.Point{{X: 9, Y: 11.0 / 3}}},
	} {
		test.declared.Kind = "line"
		f := collected(t, test.declared, test.rows)
		got := f.curves[f.groups[0]][0].means()
		if !slices.EqualFunc(got, test.want, func(a, b chart.Point) bool { return near(a.X, b.X) && near(a.Y, b.Y) && near(a.Spread, b.Spread) }) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestALongTraceIsThinnedToItsEnds(t *testing.T) {
	for _, logX := range []bool{false, true} {
		rows := []results.Row{traced(0, true, make([]float64, 5000)...), traced(1, true, slices.Repeat([]float64{1}, 5000)...)}
		f := collected(t, results.Figure{Kind: "line", X: "time", LogX: logX}, rows)
		got := f.curves[f.groups[0]][0].means()
		if len(got) > maxPoints || got[0].X != 1 || got[len(got)-1].X != 5000 || slices.ContainsFunc(got, func(p chart.Point) bool { return p.Y != 0.5 }) {
			t.Errorf("got %v", got)
		}
		f.chart()
		wantText(t, f.caption(), "thinned")
	}
}

func TestWhatIsLeftOutIsSaid(t *testing.T) {
	var rows []results.Row
	for n := range int64(100) {
		rows = append(rows, runs("a", n+1, 0, 1)...)
	}
	fail(&rows[0], "diverged")
	f := collected(t, results.Figure{Kind: "box", X: "n", LogY: true}, rows)
	f.chart()
	wantText(t, f.caption(), "Only 40 of the 100 values of n", "1 failed run", "1 to 2 replicates", "stays linear")
}

func TestAReferenceIsALevelAndNoSeries(t *testing.T) {
	made := collected(t, results.Figure{Kind: "runs", X: "time", Reference: "batch", Estimators: []string{"online"}}, sweep()).chart()
	got := legendLabels(made)
	if !slices.Equal(got, []string{"online", "batch (mean final score)"}) {
		t.Errorf("the legend is %q", got)
	}
}

func TestPensDifferWithinAStudyAndHoldAcrossStudies(t *testing.T) {
	groups := []*group{{key: results.Key{Estimator: "online"}}, {key: results.Key{Estimator: "mine"}}}
	alone := estimatorPens(groups[1:])["mine"]
	for i := range 20 {
		groups = append(groups, &group{key: results.Key{Estimator: []string{fmt.Sprint("e", i), string(rune('a' + i))}[i%2]}})
	}
	pens := estimatorPens(groups)
	seen := map[string]bool{}
	for _, pen := range pens {
		seen[fmt.Sprint(pen)] = true
	}
	if len(seen) != len(groups) || pens["mine"].Color != alone.Color || pens["online"].Color != rgb(0xD55E00) {
		t.Errorf("got %v", pens)
	}
}

func TestEveryKindCanBeDrawn(t *testing.T) {
	if got := slices.Sorted(maps.Keys(kinds)); !slices.Equal(got, slices.Sorted(slices.Values(figures.KindNames()))) {
		t.Errorf("the report draws %q, but studies may ask for %q", got, figures.KindNames())
	}
}
