package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// twoSided returns events of 24 users on 30 items with the same names. User i prefers the items j with j mod 3 = i mod 2.
func twoSided() string {
	random, rows := rand.New(rand.NewPCG(1, 2)), "user,item,time\n"
	for time := 0.0; time < 40; time += random.ExpFloat64() / 200 {
		if i, j := random.IntN(24), random.IntN(30); j%3 == i%2 || random.IntN(8) == 0 || j%3 == 2 && random.IntN(2) == 0 {
			rows += fmt.Sprintf("%d,%d,%g\n", i, j, time)
		}
	}
	return rows
}

func TestFitAndStreamKeepTwoSidesApart(t *testing.T) {
	type keys struct {
		Nodes, K       int
		ReceiverK      int `json:"receiver_K"`
		Labels         map[string]int
		ReceiverLabels map[string]int `json:"receiver_labels"`
		Baseline       any
	}
	modulo := func(nodes, by int) map[string]string {
		truth := map[string]string{}
		for i := range nodes {
			truth[strconv.Itoa(i)] = strconv.Itoa(i % by)
		}
		return truth
	}
	input, dir := twoSided(), t.TempDir()
	var got keys
	for _, command := range [][]string{{"stream --window 10 --model poisson"}, {"fit - --json --test-from 30", "--out", dir}} {
		got = fitLast[keys](t, fitOutput(t, input, command[0]+" --bipartite", command[1:]...))
		if got.Nodes != 54 || got.K != 2 || got.ReceiverK != 3 || fitShape(got.Baseline) != "2×3" ||
			fitAgreement(got.Labels, modulo(24, 2)) != 1 || fitAgreement(got.ReceiverLabels, modulo(30, 3)) != 1 {
			t.Fatalf("%s: got %+v", command, got)
		}
	}
	rows := fitTable(t, dir, "memberships.csv")
	side := slices.Index(rows[0], "side")
	for _, row := range rows[1:] {
		labels := map[string]map[string]int{"sender": got.Labels, "receiver": got.ReceiverLabels}[row[side]]
		if k := labels[row[0]]; row[1] != strconv.Itoa(k) || row[2] != row[3+k] || (row[5] == "") != (row[side] == "sender") {
			t.Fatalf("the %s is in community %d, but its row is %v", row[side], k, row)
		}
	}
}
