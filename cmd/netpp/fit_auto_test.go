package main

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/model"
)

type autoKeys struct {
	fitKeys
	Model      model.Kind
	Models     []estimators.ModelScore
	MainK      int            `json:"main_K"`
	MainLabels map[string]int `json:"main_labels"`
	MainARI    float64        `json:"main_ari"`
	Density    float64
	Rates      [][]float64
}

func TestFitAndStreamNeedNoFlags(t *testing.T) {
	for _, kind := range []model.Kind{model.Poisson, model.DCHawkes} {
		dir := t.TempDir()
		fitOutput(t, "", "simulate -n 60 -T 60 --model "+string(kind), "--out", dir)
		for _, command := range []string{"fit - --json", "stream --window 5"} {
			got := fitLast[autoKeys](t, fitOutput(t, fitRead(t, dir, "events.csv"), command))
			if ari := fitAgreement(got.MainLabels, fitTruth(t, dir)); got.Model != kind || len(got.Models) < 2 || got.K != 2 || got.MainK != 2 || ari < 0.9 || len(got.Cautions) > 0 {
				t.Errorf("%s on %s: ARI %.2f with %+v", command, kind, ari, got)
			}
		}
	}
}

// A third of the listed pairs have no event. Without the list, auto estimates how many there are.
func TestAutoAllowsForSilentPairs(t *testing.T) {
	dir := t.TempDir()
	fitOutput(t, "", "simulate -n 150 -k 1 -T 0.55 --rho 0.3 --model poisson --out", dir)
	truth, path := fitDecode(t, fitRead(t, dir, "parameters.json")), filepath.Join(dir, "events.csv")
	want := float64(truth.Events) / float64(truth.Pairs) / 0.55
	const line = "fit --json --start 0 --end 0.55"
	if got := fitLast[autoKeys](t, fitOutput(t, "", line, path)); math.Abs(got.Rates[0][0]/want-1) > 0.08 || math.Abs(got.Density-0.3) > 0.03 || len(got.Cautions) > 0 {
		t.Errorf("without the list: %s with the rates %v, density %g and %v; want the rate %g", got.Model, got.Rates, got.Density, got.Cautions, want)
	}
	got := fitLast[autoKeys](t, fitOutput(t, "", line, path, "--pairs", filepath.Join(dir, "pairs.csv")))
	if math.Abs(got.Rates[0][0]/want-1) > 1e-6 || got.Pairs != truth.Pairs || got.Density != 0 || len(got.Models) < 2 {
		t.Errorf("with the list: %s with the rates %v on %d pairs; want the rate %g on %d", got.Model, got.Rates, got.Pairs, want, truth.Pairs)
	}
}

// Some pupils first appear after the cut, and their main communities come from the prior.
func TestMainCommunitiesOfASchoolAreItsClasses(t *testing.T) {
	flags := []string{fitData(t, "high-school-2012.tsv.gz"), "--labels", fitData(t, "labelled/high-school-labels.csv")}
	got := fitLast[autoKeys](t, fitOutput(t, "", "fit --json --undirected --test-from 1353670000", flags...))
	if got.MainK >= got.K || got.MainARI < 0.85 || len(got.MainLabels) != got.Nodes {
		t.Errorf("K = %d and main_K = %d, with ARI %.2f on %d of %d nodes", got.K, got.MainK, got.MainARI, len(got.MainLabels), got.Nodes)
	}
}

func TestAGivenKWithoutCommunitiesGetsACaution(t *testing.T) {
	input := fitOutput(t, "", "simulate -n 60 -k 1 -T 10 --model poisson")
	for _, command := range []string{"fit - --json", "stream"} {
		if got := fitDecode(t, fitOutput(t, input, command+" -k 3 --model poisson")).Cautions; len(got) != 1 || got[0].Kind != "no-communities" {
			t.Errorf("%s: the cautions are %v", command, got)
		}
	}
}

func TestACheckpointKeepsItsModelUnderAuto(t *testing.T) {
	input, checkpoint := fitOutput(t, "", "simulate -n 30 -T 30 --model poisson"), filepath.Join(t.TempDir(), "checkpoint")
	fitOutput(t, input[:strings.LastIndex(input[:len(input)/2], "\n")+1], "stream --window 5 --model dc-hawkes --checkpoint", checkpoint)
	_, stdout, stderr := fitCall(t, input, "stream --window 5 --checkpoint", checkpoint)
	if got := fitLast[autoKeys](t, stdout); got.Model != model.DCHawkes || got.Models != nil || !strings.Contains(stderr, "keeps that model") {
		t.Errorf("the stream ends with %s, and says %s", got.Model, stderr)
	}
}
