package main

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// asCommand, if set in the environment, makes the test binary netpp itself.
const asCommand = "NETPP_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

// netpp runs a command line, which must end with the given status.
func netpp(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, log strings.Builder
	if got := execute(t.Context(), args, strings.NewReader(""), &out, &log); got != status {
		t.Fatalf("netpp %q exited with %d, want %d:\n%s%s", args, got, status, &out, &log)
	}
	return out.String(), log.String()
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sweepFile writes a study of 4 runs for each replicate.
func sweepFile(t *testing.T, replicates int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sweep.yaml")
	succeed(t, os.WriteFile(path, fmt.Appendf(nil, `
name: it's a "sweep"
replicates: %d
grid: {n: [20, 40], K: 2, rho: 0.5, T: 40, dT: 1}
truth: {model: poisson, baseline: [[0.5, 0.2], [0.2, 0.4]]}
estimators: [online, oracle]
checkpoints: {count: 10}
figures: [{kind: box, x: n, y: ari}]
`, replicates), 0o644))
	return path
}

// untimed exports every table of a folder, without its timings.
func untimed(t *testing.T, dir string) (rows []string) {
	t.Helper()
	timing := func(name string) bool { return strings.HasSuffix(name, "_seconds") }
	for _, table := range []string{"runs", "traces", "summary"} {
		text, _ := netpp(t, exitOK, "export", dir, table)
		records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		succeed(t, err)
		for _, record := range records[1:] {
			for column, name := range records[0] {
				if timing(name) {
					record[column] = ""
				}
			}
			if !slices.ContainsFunc(record, timing) {
				rows = append(rows, strings.Join(record, ","))
			}
		}
	}
	return rows
}

// matchesUnbroken compares a folder with a run of the study from start to end.
func matchesUnbroken(t *testing.T, dir, study string) {
	t.Helper()
	unbroken := t.TempDir()
	netpp(t, exitOK, "run", study, "--out", unbroken)
	if got, want := untimed(t, dir), untimed(t, unbroken); len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("the %d rows differ from the %d of an unbroken run", len(got), len(want))
	}
}

func TestWrongCallsExitWith2AndWriteNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, cause := range map[string]string{
		"rnu":                                   "Did you mean",
		"run":                                   "needs STUDY",
		"run quickstart nodes":                  `"nodes"`,
		"run quickstrat":                        "quickstart",
		"run missing.yaml":                      "missing.yaml",
		"run quickstart --wrokers 2":            "unknown flag",
		"run quickstart --workers 0":            "from 1",
		"run quickstart --replicates -1":        "from 1",
		"run quickstart --memory 8":             "with its unit",
		"run quickstart --memory 2MB":           "needs about",
		"run quickstart --memory 2MB --dry-run": "needs about",
		"run quickstart --shard 3":              "I/N",
		"run quickstart --shard 0/0":            "I/N",
		"run quickstart --shard 3/3":            "count from 0",
		"run link-prediction --data none":       "netpp data fetch",
		"list nothing":                          "no built-in study",
		"export . runs":                         "runs.parquet",
		"export . rows":                         "runs, traces or summary",
		"report .":                              "not a results folder",
		"collect .":                             "not a results folder",
		"status .":                              "not a results folder",
		"replay quickstart --cell 99":           "cells of quickstart",
		"paper --only nothing":                  "has no study",
		"data fetsh":                            "fetsh",
		"data fetch --mirror nowhere":           "http",
		"submit --print -- quickstart":          "needs STUDY",
		"submit quickstart --print --wait":      "print wait",
		"submit quickstart --print -- -a0-3":    "--shards",
	} {
		_, log := netpp(t, exitBadInput, strings.Fields(line)...)
		contains(t, log, cause)
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("wrong calls left %v", left)
	}
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	var visit func(command *cobra.Command)
	root := &cobra.Command{Use: "netpp"}
	root.AddCommand(commands()...)
	visit = func(command *cobra.Command) {
		for _, child := range command.Commands() {
			contains(t, child.Example, child.CommandPath())
			for line := range strings.Lines(child.Example) {
				line, _, _ = strings.Cut(line, " > ")
				if args, ours := strings.CutPrefix(strings.TrimSpace(line), child.CommandPath()+" "); ours {
					if err := child.ParseFlags(strings.Fields(args)); err != nil {
						t.Errorf("%s: %v", line, err)
					}
				}
			}
			visit(child)
		}
	}
	visit(root)
}

func TestVersionSchemaAndCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"--version":                         "netpp version ",
		"schema":                            `"$schema"`,
		"completion bash":                   "__start_netpp",
		"__complete run quick":              "quickstart",
		"__complete export . su":            "summary",
		"__complete paper --only nodes,reg": "nodes,regret",
	} {
		out, _ := netpp(t, exitOK, strings.Fields(line)...)
		contains(t, out, want)
	}
}

func TestFromABuiltinStudyToItsReport(t *testing.T) {
	t.Chdir(t.TempDir())
	out, _ := netpp(t, exitOK, "list")
	contains(t, out, "quickstart", "hawkes-parameters")
	out, _ = netpp(t, exitOK, "list", "quickstart")
	succeed(t, os.WriteFile("mine.yaml", []byte(out), 0o666))
	out, _ = netpp(t, exitOK, "run", "mine.yaml", "--dry-run")
	contains(t, out, "rho=0.15", "events", "memory", "runs to do")

	out, log := netpp(t, exitOK, "run", "quickstart", "--replicates", "2")
	dir := filepath.Join("netpp-results", "quickstart")
	page := filepath.Join(dir, "report.html")
	contains(t, out, "ari", "online", "batch")
	contains(t, log, page)
	_, log = netpp(t, exitOK, "run", "mine.yaml", "--replicates", "2")
	contains(t, log, "quickstart: 0 of")
	out, _ = netpp(t, exitOK, "status", dir)
	contains(t, out, "0 failed, 0 left", "up to date")

	succeed(t, os.Remove(page))
	netpp(t, exitOK, "report", dir)
	out, _ = netpp(t, exitOK, "replay", filepath.Join(dir, "study.yaml"), "--cell", "1", "--replicate", "1", "--out", "one")
	written, err := os.ReadFile(filepath.Join("one", "events.csv"))
	succeed(t, err)
	contains(t, out, fmt.Sprintf(`"events":%d,`, strings.Count(string(written), "\n")-1))
	_, err = os.Stat(page)
	succeed(t, err)
}

func TestCollectAndStatusNameAMissingShard(t *testing.T) {
	study, dir := sweepFile(t, 3), t.TempDir()
	netpp(t, exitOK, "run", study, "--out", dir, "--shard", "0/3")
	netpp(t, exitOK, "run", study, "--out", dir, "--shard", "2/3")
	_, log := netpp(t, exitFailure, "collect", dir)
	contains(t, log, "Unfinished shards: 1 (of 3)")
	out, _ := netpp(t, exitOK, "status", dir)
	contains(t, out, "12 runs, 8 done, 0 failed, 4 left", "1/3", "not running")
	out, _ = netpp(t, exitOK, "status", dir, "--json")
	contains(t, out, `"left":4`)
	netpp(t, exitOK, "run", filepath.Join(dir, "study.yaml"), "--out", dir, "--shard", "1/3")
	netpp(t, exitOK, "collect", dir)
	matchesUnbroken(t, dir, study)
}

func TestDataFetchFailsCleanly(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	dir := t.TempDir()
	_, log := netpp(t, exitFailure, "data", "fetch", "--mirror", server.URL, "--data", dir)
	contains(t, log, "404", dir)
}
