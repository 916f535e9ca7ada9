package command

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// interpreter returns the first program that can run the check. CI sets
// NETPP_TEST_EXAMPLES, so that a missing one fails there.
func interpreter(t *testing.T, programs []string, check ...string) string {
	t.Helper()
	for _, program := range programs {
		if exec.CommandContext(t.Context(), program, check...).Run() == nil {
			return program
		}
	}
	if os.Getenv("NETPP_TEST_EXAMPLES") != "" {
		t.Fatalf("none of %q can run %q", programs, check)
	}
	t.Skipf("none of %q can run %q", programs, check)
	return ""
}

func TestTheExamplesFindPlantedCommunities(t *testing.T) {
	const nodes, K = 60, 3
	log, random := &events.Log{Network: &events.Network{Nodes: nodes}, End: 1}, rand.New(rand.NewPCG(1, 2))
	for i := range int32(nodes) {
		for j := range int32(nodes) {
			if i != j && (random.Float64() < 0.03 || i%K == j%K && random.Float64() < 0.4) {
				log.Pairs, log.Times = append(log.Pairs, int32(log.Network.Pairs())), append(log.Times, random.Float64())
				log.Network.Senders, log.Network.Receivers = append(log.Network.Senders, i), append(log.Network.Receivers, j)
			}
		}
	}
	slices.Sort(log.Times)
	for _, example := range []struct {
		script          string
		programs, check []string
	}{
		{"leiden.py", []string{"/usr/bin/python3", "python3"}, []string{"-c", "import igraph"}},
		{"spectral.R", []string{"Rscript"}, []string{"--version"}},
	} {
		t.Run(example.script, func(t *testing.T) {
			e, _, err := Run(t.Context(), Job{
				Args: []string{interpreter(t, example.programs, example.check...), example.script}, Dir: "../../docs/examples",
				Log: log, Spec: model.Spec{Kind: model.Poisson, K: K, Steps: 1}, DT: 1, Seed: 1 << 63,
			})
			if err != nil {
				t.Fatal(err)
			}
			// Communities are numbered in order of appearance, as the planted ones are.
			for i, k := range e.Labels() {
				if k != i%K {
					t.Fatalf("got the labels %v", e.Labels())
				}
			}
		})
	}
}
