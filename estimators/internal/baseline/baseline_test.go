package baseline

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestKernelSumsToOneAndItsMomentsVanish(t *testing.T) {
	for _, bins := range []int{1, 2, 3, 4, 5, 6, 7, 10, 33, 100, 100_000} {
		for power := range order + 1 {
			moment := 0.0
			for bin, weight := range Kernel(bins) {
				moment += weight * math.Pow(float64(bins-1-bin)/float64(bins), float64(power))
			}
			if want := float64(1 - min(power, 1)); math.Abs(moment-want) > 1e-10 {
				t.Errorf("%d bins: moment %d is %g, want %g", bins, power, moment, want)
			}
		}
	}
}

// With six bins the weights are the last unit vector less its projection on the fifth difference.
func TestSmoothedMarksEachBinOnce(t *testing.T) {
	log := &events.Log{
		Network: &events.Network{Nodes: 3, Senders: []int32{0, 1, 2}, Receivers: []int32{1, 2, 0}},
		Pairs:   []int32{0, 0, 0, 1, 1}, Times: []float64{0, 1.5, 4, 8, 12}, End: 12,
	}
	want := []float64{(1 + 10) / 252.0, (5 + 251) / 252.0, 0}
	if got := Smoothed(log, events.Schedule{End: 12, Length: 2}); !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGramMatchesTheDenseProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ undirected, rowsOnly bool }{{false, true}, {false, false}, {true, true}, {true, false}} {
		network := &events.Network{Nodes: 4, Senders: []int32{0, 0, 2, 3}, Receivers: []int32{1, 2, 1, 0}, Undirected: c.undirected}
		weights, x, dense := make([]float64, 4), make([]float64, 4), mat.NewDense(4, 4, nil)
		for pair := range weights {
			weights[pair], x[pair] = random.NormFloat64(), random.NormFloat64()
			dense.Set(int(network.Senders[pair]), int(network.Receivers[pair]), weights[pair])
		}
		var matrix, product mat.Dense
		switch {
		case c.undirected:
			matrix.Add(dense, dense.T())
		case c.rowsOnly:
			matrix.CloneFrom(dense)
		default:
			matrix.Augment(dense, dense.T())
		}
		product.Product(&matrix, matrix.T(), mat.NewDense(4, 1, x))
		got := []float64{9, 9, 9, 9}
		gram(network, weights, c.rowsOnly).Apply(got, x)
		if want := mat.Col(nil, 0, &product); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%+v: got %v, want %v", c, got, want)
		}
	}
}
