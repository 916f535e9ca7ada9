package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/netpp/netpp/internal/caution"
)

// fitCall runs a command line, whose words are parted by spaces, with further arguments after it.
func fitCall(t *testing.T, input, line string, more ...string) (status int, stdout, stderr string) {
	var out, notes bytes.Buffer
	status = execute(t.Context(), append(strings.Fields(line), more...), strings.NewReader(input), &out, &notes)
	return status, out.String(), notes.String()
}

func fitOutput(t *testing.T, input, line string, more ...string) string {
	t.Helper()
	status, stdout, stderr := fitCall(t, input, line, more...)
	if status != exitOK {
		t.Fatalf("%s %v: status %d: %s", line, more, status, stderr)
	}
	return stdout
}

// fitKeys are the keys that a fit, a stream's last line and a simulated truth share.
type fitKeys struct {
	Nodes, Pairs, Events, K            int
	Labels                             map[string]int
	Baseline, Excitation, Decay, Reply any
	ELBO                               float64
	Heldout                            float64 `json:"heldout_loglik_per_event"`
	Notes                              []string
	Cautions                           []caution.Caution
	Proportions                        []float64
	Parameters                         any
}

// fitDecode reads the last line of JSON.
func fitDecode(t *testing.T, output string) fitKeys { return fitLast[fitKeys](t, output) }

