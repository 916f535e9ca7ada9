package live_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/harness/live"
)

// Twelve people write mostly to their own team. The stream is told neither who
// they are, nor how many teams there are, nor when it will end.
func Example() {
	windows := 0
	stream, err := live.New(live.Settings{Window: 10}, func(live.Update) error {
		windows++
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for t := 0.0; t < 100; t += rng.ExpFloat64() / 40 {
		i, j := rng.IntN(12), rng.IntN(12)
		if i == j || i/6 != j/6 && rng.Float64() > 0.1 {
			continue
		}
		if err := stream.Add(string(rune('a'+i)), string(rune('a'+j)), t); err != nil {
			log.Fatal(err)
		}
	}
	if err := stream.Finish(); err != nil {
		log.Fatal(err)
	}

	teams := make([][]string, stream.Estimate().K)
	for i, k := range stream.Estimate().Labels() {
		teams[k] = append(teams[k], stream.Names()[i])
		slices.Sort(teams[k])
	}
	slices.SortFunc(teams, slices.Compare)
	fmt.Println(windows, "windows:", teams)
	// Output: 10 windows: [[a b c d e f] [g h i j k l]]
}
