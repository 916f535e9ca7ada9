package main

import (
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// csvRows returns the rows after the header, and the numbers in their last column.
func csvRows(t *testing.T, text string) (rows [][]string, last []float64) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	succeed(t, err)
	for _, row := range rows[1:] {
		value, err := strconv.ParseFloat(row[len(row)-1], 64)
		succeed(t, err)
		last = append(last, value)
	}
	return rows[1:], last
}

func TestAFitCanBeForecastAndDrawnFrom(t *testing.T) {
	dir := t.TempDir()
	sample, _ := netpp(t, exitOK, "simulate", "--model", "node-hawkes", "-n", "20", "-T", "30")
	sample = strings.NewReplacer("\n7,", "\n\"Doe, J\",", ",7,", ",\"Doe, J\",").Replace(sample)
	for _, command := range [][]string{{"fit", "-", "--model", "node-hawkes"}, {"stream", "--model", "hawkes", "--window", "5"}} {
		out := filepath.Join(dir, command[0])
		if status := execute(t.Context(), append(command, "-k", "2", "--out", out), strings.NewReader(sample), io.Discard, io.Discard); status != exitOK {
			t.Fatalf("%s exited with %d", command[0], status)
		}
		text, _ := netpp(t, exitOK, "forecast", out, "--horizon", "2")
		contains(t, text, "sender,receiver,expected\n", `"Doe, J"`)
		rows, expected := csvRows(t, text)
		if all := len(rows) == 20*19; all != (command[0] == "fit") || !slices.IsSortedFunc(expected, func(a, b float64) int { return cmp.Compare(b, a) }) {
			t.Errorf("%s: %d pairs, with the forecasts %v", command[0], len(rows), expected)
		}
		if top, _ := netpp(t, exitOK, "forecast", out, "--horizon", "2", "--top", "3"); !strings.HasPrefix(text, top) || strings.Count(top, "\n") != 4 {
			t.Errorf("%s: the top 3 are\n%s", command[0], top)
		}
		text, _ = netpp(t, exitOK, "forecast", out, "--horizon", "2", "--by", "community")
		if _, sums := csvRows(t, text); len(sums) != 4 || math.Abs(floats.Sum(sums)/floats.Sum(expected)-1) > 1e-9 {
			t.Errorf("%s: the communities have %v, and the pairs %v in all", command[0], sums, floats.Sum(expected))
		}
		counts := make([]float64, 40)
		for seed := range counts {
			text, _ = netpp(t, exitOK, "simulate", out, "--continue", "-T", "2", "--seed", strconv.Itoa(seed))
			counts[seed] = float64(strings.Count(text, "\n") - 1)
		}
		if mean, deviation := stat.MeanStdDev(counts, nil); math.Abs(mean-floats.Sum(expected)) > 4*deviation/math.Sqrt(40) || deviation == 0 {
			t.Errorf("%s: the draws have %.1f ± %.1f events, and the forecast %.1f", command[0], mean, deviation, floats.Sum(expected))
		}
		drawn := filepath.Join(out, "drawn")
		netpp(t, exitOK, "simulate", out, "--out", drawn)
		for _, name := range []string{"events.csv", "pairs.csv", "labels.csv"} {
			content, err := os.ReadFile(filepath.Join(drawn, name))
			succeed(t, err)
			contains(t, string(content), "\n\"Doe, J\",")
		}
	}
	for want, args := range map[string][]string{
		"needs --horizon":           {"forecast", dir + "/fit"},
		"--horizon must be above 0": {"forecast", dir + "/fit", "--horizon", "0"},
		"--horizon must be from":    {"forecast", dir + "/fit", "--horizon", "inf"},
		"pair or community":         {"forecast", dir + "/fit", "--horizon", "1", "--by", "node"},
		"not the folder of a fit":   {"forecast", dir, "--horizon", "1"},
		"a fit sets the model":      {"simulate", dir + "/fit", "-n", "5"},
		"--continue needs":          {"simulate", "--continue"},
	} {
		_, stderr := netpp(t, exitBadInput, args...)
		contains(t, stderr, want)
	}
}
