package assess

import (
	"math"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// drawUnlisted returns events on a network of the pairs seen, about two thirds of A, and the truth with its Density.
func drawUnlisted(t *testing.T, kind model.Kind, undirected bool, nodes int) (*events.Log, *model.Estimate) {
	s := setting(kind, undirected, nodes, 6)
	floats.Scale(0.5, s.Truth.Baseline)
	log, e := draw(t, s)
	keepPairsSeen(log)
	e.Density = s.Rho
	return log, e
}

// keepPairsSeen drops the pairs without events from a log's network.
func keepPairsSeen(log *events.Log) {
	listed, numbers := log.Network, map[int32]int32{}
	log.Network = &events.Network{Nodes: listed.Nodes, Undirected: listed.Undirected}
	for at, pair := range log.Pairs {
		if _, seen := numbers[pair]; !seen {
			net := log.Network
			numbers[pair] = int32(net.Pairs())
			net.Senders, net.Receivers = append(net.Senders, listed.Senders[pair]), append(net.Receivers, listed.Receivers[pair])
		}
		log.Pairs[at] = numbers[pair]
	}
}

// completed is the ELBO over all pairs, summed pair by pair.
func completed(log *events.Log, e *model.Estimate) float64 {
	net, given, seen := log.Network, *e, map[[2]int]bool{}
	for pair, i := range net.Senders {
		j := net.Receivers[pair]
		if seen[[2]int{int(i), int(j)}] = true; net.Undirected {
			seen[[2]int{int(j), int(i)}] = true
		}
	}
	given.Density = 0
	total, exposure := model.ELBO(log, &given)+float64(net.Pairs())*math.Log(e.Density), e.Exposure(nil, 0, log.End)
	for i := range net.Nodes {
		for j := range net.Nodes {
			if i == j || seen[[2]int{i, j}] || net.Undirected && j < i {
				continue
			}
			for block, weight := range e.Blocks(i, j) {
				total += weight * math.Log(1-e.Density+e.Density*math.Exp(-floats.Dot(e.Block(block/e.K, block%e.K), exposure)))
			}
		}
	}
	return total
}

func TestStandardErrorsAllowForUnseenPairs(t *testing.T) {
	for _, kind := range []model.Kind{model.Poisson, model.InhomHawkes} {
		log, e := drawUnlisted(t, kind, false, 40)
		soften(e)
		errs, places := New(log, e).StandardErrors(), []*float64{&e.Density}
		got := append(append(errs.Density, errs.Baseline...), errs.Excitation...)
		for _, values := range [][]float64{e.Baseline, e.Excitation} {
			for at := range values {
				places = append(places, &values[at])
			}
		}
		if kind.Excites() {
			places, got = append(places, &e.Decay), append(got, errs.Shared...)
		}
		at := make([]float64, len(places))
		for p, place := range places {
			at[p] = *place
		}
		var information mat.SymDense
		fd.Hessian(&information, func(x []float64) float64 {
			for p, place := range places {
				*place = x[p]
			}
			return -completed(log, e)
		}, at, &fd.Settings{Formula: fd.Central, Step: 1e-4})
		var covariance mat.Dense
		if err := covariance.Inverse(&information); err != nil {
			t.Fatal(err)
		}
		for p := range places {
			if want := math.Sqrt(covariance.At(p, p)); !(math.Abs(got[p]/want-1) < 1e-3) {
				t.Errorf("%s: parameter %d = %g has standard error %g, want %g", kind, p, at[p], got[p], want)
			}
		}
	}
}

func TestResidualsAllowForUnseenPairs(t *testing.T) {
	for kind, undirected := range map[model.Kind]bool{model.Poisson: true, model.InhomHawkes: false} {
		log, e := drawUnlisted(t, kind, undirected, 200)
		fitted := New(log, e).Activity(1)[0]
		if got := scaledDistance(log, e); got > critical || math.Abs(fitted.Fitted/fitted.Observed-1) > 0.02 {
			t.Errorf("%s: the true model has √n·D = %.2f and the counts %+v", kind, got, fitted)
		}
		if e.Density = 0; scaledDistance(log, e) < critical {
			t.Errorf("%s: the true rates pass on the pairs seen alone", kind)
		}
	}
}
