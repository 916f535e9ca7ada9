package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// clockOf returns the clock of a file whose first event is at the given time.
func clockOf(t testing.TB, first, unit string) events.Clock {
	t.Helper()
	scanner := events.NewScanner(strings.NewReader("sender,receiver,time\na,b,"+first+"\n"), "events", events.ReadSettings{TimeUnit: unit})
	scanner.Scan()
	must(t, scanner.Err())
	return scanner.Clock()
}

// plantedFit has four equal blocks in two main communities. Node i is in block i mod 4, and has pairs with
// five nodes of its block and one of the next. Each pair has one event, in the four weeks from Monday 1 January 2024.
func plantedFit(t testing.TB, nodes int) Fit {
	const K, days = 4, 28
	random := rand.New(rand.NewPCG(1, 2))
	network := &events.Network{Nodes: nodes}
	fit := Fit{Title: "calls.csv", TimeUnit: "day", Clock: clockOf(t, "2024-01-01T00:00:00Z", "day"), Model: "dc-hawkes", Network: network, Log: &events.Log{Network: network, End: days}}
	for i := range nodes {
		fit.Names, fit.Labels, fit.Main = append(fit.Names, fmt.Sprint("node ", i)), append(fit.Labels, i%K), append(fit.Main, i%K/2)
		for link := range 6 {
			j := (i + K*(1+random.IntN(nodes/K-1)) + link/5) % nodes
			fit.Log.Pairs, fit.Log.Times = append(fit.Log.Pairs, int32(network.Pairs())), append(fit.Log.Times, days*random.Float64())
			network.Senders, network.Receivers = append(network.Senders, int32(i)), append(network.Receivers, int32(j))
		}
	}
	fit.Estimate = &model.Estimate{Membership: model.Certain(fit.Labels, K), Params: model.Params{
		Spec: model.Spec{Kind: model.DCHawkes, K: K, Steps: 1}, Baseline: make([]float64, K*K), Ladder: []model.Rung{{Decay: 24 * math.Ln2, Self: 0.4}},
	}}
	return fit
}

// hostileFit has every part of the page, and markup in every text.
func hostileFit(t testing.TB) Fit {
	fit := plantedFit(t, 40)
	fit.Title, fit.Model, fit.Notes, fit.Cautions, fit.Facts = hostile, hostile, []string{hostile}, []string{hostile}, []Fact{{hostile, hostile}}
	for i := range fit.Names {
		fit.Names[i] = fmt.Sprint("</script><b>", i, hostile)
		fit.Known = append(fit.Known, hostile)
		fit.Changes = append(fit.Changes, Change{Node: i, Community: fit.Labels[(i+i/39)%40]})
	}
	fit.Changes = append(fit.Changes, Change{Node: 39, Time: 14, Community: 3, Switch: true})
	fit.Rates = [][]float64{{0.5, 0.002, 0, 0}, {0.01, 1.25, 0.03, 0}, {0.0004, 0.02, 3, 0}, {0, 0, 0, 1}}
	fit.ICL = map[int]float64{1: -9000, 2: -7000, 3: -6500, 4: -6520}
	fit.Models = []Candidate{{"poisson", 1, -1200, false}, {hostile, 4, 0, true}}
	fit.Parameters = []Parameter{{hostile, 0.5, new(0.0123)}, {"baseline[0]", 1, nil}, {"baseline[1]", 9.378e-19, new(2e-18)}}
	fit.Checks = []Check{{Title: hostile, Label: hostile, X: []float64{1, 2}, Observed: []float64{1, 5}, Draws: [][]float64{{0, 1}, {2, 3}}}}
	fit.Residuals = exponentialQuantiles(100, 1)
	for day := range 28 {
		fit.Activity = append(fit.Activity, Period{Start: float64(day), End: float64(day + 1), Observed: float64(day % 7), Fitted: 3})
	}
	return fit
}

func exponentialQuantiles(count int, mean float64) []float64 {
	return mapped(sequence(count), func(i int) float64 { return -mean * math.Log1p(-(float64(i)+0.5)/float64(count)) })
}
