package harness_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// busy tells the nodes that send more than the average from the others.
type busy struct {
	estimators.Problem
	sent  []int
	total int
}

func (b *busy) Update(window events.Window) error {
	for _, pair := range window.Pairs {
		b.sent[b.Network.Senders[pair]]++
		b.total++
	}
	return nil
}

func (b *busy) Estimate() *model.Estimate {
	labels := make([]int, len(b.sent))
	for node, sent := range b.sent {
		if sent*len(b.sent) > b.total {
			labels[node] = 1
		}
	}
	return &model.Estimate{Params: model.Params{Spec: b.Spec}, Membership: model.Certain(labels, b.Spec.K)}
}

// A study with an estimator of your own, beside a built-in one.
func ExampleRun() {
	study, err := configs.Parse("mine", []byte(`
replicates: 5
grid: {n: 40, K: 2, rho: 1, T: 20, dT: 1}
truth: {model: poisson, baseline: [[2, 1], [0.2, 0.5]]}
estimators: [oracle]`))
	check(err)
	check(study.Add("busy", func(p estimators.Problem) (estimators.Online, error) {
		return &busy{Problem: p, sent: make([]int, p.Network.Nodes)}, nil
	}))
	dir, err := os.MkdirTemp("", "netpp")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()

	_, err = harness.Run(context.Background(), study, harness.Settings{Out: dir})
	check(err)
	for summary, err := range results.ReadSummary(dir) {
		if check(err); summary.Score == "ari" {
			fmt.Printf("%s: mean ARI %.2f in %d runs\n", summary.Estimator, *summary.Mean, summary.Count)
		}
	}
	// Output:
	// oracle: mean ARI 1.00 in 5 runs
	// busy: mean ARI 1.00 in 5 runs
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
