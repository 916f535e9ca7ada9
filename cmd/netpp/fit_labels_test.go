package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// fitLast decodes the last line of JSON.
func fitLast[T any](t *testing.T, output string) (value T) {
	t.Helper()
	output = strings.TrimSpace(output)
	succeed(t, json.Unmarshal([]byte(output[strings.LastIndex(output, "\n")+1:]), &value))
	return value
}

func fitFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file.csv")
	succeed(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func TestFitAndStreamScoreKnownLabels(t *testing.T) {
	dir := t.TempDir()
	fitOutput(t, "", "simulate -n 30 -T 30 --rho 1 --model poisson --out", dir)
	input, truth := fitRead(t, dir, "events.csv"), fitTruth(t, dir)
	delete(truth, "0")
	truth["1"] = "odd one"
	rows := "node,label\nstranger,0\n"
	for node, label := range truth {
		rows += node + "," + label + "\n"
	}
	const flags = " -k 2 --model poisson --labels"
	for _, command := range []string{"fit - --json", "stream --window 5"} {
		_, stdout, stderr := fitCall(t, input, command+flags, fitFile(t, rows))
		got := fitLast[map[string]any](t, stdout)
		want := fitAgreement(fitDecode(t, stdout).Labels, truth)
		if ari, _ := got["ari"].(float64); math.Abs(ari-want) > 1e-12 || want > 0.99 || got["main_ari"] != ari || got["unmatched_names"] != 1.0 {
			t.Errorf("%s: got %v, want an ARI of %g", command, got, want)
		}
		contains(t, stderr, `29 of 30 nodes have a label; 1 of the file's 30 names did not match a node, such as "stranger"`)
	}
	summary := strings.Join(strings.Fields(fitOutput(t, input, "fit -"+flags, fitFile(t, rows))), " ")
	contains(t, summary, "ARI 0.9", "community 0 1 odd one")
	if status, _, stderr := fitCall(t, input, "fit -"+flags, fitFile(t, "node,label\nx,1\ny,2\n")); status != exitBadInput || !strings.Contains(stderr, "0 of 30 nodes") {
		t.Errorf("labels of other nodes give status %d and %s", status, stderr)
	}
}

func TestMembershipsKeepDistinctNamesDistinct(t *testing.T) {
	dir := t.TempDir()
	fitOutput(t, "sender,receiver,time\n=1+1,'=1+1,1\n''=1+1,'plain,2\n", "fit - -k 1 --model poisson --out", dir)
	var names []string
	for _, row := range fitTable(t, dir, "memberships.csv")[1:] {
		names = append(names, row[0])
	}
	if slices.Sort(names); !slices.Equal(names, []string{"'''=1+1", "''=1+1", "'=1+1", "'plain"}) {
		t.Errorf("the names are %q", names)
	}
}

func TestLabelsOverTimeFollowTheLinesAcrossARestart(t *testing.T) {
	input := fitOutput(t, "", "simulate -n 30 -T 20 --rho 0.5 --model poisson")
	const line = "stream -k 2 --model poisson --window 0.5"
	want := map[[2]string]string{}
	for printed := range strings.Lines(fitOutput(t, input, line)) {
		window := fitLast[struct {
			End     json.Number
			Changed map[string]int
		}](t, printed)
		for node, k := range window.Changed {
			want[[2]string{window.End.String(), node}] = strconv.Itoa(k)
		}
	}
	dir := t.TempDir()
	for _, part := range []string{input[:strings.LastIndex(input[:len(input)/10], "\n")+1], input} {
		fitOutput(t, part, line, "--out", dir, "--checkpoint", filepath.Join(dir, "checkpoint"))
	}
	rows := fitTable(t, dir, "labels-over-time.csv")[1:]
	if len(rows) != len(want) || len(rows) <= 30 || slices.ContainsFunc(rows, func(row []string) bool { return want[[2]string{row[0], row[1]}] != row[2] }) {
		t.Errorf("the table is %v, and the lines give %v", rows, want)
	}
}
