package report

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

func TestFitPage(t *testing.T) {
	dir := t.TempDir()
	must(t, WriteFit(dir, hostileFit(t)))
	wantListed(t, dir, FitFiles())
	page := read(t, dir, "report.html")
	wantText(t, page, "Caution:</strong> =&lt;script&gt;", "highest at K = 3", "0.01230", "events per pair and day", "1 node switched", "poisson (given up early)",
		"brings 0.4 more on the same pair, half of them within 1 hour", "inside at 50% of the points")
	if strings.Count(page, "<img") != 11 || strings.Count(page, "<script") != 2 || strings.Contains(page, "<b>") || strings.Contains(page, "e-19") {
		t.Error("the page lacks a figure, holds a user's markup, or prints rounding error")
	}
	wantText(t, read(t, dir, "figures", "node-matrix.pdf"), "/Subtype /Image")
}

func TestWhatAFitLeavesEmptyIsLeftOff(t *testing.T) {
	dir := t.TempDir()
	must(t, WriteFit(dir, Fit{Rates: [][]float64{{0}}}))
	if page := read(t, dir, "report.html"); strings.Count(page, "<img") != 1 || strings.Contains(page, "<table") || strings.Contains(page, "<script") {
		t.Errorf("got %s", page)
	}
}

func TestAFaultyFitIsRefused(t *testing.T) {
	pair := &events.Network{Nodes: 2, Senders: []int32{0}, Receivers: []int32{1}}
	for want, fit := range map[string]Fit{
		"finite":      {Parameters: []Parameter{{StandardError: new(math.NaN())}}},
		"square":      {Rates: [][]float64{{1, 2}}},
		"rising":      {Residuals: []float64{2, 1}},
		"after":       {Activity: []Period{{Start: 1, End: 1}}},
		"one draw":    {Checks: []Check{{X: []float64{1}, Observed: []float64{1}}}},
		"as many":     {Labels: []int{0}, Network: pair},
		"name a node": {Labels: []int{0, 0}, Names: []string{"a", "b"}, Network: pair, Changes: []Change{{Node: 2}}},
	} {
		if err := WriteFit(t.TempDir(), fit); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDegenerateFitsCanBeDrawn(t *testing.T) {
	for name, change := range map[string]func(*Fit){
		"no events":      func(f *Fit) { f.Log.Pairs, f.Log.Times, f.Log.End = nil, nil, 0 },
		"one instant":    func(f *Fit) { clear(f.Log.Times); f.Log.End, f.Changes = 0, []Change{{}} },
		"one community":  func(f *Fit) { clear(f.Main); f.Estimate, f.Residuals = nil, []float64{0} },
		"all apart":      func(f *Fit) { f.Main, f.Clock, f.TimeUnit = sequence(len(f.Main)), events.Clock{}, "" },
		"one busy pair":  func(f *Fit) { f.PairEvents = make([]int64, f.Network.Pairs()); f.PairEvents[0] = 9 },
		"a split second": func(f *Fit) { clear(f.Log.Times); f.Log.End = 1e-9 },
	} {
		fit := plantedFit(t, 8)
		change(&fit)
		page := newFitPage(&fit)
		var out strings.Builder
		must(t, pages().ExecuteTemplate(&out, "fit", page))
		text := strings.Join(page.Findings, " ")
		for _, p := range page.pictures {
			if p.chart != nil && !strings.Contains(p.svg.String(), "base64") {
				text += p.svg.String()
			}
			text += p.Caption
		}
		if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			t.Errorf("%s: the page has a number that is not finite", name)
		}
	}
}

func TestFindings(t *testing.T) {
	fit := plantedFit(t, 40)
	// Node 0 is torn between two blocks of its community, and node 1 between the communities.
	copy(fit.Estimate.Membership, []float64{0.6, 0.4, 0, 0, 0, 0.7, 0.3, 0})
	page := newFitPage(&fit)
	// Of each node's six pairs, one leaves its block, and half of those leave the community.
	wantText(t, strings.Join(page.Findings, " "), "40 nodes in 2 communities, made of 4 finer groups", "Each community has 20 nodes",
		"240 events, 92% stay within a community, where chance would give 50%", "leaves 1 in doubt")
	if rows := page.memberTable().Rows; rows[0].Cells[2] != "0, 1" || rows[0].Cells[4] != "node 1 (0.70)" || rows[1].Cells[4] != missing {
		t.Errorf("the members are %v", rows)
	}
	fit.Main[0] = 1
	wantText(t, strings.Join(newFitPage(&fit).Findings, " "), "4 finer groups (but for 1 node", "in their community", "leaves 2 in doubt")
	clear(fit.Main[:20])
	wantText(t, strings.Join(newFitPage(&fit).Findings, " "), "cut across", "in their group", "leaves 2 in doubt")
}

func TestTwoSidesKeepTheirOwnCommunities(t *testing.T) {
	network := &events.Network{Nodes: 4, Bipartite: true, Receiving: []bool{false, true, false, true}, Senders: []int32{0, 2, 2}, Receivers: []int32{1, 1, 3}}
	fit := Fit{Network: network, Names: []string{"a", "a", "b", "b"}, Labels: []int{0, 0, 0, 1}, PairEvents: []int64{1, 2, 7}, Rates: [][]float64{{1, 2}}}
	must(t, fit.checkShapes())
	page := newFitPage(&fit)
	wantText(t, page.Findings[0], "2 senders in 1 community and the 2 receivers in 2 communities")
	if got := page.memberTable().Rows[0].Cells; !slices.Equal(got, []string{"S0", "2", "R1 (70%)", "b, a"}) {
		t.Errorf("the senders are %q", got)
	}
	if got := page.countCells(newNodeAxis(page.nodes.order[:2]), newNodeAxis(page.nodes.order[2:])); !slices.Equal(got, []float64{2, 7, 1, 0}) {
		t.Errorf("the matrix is %v", got)
	}
	must(t, pages().ExecuteTemplate(io.Discard, "fit", page))
}

func TestALargeNetworkIsThinnedAndLosesNoEvent(t *testing.T) {
	fit := plantedFit(t, 4000)
	page := &fitPage{Fit: &fit, nodes: newNodeTable(&fit)}
	axis, total := newNodeAxis(page.nodes.order), 0.0
	for _, count := range page.countCells(axis, axis) {
		total += count
	}
	// 600 nodes taken at random would have 540 pairs among them.
	drawn := page.sampleNetwork()
	if axis.cells > maxCells || total != 24_000 || len(drawn.nodes) != maxDrawnNodes || len(drawn.Links) < 900 {
		t.Errorf("%d cells hold %v events, and %d nodes have %d links", axis.cells, total, len(drawn.nodes), len(drawn.Links))
	}
}

func TestHoursAndWeekdaysAllowForTheTimeObserved(t *testing.T) {
	// One event on the hour for nine days from a Wednesday noon, and as many more on the only Sunday.
	fit := plantedFit(t, 8)
	fit.Clock, fit.Log.Pairs, fit.Log.Times, fit.Log.End = clockOf(t, "2024-01-03T12:00:00Z", "day"), nil, nil, 9
	for h := range 9 * 24 {
		count := 1
		if sunday := (12+h)/24 == 4; sunday {
			count = 2
		}
		for range count {
			fit.Log.Pairs, fit.Log.Times = append(fit.Log.Pairs, 0), append(fit.Log.Times, float64(h)/24)
		}
	}
	page := &fitPage{Fit: &fit, time: newTimeScale(&fit), nodes: newNodeTable(&fit)}
	perHour := func(c calendarCycle) []float64 {
		return mapped(page.cycleRates(c, page.nodes.main.all)[0], func(rate float64) float64 { return rate * hour })
	}
	if got := perHour(daysOfWeek); !slices.EqualFunc(got, []float64{1, 1, 1, 1, 1, 1, 2}, near) {
		t.Errorf("the weekdays have %v", got)
	}
	if got := perHour(hoursOfDay); !slices.EqualFunc(got, slices.Repeat([]float64{10.0 / 9}, 24), near) {
		t.Errorf("the hours have %v", got)
	}
}

func TestUnitsCanBeRead(t *testing.T) {
	seconds := &fitPage{Fit: &Fit{}, time: newTimeScale(&Fit{TimeUnit: "second"})}
	for want, got := range map[string]string{
		"per pair and year":        seconds.pairRateUnit(6.29e-8).name,
		"per 1,000 pairs and year": seconds.pairRateUnit(1e-10).name,
		"hour":                     seconds.time.rateUnit(0.001).name,
		"1.5 minutes":              seconds.time.duration(90),
		"1 day":                    seconds.time.duration(seconds.time.period(200*day, maxPeriods)),
		"100 time units":           newTimeScale(&Fit{}).rateUnit(0.03).name,
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestExponentialResidualsLieOnTheDiagonal(t *testing.T) {
	residuals := exponentialQuantiles(100_000, 1)
	points := quantilePoints(residuals, math.Log)
	if len(points) > maxPoints+2 || points[len(points)-1].Y != residuals[len(residuals)-1] {
		t.Errorf("%d points end at %v", len(points), points[len(points)-1])
	}
	for _, point := range points {
		if low, high := residualBand(point.X, len(residuals)); math.Abs(point.X-point.Y) > 1e-9 || !(low < point.Y && point.Y < high) {
			t.Fatalf("got %v in a band from %v to %v", point, low, high)
		}
	}
	// The least of n standard exponentials is exponential with rate n.
	if low, high := residualBand(residuals[0], len(residuals)); math.Abs(low*1e5+math.Log(0.975)) > 1e-6 || math.Abs(high*1e5+math.Log(0.025)) > 1e-6 {
		t.Errorf("the first band is from %v to %v", low, high)
	}
}

func TestTheVerdictRejectsOneTrueModelInTwenty(t *testing.T) {
	random, rejected := rand.New(rand.NewPCG(3, 4)), 0
	for range 2000 {
		residuals := mapped(sequence(50), func(int) float64 { return random.ExpFloat64() })
		if slices.Sort(residuals); !strings.Contains(testResiduals(residuals).verdict(), "agrees") {
			rejected++
		}
	}
	if rejected < 70 || rejected > 130 {
		t.Errorf("%d of 2000 were rejected", rejected)
	}
	if tailNote(exponentialQuantiles(10_000, 1)) != "" || tailNote(exponentialQuantiles(10_000, 1.2)) == "" {
		t.Error("long waits are not told from right ones")
	}
	// Waits of half the length are off by e^−x − e^−2x, which is at most a quarter.
	test := testResiduals(exponentialQuantiles(10_000, 0.5))
	if wantText(t, test.verdict(), "poorly", "25 percentage points"); !test.short {
		t.Error("the waits are not called short")
	}
}

func BenchmarkFitOf100000Nodes(b *testing.B) {
	dir, fit := b.TempDir(), plantedFit(b, 100_000)
	for b.Loop() {
		must(b, WriteFit(dir, fit))
	}
	page, err := os.Stat(filepath.Join(dir, reportFile))
	must(b, err)
	b.ReportMetric(float64(page.Size())/1e6, "MB/page")
}

func TestEveryTermOfEveryModelHasItsWords(t *testing.T) {
	for _, kind := range model.Kinds() {
		for _, network := range []*events.Network{{}, {Undirected: true}, {Bipartite: true}} {
			for _, term := range (model.Spec{Kind: kind}).Terms(network) {
				if termWords[term] == "" {
					t.Errorf("the page would leave out %s's %s", kind, term)
				}
			}
		}
	}
}
