package harness

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
)

func TestPaperRunsTheRestWithoutDataAndResumes(t *testing.T) {
	var log strings.Builder
	settings := PaperSettings{
		Settings: Settings{Out: t.TempDir(), Data: t.TempDir(), Log: &log},
		Only:     []string{"link-prediction", "regret-scripts", "online-loss"}, Quick: true, Replicates: 1,
	}
	page, err := Paper(t.Context(), settings)
	must(t, err)
	for _, text := range []string{log.String(), string(read(t, page))} {
		if !strings.Contains(text, "netpp data fetch") {
			t.Errorf("nothing says how to get the data in %.300q", text)
		}
	}
	dir := filepath.Join(settings.Out, "regret-scripts")
	must(t, inspect(t, dir).Err())

	log.Reset()
	settings.Only = []string{"online-loss"}
	_, err = Paper(t.Context(), settings)
	must(t, err)
	if !strings.HasPrefix(log.String(), "paper: 0 of") || !bytes.Contains(read(t, page), []byte("regret-scripts/report.html")) {
		t.Errorf("the second call said %q, or dropped a study from the page", &log)
	}

	text := string(read(t, page))
	if strings.Index(text, "online-loss/report.html") > strings.Index(text, "regret-scripts/report.html") || strings.Contains(text, "was not run:") {
		t.Error("the page does not open with the study that was asked for")
	}

	for only, cause := range map[string]string{"link-prediction": "netpp data fetch", "quickstart": "has no study"} {
		settings.Only = []string{only}
		_, err = Paper(t.Context(), settings)
		refused(t, err, cause)
	}
}

func TestPaperReplacesAUsersPageOnlyByForce(t *testing.T) {
	settings := PaperSettings{Settings: Settings{Out: t.TempDir()}, Only: []string{"regret-scripts"}, Quick: true, Replicates: 1}
	page := filepath.Join(settings.Out, "index.html")
	must(t, os.WriteFile(page, []byte("mine"), 0o600))
	_, err := Paper(t.Context(), settings)
	refused(t, err, "--force")
	if string(read(t, page)) != "mine" || exists(filepath.Join(settings.Out, "regret-scripts")) {
		t.Fatal("the page was replaced, or work began")
	}
	settings.Force = true
	_, err = Paper(t.Context(), settings)
	must(t, err)
	if !bytes.Contains(read(t, page), []byte("regret-scripts/report.html")) {
		t.Error("force did not replace the page")
	}
}

func TestSharedRunsAreThoseThatAStudyComputesAlone(t *testing.T) {
	paper := func(only ...string) string {
		settings := PaperSettings{Settings: Settings{Out: t.TempDir(), Workers: 1}, Only: only, Quick: true, Replicates: 1}
		_, err := Paper(t.Context(), settings)
		must(t, err)
		return settings.Out
	}
	alone, together := paper("hawkes-nodes"), paper("hawkes-nodes", "hawkes-online-recovery")
	sameRows(t, rows(t, filepath.Join(together, "hawkes-nodes")), rows(t, filepath.Join(alone, "hawkes-nodes")))

	// Two fits never take exactly the same time, so equal times show that there was one.
	seconds := func(study string) (all []float64) {
		for row, err := range results.ReadRuns(filepath.Join(together, study)) {
			must(t, err)
			all = append(all, *row.FitSeconds)
		}
		return all
	}
	if taken, kept := seconds("hawkes-nodes"), seconds("hawkes-online-recovery"); !slices.Equal(taken, kept) {
		t.Errorf("the runs were computed twice, in %v and %v seconds", taken, kept)
	}
}
