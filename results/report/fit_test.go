package report

import (
	"math"
	"strings"
	"testing"
)

func TestFitPage(t *testing.T) {
	dir := t.TempDir()
	fit := exampleFit()
	fit.Title, fit.Notes, fit.Parameters[0].Name = hostile, []string{hostile}, hostile
	fit.Cautions = []string{"half of the events tie"}
	must(t, WriteFit(dir, fit))
	wantListed(t, dir, FitFiles())
	page := read(t, dir, "report.html")
	wantText(t, page, "Caution:</strong> half of the events tie", "59,835", "highest at K = 3", "0.01230", "Events per pair and day", "&lt;script&gt;")
	if strings.Count(page, "<img") != 5 || strings.Contains(page, "<script") {
		t.Error("the page lacks a figure or holds a script")
	}
}

func TestWhatAFitLeavesEmptyIsLeftOff(t *testing.T) {
	dir := t.TempDir()
	must(t, WriteFit(dir, Fit{Rates: [][]float64{{0}}}))
	if page := read(t, dir, "report.html"); strings.Count(page, "<img") != 1 || strings.Contains(page, "<table") {
		t.Errorf("got %s", page)
	}
}

func TestAFaultyFitIsRefused(t *testing.T) {
	for want, fit := range map[string]Fit{
		"finite": {Parameters: []Parameter{{StandardError: new(math.NaN())}}},
		"square": {Rates: [][]float64{{1, 2}}},
		"rising": {Residuals: []float64{2, 1}},
		"after":  {Activity: []Period{{Start: 1, End: 1}}},
	} {
		if err := WriteFit(t.TempDir(), fit); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestExponentialResidualsLieOnTheDiagonal(t *testing.T) {
	residuals := make([]float64, 100_000)
	for i := range residuals {
		residuals[i] = math.Log(100_000 / (100_000 - float64(i) - 0.5))
	}
	points := quantilePoints(residuals)
	if len(points) > maxPoints+2 || points[len(points)-1].Y != residuals[len(residuals)-1] {
		t.Errorf("%d points end at %v", len(points), points[len(points)-1])
	}
	for _, point := range points {
		if math.Abs(point.X-point.Y) > 1e-9 {
			t.Fatalf("got %v", point)
		}
	}
}
