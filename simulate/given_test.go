package simulate

import (
	"math"
	"slices"
	"testing"

	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/stat"
)

// Each pair's mean count over draws that go on from a short past must be its forecast, for new pairs too.
func TestForecastIsTheMeanOfDraws(t *testing.T) {
	const draws, observed, end = 800, 1.5, 4.0
	undirected := settingsFor(model.NodeHawkes)
	undirected.Undirected, undirected.Truth.Ladder = true, PlantedLadder(model.NodeHawkes, true, false)
	copy(undirected.Truth.Block(1, 0), undirected.Truth.Block(0, 1))
	for name, s := range map[string]Settings{
		"inhom-hawkes": settingsFor(model.InhomHawkes), "dc-hawkes": settingsFor(model.DCHawkes), "node-hawkes": settingsFor(model.NodeHawkes),
		"undirected": undirected, "two-sided": twoSided(model.NodeHawkes), "two-sided hawkes": twoSided(model.Hawkes),
	} {
		if s.Nodes, s.End = 5, observed; s.Receivers > 0 {
			s.Nodes, s.Receivers = 8, 5
		}
		world, past := draw(t, s, observed)
		e := &model.Estimate{Params: world.Truth, Membership: model.Certain(world.Labels, s.Truth.K)}
		if !e.Kind.Parts().AllPairs {
			e.Density = 0.7
		}
		levels := model.Levels(past, &e.Params)
		next, counts, totals := Continue(past.Network, e, levels, observed, end), map[[2]int32][]float64{}, make([]float64, draws)
		forecasts := model.NewForecast(past.Network, e, levels, observed, observed, end).Top(100)
		for _, pair := range forecasts {
			counts[[2]int32{pair.Sender, pair.Receiver}] = make([]float64, draws)
		}
		for next.Seed = 0; next.Seed < draws; next.Seed++ {
			log, err := Draw(next, math.MaxInt)
			if err != nil || len(log.Times) > 0 && log.Times[0] < observed {
				t.Fatalf("%s: the draw fails or starts too early: %v", name, err)
			}
			for _, pair := range log.Pairs {
				counts[[2]int32{log.Network.Senders[pair], log.Network.Receivers[pair]}][next.Seed]++
			}
			totals[next.Seed] = float64(len(log.Times))
		}
		check := func(what any, values []float64, want float64) {
			if mean, deviation := stat.MeanStdDev(values, nil); math.Abs(mean-want) > 4*max(deviation, math.Sqrt(want))/math.Sqrt(draws) {
				t.Errorf("%s, %v: the mean is %.4f, and the forecast %.4f", name, what, mean, want)
			}
		}
		for _, pair := range forecasts {
			check(pair, counts[[2]int32{pair.Sender, pair.Receiver}], pair.Expected)
		}
		check("all pairs", totals, next.Events())
	}
}

func TestLikeKeepsWhatIsGiven(t *testing.T) {
	for _, kind := range model.Kinds() {
		s := settingsFor(kind)
		s.End = 20
		first, _ := draw(t, s, 20)
		like := Like(first.Network, &model.Estimate{Params: first.Truth, Membership: model.Certain(first.Labels, 2)}, 20, 20)
		like.Seed = 99
		world, log := draw(t, like, 3)
		if !slices.Equal(world.Labels, first.Labels) || !slices.Equal(world.Truth.Out, first.Truth.Out) ||
			!kind.Parts().AllPairs && !slices.Equal(world.Network.Receivers, first.Network.Receivers) {
			t.Errorf("%s: the communities, the effects or the pairs have changed", kind)
		}
		whole, _ := Draw(like, math.MaxInt)
		part, _ := Draw(like, 100)
		if !slices.Equal(whole.Times, log.Times) || !slices.Equal(whole.Pairs, log.Pairs) || !slices.Equal(part.Times, log.Until(part.End).Times) || part.End >= 20 {
			t.Errorf("%s: Draw and New give different events", kind)
		}
	}
}