func fitRead(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func fitTable(t *testing.T, path ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(fitRead(t, path...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// fitTruth returns the labels that simulate wrote in dir.
func fitTruth(t *testing.T, dir string) map[string]string {
	truth := map[string]string{}
	for _, row := range fitTable(t, dir, "labels.csv")[1:] {
		truth[row[0]] = row[1]
	}
	return truth
}

// fitAgreement is the adjusted Rand index, from its definition on pairs of nodes.
func fitAgreement(labels map[string]int, truth map[string]string) float64 {
	var all, both, found, meant float64
	for i := range truth {
		for j := range truth {
			if i >= j {
				continue
			}
			if all++; labels[i] == labels[j] {
				found++
			}
			if truth[i] == truth[j] {
				if meant++; labels[i] == labels[j] {
					both++
				}
			}
		}
	}
	return (both - found*meant/all) / ((found+meant)/2 - found*meant/all)
}

// fitShape spells the sizes of nested lists, as in "2×2".
func fitShape(value any) string {
	list, ok := value.([]any)
	switch {
	case value == nil:
		return "null"
	case !ok:
		return "number"
	}
	return strings.TrimSuffix(fmt.Sprintf("%d×%s", len(list), fitShape(list[0])), "×number")
}

func TestFitRecoversWhatSimulateWrote(t *testing.T) {
	for kind, shapes := range map[string]string{
		"poisson": "2×2 null null", "inhom-poisson": "2×2×2 null null", "hawkes": "2×2 2×2 number", "inhom-hawkes": "2×2×2 2×2 number", "dc-hawkes": "",
	} {
		t.Run(kind, func(t *testing.T) {
			dir, flags := t.TempDir(), " --model "+kind
			fitOutput(t, "", "simulate -n 60 -T 60"+flags, "--out", dir)
			truth := fitDecode(t, fitRead(t, dir, "parameters.json"))
			if strings.HasPrefix(kind, "inhom") {
				flags += " --steps 2 --step-length 10"
			}
			for _, method := range []string{"batch", "incremental"} {
				got := fitDecode(t, fitOutput(t, "", "fit --json --start 0 --end 60 --method "+method+flags,
					filepath.Join(dir, "events.csv"), "--pairs", filepath.Join(dir, "pairs.csv")))
				if ari := fitAgreement(got.Labels, fitTruth(t, dir)); got.K != 2 || ari < 0.9 || got.Events != truth.Events || got.Pairs != truth.Pairs {
					t.Errorf("%s: K = %d, ARI %.2f, %d of %d events, %d of %d pairs", method, got.K, ari, got.Events, truth.Events, got.Pairs, truth.Pairs)
				}
				want := shapes + " null"
				if kind == "dc-hawkes" {
					want = "2×2" + strings.Repeat(" "+fitShape(got.Decay), 3)
				}
				if shape := strings.Join([]string{fitShape(got.Baseline), fitShape(got.Excitation), fitShape(got.Decay), fitShape(got.Reply)}, " "); shape != want {
					t.Errorf("%s: baseline, excitation, decay and reply are %s, want %s", method, shape, want)
				}
			}
		})
	}
}

func TestFitOtherMethods(t *testing.T) {
	dir := t.TempDir()
	fitOutput(t, "", "simulate -n 40 -T 30 --rho 1 --model poisson --out", dir)
	for _, flags := range []string{"online --model poisson", "spectral", "pensky-zhang --window 1"} {
		got := fitDecode(t, fitOutput(t, fitRead(t, dir, "events.csv"), "fit - -k 2 --json --method "+flags))
		if ari := fitAgreement(got.Labels, fitTruth(t, dir)); ari < 0.8 || (got.Baseline != nil) != strings.HasPrefix(flags, "online") {
			t.Errorf("%s: ARI %.2f, baseline %v", flags, ari, got.Baseline)
		}
	}
}

const fitTiny = "sender,receiver,time\n007,7,100\n=1+1,\"<b>x,y\",101\n007,7,102\n7,007,104\n007,7,104\n007,new,110\n"

func TestFitWritesAFolderWithNamesAsText(t *testing.T) {
	dir := t.TempDir()
	summary := fitOutput(t, fitTiny, "fit - -k 1 --model poisson --out", dir)
	if !strings.Contains(summary, "6 events, 5 nodes, 4 directed pairs") {
		t.Errorf("the summary is\n%s", summary)
	}
	if got, want := fitDecode(t, fitRead(t, dir, "fit.json")).Labels, map[string]int{"007": 0, "7": 0, "=1+1": 0, "<b>x,y": 0, "new": 0}; !reflect.DeepEqual(got, want) {
		t.Errorf("the labels are %v, want %v", got, want)
	}
	for _, row := range []string{"node,community,probability,probability_0\n", "\n007,0,1,1\n", "\n'=1+1,0,1,1\n", "\n\"<b>x,y\",0,1,1\n"} {
		if got := fitRead(t, dir, "memberships.csv"); !strings.Contains(got, row) {
			t.Errorf("memberships.csv lacks %q:\n%s", row, got)
		}
	}
	// 6 events in 4·10 units of pair time: the rate is 6/40, and its standard error √6/40.
	rows := fitTable(t, dir, "parameters.csv")
	for column, want := range []float64{0.15, math.Sqrt(6) / 40, 0.15 - 1.959964*math.Sqrt(6)/40, 0.15 + 1.959964*math.Sqrt(6)/40} {
		var got float64
		if _, err := fmt.Sscan(rows[2][1+column], &got); err != nil || rows[2][0] != "baseline[0][0]" || math.Abs(got-want) > 1e-6 {
			t.Errorf("the %s of %s is %g, want %g", rows[0][1+column], rows[2][0], got, want)
		}
	}
	if !strings.Contains(fitRead(t, dir, "report.html"), "baseline[0][0]") {
		t.Error("the report lacks the parameters")
	}
}

func TestFitHoldsOutTheEventsFromTheCutOn(t *testing.T) {
	got := fitDecode(t, fitOutput(t, fitTiny, "fit - -k 1 --model poisson --json --test-from 104"))
	// 3 events train on 4 pairs for 4 units of time, and 3 test for 6 units.
	const rate = 3.0 / 16
	if want := (3*math.Log(rate) - rate*4*6) / 3; math.Abs(got.Heldout-want) > 1e-6 || got.Nodes != 5 || got.Events != 6 {
		t.Errorf("got %+v, want a held-out log-likelihood of %g", got, want)
	}
	if notes := strings.Join(got.Notes, "\n"); !strings.Contains(notes, "does not compare") || !strings.Contains(notes, "from the whole file") {
		t.Errorf("the notes are %q", got.Notes)
	}
}

func TestFitPairsOnlyNameNodesForDCHawkes(t *testing.T) {
	pairs := filepath.Join(t.TempDir(), "pairs.csv")
	if err := os.WriteFile(pairs, []byte("sender,receiver\n007,7\nquiet,silent\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"fit - --json", "stream"} {
		status, stdout, stderr := fitCall(t, fitTiny, command+" -k 1 --pairs", pairs)
		if status != exitOK || len(fitDecode(t, stdout).Labels) != 7 || !strings.Contains(stderr, "only names the nodes") {
			t.Errorf("%s: status %d, %s%s", command, status, stdout, stderr)
		}
	}
}

func TestFitWarnsWhereDCHawkesDoesNotSuit(t *testing.T) {
	for kind, want := range map[string]bool{"poisson": true, "dc-hawkes": false} {
		input := fitOutput(t, "", "simulate -n 20 -T 300 --model", kind)
		for _, command := range []string{"fit -", "stream --window 30"} {
			if status, _, stderr := fitCall(t, input, command+" -k 1 --model dc-hawkes"); status != exitOK || strings.Contains(stderr, "try --model") != want {
				t.Errorf("%s on %s events: status %d, %s", command, kind, status, stderr)
			}
		}
	}
}

func TestFitStreamAndSimulateRefuseWrongCalls(t *testing.T) {
	for line, want := range map[string]string{
		"fit":                                  "needs FILE",
		"fit missing.csv":                      "missing.csv",
		"fit - -k 0":                           "auto or from 1",
		"fit - -k 6":                           "at most the number of nodes, 5",
		"fit - -K 2":                           "did you mean -k?",
		"fit - --model hawks":                  "must be one of",
		"fit - --method em":                    "--method must be",
		"fit - --method online -k 2":           "choose --model poisson",
		"fit - --method online --model hawkes": "as in -k 2",
		"fit - --method spectral -k 2 --test-from 3":           "fits no rates",
		"fit - --alpha 0.7":                                    "--alpha: alpha does not apply to batch",
		"fit - --method online -k 2 --model poisson --alpha 2": "--alpha",
		"fit - --steps 2":                                      "needs --step-length",
		"fit - --step-length 2":                                "needs --steps",
		"fit - --steps 2 --step-length 10":                     "never reach",
		"fit - --steps 2 --step-length 1e-9":                   "more than",
		"fit - --model hawkes --steps 2":                       "use inhom-hawkes",
		"fit - --window 0":                                     "above 0",
		"fit - --window NaN":                                   "above 0",
		"fit - --method incremental --window 1e-9":             "more than",
		"fit - --test-from 5":                                  "from 100 to 110",
		"fit - --test-from 110":                                "--test-from 110",
		"fit - --test-from soon":                               "--test-from",
		"stream events.csv":                                    "< events.csv",
		"stream --method batch":                                "use netpp fit",
		"stream --switches on":                                 "cusum, gap or off",
		"stream --end 50":                                      "--end",
		"stream --time-unit fortnights":                        "fortnights",
		"simulate -n 0":                                        "above 0",
		"simulate nodes":                                       "--cell 1",
		"simulate --preset ladder-hawkes --model ppp":          "ppp",
	} {
		if status, stdout, stderr := fitCall(t, fitTiny, line); status != exitBadInput || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d with %q and %q, want status 2 and %q", line, status, stdout, stderr, want)
		}
	}
}

func TestFitGivesAMethodItsSettings(t *testing.T) {
	input := fitOutput(t, "", "simulate -n 20 -T 30 --rho 1 --model hawkes")
	for line, flags := range map[string][]string{
		"--method online": {"--alpha 0.9", "--init random", "--gradient-steps 3"},
		"--method batch":  {"--max-iterations 1"},
	} {
		line = "fit - --json -k 2 --model hawkes " + line + " "
		byDefault := fitDecode(t, fitOutput(t, input, line)).ELBO
		for _, flag := range flags {
			if fitDecode(t, fitOutput(t, input, line+flag)).ELBO == byDefault {
				t.Errorf("%s has no effect on %s", flag, line)
			}
		}
	}
}

func TestFitListsEveryWeightOfNodeHawkes(t *testing.T) {
	got := fitLast[struct {
		Decay      []float64
		Weights    map[string][]float64 `json:"node_excitation"`
		Parameters []struct{ Name string }
	}](t, fitOutput(t, fitTiny, "fit - --json -k 1 --model node-hawkes"))
	// One proportion and one baseline, and for each decay itself, the pair's two weights and five more.
	if decays := len(got.Decay); len(got.Weights) != 5 || len(got.Weights["sender_sends"]) != decays || len(got.Parameters) != 2+8*decays {
		t.Errorf("got %+v", got)
	}
}
