package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// retime rewrites the times of simulated events.
func retime(input string, change func(float64) float64) string {
	var rows strings.Builder
	for row := range strings.Lines(input) {
		cut := strings.LastIndex(row, ",") + 1
		if t, err := strconv.ParseFloat(strings.TrimSpace(row[cut:]), 64); err == nil {
			row = row[:cut] + strconv.FormatFloat(change(t), 'f', -1, 64) + "\n"
		}
		rows.WriteString(row)
	}
	return rows.String()
}

func TestCautionsComeWhereTheDataBreakTheFit(t *testing.T) {
	const header = "sender,receiver,time\n"
	hawkes := fitOutput(t, "", "simulate -n 12 -T 60 --rho 1 --model hawkes")
	unix := strings.TrimPrefix(retime(hawkes, func(t float64) float64 { return 1.7e9 + t }), header)
	rows := strings.Count(unix, "\n")
	for name, c := range map[string]struct {
		input, flags, kind string
		words              []string
	}{
		"clean":           {hawkes, "--model hawkes", "", nil},
		"clean dc-hawkes": {fitOutput(t, "", "simulate -n 30 -T 60 --model dc-hawkes"), "--model dc-hawkes", "", nil},
		"rounded":         {retime(hawkes, math.Floor), "--model hawkes", "tied-times", []string{"decay"}},
		"a row at 0":      {header + "0,1,0\n" + unix, "--model dc-hawkes", "long-gap", []string{"line 2,", "--start 1700000000."}},
		"a row far ahead": {header + unix + "0,1,4000000000\n", "--model poisson", "long-gap", []string{fmt.Sprintf("line %d,", rows+2), "--end 17000000"}},
		"a hole":          {retime(hawkes, func(t float64) float64 { return t + 60*math.Floor(t/40) }), "--model poisson", "long-gap", []string{"50 %", "2 times", "--end 39."}},
		"sparse":          {fitOutput(t, "", "simulate -n 60 -T 2 --rho 1 --model poisson"), "--model poisson", "unseen-pairs", []string{"--pairs"}},
	} {
		for _, command := range []string{"fit - --json", "stream --window 10"} {
			got := fitDecode(t, fitOutput(t, c.input, command+" -k 1 "+c.flags)).Cautions
			if c.kind == "" && len(got) == 0 {
				continue
			}
			if len(got) != 1 || got[0].Kind != c.kind {
				t.Errorf("%s, %s: got %v, want only %q", name, command, got, c.kind)
				continue
			}
			contains(t, got[0].String(), c.words...)
		}
	}
}

func TestACautionIsInEveryOutput(t *testing.T) {
	dir := t.TempDir()
	input := "sender,receiver,time\n"
	for _, time := range []int{0, 0, 0, 1, 3, 5, 5, 8, 9, 10} {
		input += fmt.Sprintf("a,b,%d\n", time)
	}
	_, summary, notes := fitCall(t, input, "fit - -k 1 --model hawkes --out", dir)
	for _, text := range []string{summary, notes, fitRead(t, dir, "fit.json"), fitRead(t, dir, "report.html")} {
		contains(t, text, "5 of 10 events (50 %) are tied")
	}
}

func TestStreamSaysWhenItsInputRunsBackwards(t *testing.T) {
	rows := slices.Collect(strings.Lines(fitOutput(t, "", "simulate -n 12 -T 10 --rho 1")))
	slices.Reverse(rows[1:])
	input, checkpoint := strings.Join(rows, ""), filepath.Join(t.TempDir(), "checkpoint")
	status, _, stderr := fitCall(t, input, "stream --checkpoint", checkpoint)
	if _, err := os.Stat(checkpoint); status != exitBadInput || !strings.Contains(stderr, "newest first") || err == nil {
		t.Errorf("status %d with %s; the checkpoint gives %v", status, stderr, err)
	}
	if got := fitDecode(t, fitOutput(t, input, "stream -k 1 --start 0")).Cautions; len(got) == 0 || got[0].Kind != "late-events" {
		t.Errorf("with --start, the cautions are %v", got)
	}
}

func TestTheTestPeriodDoesNotShapeAFitOfAllPairs(t *testing.T) {
	// Names such as 5a put the late nodes among the others.
	input := fitOutput(t, "", "simulate -n 30 -T 60 --model dc-hawkes")
	late := input
	for i := range 40 {
		late += fmt.Sprintf("%da,%d,%g\n", i, i%30, 50+float64(i)/10)
	}
	for _, method := range []string{"batch", "incremental"} {
		line := "fit - --json --model dc-hawkes --method " + method
		want, got := fitDecode(t, fitOutput(t, input, line+" --end 50")), fitDecode(t, fitOutput(t, late, line+" --test-from 50"))
		largest := slices.Index(want.Proportions, slices.Max(want.Proportions))
		for i := range 40 {
			want.Labels[fmt.Sprintf("%da", i)] = largest
		}
		trained := func(f fitKeys) []any { return []any{f.K, f.ELBO, f.Proportions, f.Parameters, f.Labels} }
		if !reflect.DeepEqual(trained(got), trained(want)) {
			t.Errorf("%s: with a test period the fit is\n%v\nand without it\n%v", method, trained(got), trained(want))
		}
	}
}

func TestFitAndStreamLeaveOtherFilesAlone(t *testing.T) {
	for _, command := range []string{"fit - -k 1 --method spectral --out", "stream -k 1 --out"} {
		for _, name := range []string{"parameters.csv", "report.html", "figures/icl.png"} {
			dir := t.TempDir()
			succeed(t, os.Mkdir(filepath.Join(dir, "figures"), 0o777))
			succeed(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
			status, stdout, stderr := fitCall(t, fitTiny, command, dir)
			if status != exitBadInput || stdout != "" || fitRead(t, dir, name) != "mine" {
				t.Errorf("%s over %s: status %d with %s%s", command, name, status, stdout, stderr)
			}
			contains(t, stderr, name, "--force")
			if name == "parameters.csv" {
				fitOutput(t, fitTiny, command, dir, "--force")
				contains(t, fitRead(t, dir, name), "proportions")
			}
		}
	}
}

func TestFitSaysThatItWasInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	waiting, feeder := io.Pipe()
	defer func() { _ = feeder.Close() }()
	for _, input := range []io.Reader{strings.NewReader(fitTiny), waiting} {
		var stderr strings.Builder
		if status := execute(ctx, []string{"fit", "-"}, input, io.Discard, &stderr); status != exitFailure || !strings.Contains(stderr.String(), "netpp: interrupted") {
			t.Errorf("status %d with %q", status, &stderr)
		}
	}
}

func TestFitAndStreamRefuseWhatMemoryCannotHold(t *testing.T) {
	t.Setenv("SLURM_MEM_PER_NODE", "600") // megabytes; a thousand steps on each pair need more
	var input strings.Builder
	for e := range 20_000 {
		fmt.Fprintf(&input, "a%d,b%d,%d\n", e%200, e/200, e)
	}
	for command, work := range map[string]string{"fit -": "fitting 20,000 events", "stream --window 1e6": "a stream of 20,000 pairs"} {
		status, _, stderr := fitCall(t, input.String(), command+" --steps 1000 --step-length 1")
		if contains(t, stderr, work, "the Slurm job allows"); status != exitBadInput {
			t.Errorf("%s: status %d", command, status)
		}
	}
}
