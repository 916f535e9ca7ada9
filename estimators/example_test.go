package estimators_test

import (
	"fmt"
	"log"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Feed incremental your own events. Here nodes 0 to 2 and nodes 3 to 5 write
// to their own group every day, and to the other every tenth day.
func ExampleIncremental() {
	network := &events.Network{Nodes: 6}
	for pair := range int32(36) {
		if i, j := pair/6, pair%6; i != j {
			network.Senders, network.Receivers = append(network.Senders, i), append(network.Receivers, j)
		}
	}
	problem := estimators.Problem{Network: network, Spec: model.Spec{Kind: model.Poisson, K: 2, Steps: 1}}
	fit, err := estimators.NewIncremental(problem, estimators.IncrementalSettings{})
	if err != nil {
		log.Fatal(err)
	}
	for day := range 30 {
		window := events.Window{Start: float64(day), End: float64(day + 1), Last: day == 29}
		for pair, i := range network.Senders {
			if i/3 == network.Receivers[pair]/3 || day%10 == 0 {
				window.Pairs, window.Times = append(window.Pairs, int32(pair)), append(window.Times, float64(day)+0.5)
			}
		}
		if err := fit.Update(window); err != nil {
			log.Fatal(err)
		}
	}
	estimate := fit.Estimate()
	fmt.Printf("communities %v, events a day %.1f\n", estimate.Labels(), estimate.Baseline)
	// Output: communities [0 0 0 1 1 1], events a day [1.0 0.1 0.1 1.0]
}
