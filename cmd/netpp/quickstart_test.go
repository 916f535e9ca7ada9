package main

import (
	"testing"

	"github.com/netpp/netpp/results"
)

func TestQuickstartEntersTheFirstReleasesFolderAndTellsMethodsApart(t *testing.T) {
	dir := t.TempDir()
	netpp(t, exitOK, "run", "testdata/first-quickstart.yaml", "--replicates", "1", "--out", dir)
	netpp(t, exitOK, "run", "quickstart", "--replicates", "1", "--out", dir)
	total, cells := map[string]float64{}, map[string]float64{}
	for row, err := range results.ReadRuns(dir) {
		if succeed(t, err); row.Dataset == "signal" {
			total[row.Estimator] += *row.ARI
			cells[row.Estimator]++
		}
	}
	mean := func(estimator string) float64 { return total[estimator] / cells[estimator] }
	if !(mean("incremental") > mean("online")+0.1 && mean("online") > mean("spectral")+0.1) {
		t.Errorf("the ARIs sum to %v", total)
	}
}
