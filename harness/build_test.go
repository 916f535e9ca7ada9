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
