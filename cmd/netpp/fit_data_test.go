package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func fitData(t *testing.T, name string) string {
	dir := os.Getenv("NETPP_DATA")
	if dir == "" {
		t.Skip("NETPP_DATA does not name the folder of public data")
	}
	return filepath.Join(dir, name)
}

// The maxima come from an independent numerical optimisation.
func TestFitReachesTheMaximaOfCollege(t *testing.T) {
	const line = "fit -k 1 --method batch --time-unit day --json --model"
	path := fitData(t, "CollegeMsg.txt.gz")
	poisson, hawkes := fitDecode(t, fitOutput(t, "", line, "poisson", path)), fitDecode(t, fitOutput(t, "", line, "hawkes", path))
	only := func(matrix any) float64 { return matrix.([]any)[0].([]any)[0].(float64) }
	for _, c := range []struct {
		name             string
		got, want, slack float64
	}{
		{"poisson's log-likelihood", poisson.ELBO, -310254.860, 0.002},
		{"poisson's baseline", only(poisson.Baseline), 0.0152196, 1e-7},
		{"hawkes's log-likelihood", hawkes.ELBO, -164793.775, 0.002},
		{"hawkes's baseline", only(hawkes.Baseline), 0.0094479, 2e-6},
		{"excitation", only(hawkes.Excitation), 0.379279, 1e-4},
		{"decay", hawkes.Decay.(float64), 60.131, 0.05},
	} {
		if !(math.Abs(c.got-c.want) <= c.slack) {
			t.Errorf("%s is %.9g, want %.9g", c.name, c.got, c.want)
		}
	}
}

func TestFitFindsSchoolClasses(t *testing.T) {
	for _, c := range []struct{ events, labels, K, want string }{
		{"high-school-2012.tsv.gz", "high-school-labels.csv", "5", `ARI (0\.9[6-9]|1\.00)`},
		{"primary-school.tsv.gz", "primary-school-labels.csv", "10", `ARI (0\.9|1\.00)`},
	} {
		summary := fitOutput(t, "", "fit --undirected -k", c.K, fitData(t, c.events), "--labels", fitData(t, "labelled/"+c.labels))
		if !regexp.MustCompile(c.want).MatchString(summary) {
			t.Errorf("want %s in\n%s", c.want, summary)
		}
	}
}

// The scores to beat are the best of Multivariate Community Hawkes (MULCH) on the same files and cuts.
func TestFitBeatsAPeerOnHeldOutEvents(t *testing.T) {
	for _, c := range []struct {
		name, cut string
		peer      float64
	}{{"reality-mining.csv", "597.6443", -3.859}, {"enron.csv", "831.5446", -5.412}} {
		got := fitDecode(t, fitOutput(t, "", "fit -k auto --json --test-from", c.cut, fitData(t, c.name)))
		if t.Logf("%s: %.4f with K = %d", c.name, got.Heldout, got.K); !(got.Heldout > c.peer && got.Heldout < 0) {
			t.Errorf("%s: held-out log-likelihood %.4f, want above %g", c.name, got.Heldout, c.peer)
		}
	}
}
