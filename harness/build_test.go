package harness

import (
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
)

func TestRowsOfAnotherUnversionedBuildGetAWarning(t *testing.T) {
	var log strings.Builder
	study, settings := parse(t, small, "replicates: 6", "replicates: 1"), Settings{Out: t.TempDir(), Workers: 1}
	mustRun(t, study, settings)
	warns := func() bool {
		settings.Log = &log
		_, err := DryRun(t.Context(), study, settings)
		must(t, err)
		return strings.Contains(log.String(), "has rows from")
	}
	if warns() {
		t.Errorf("the same build is taken for another: %s", &log)
	}
	manifest, err := results.ReadManifest(settings.Out)
	must(t, err)
	manifest.Builds[0].Version = unversioned
	must(t, results.WriteManifest(settings.Out, manifest))
	if !warns() {
		t.Errorf("%s is taken for this build", unversioned)
	}
}

func TestRowsOfAnotherArchitectureLevelGetAWarning(t *testing.T) {
	var log strings.Builder
	study, settings := parse(t, small, "replicates: 6", "replicates: 1"), Settings{Out: t.TempDir(), Workers: 1, Log: &log}
	mustRun(t, study, settings)
	manifest, err := results.ReadManifest(settings.Out)
	must(t, err)
	if manifest.Builds[0].Level == "" || strings.Contains(log.String(), "round differently") {
		t.Fatalf("the build is %v, and the log: %s", manifest.Builds[0], &log)
	}
	manifest.Builds[0].Level = "another"
	must(t, results.WriteManifest(settings.Out, manifest))
	mustRun(t, parse(t, small, "replicates: 6", "replicates: 2"), settings)
	if !strings.Contains(log.String(), "round differently") {
		t.Errorf("no warning in: %s", &log)
	}
}
