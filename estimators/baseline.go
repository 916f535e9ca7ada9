package estimators

import (
	"errors"
	"fmt"
	"math"

	"github.com/netpp/netpp/estimators/internal/baseline"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// SpectralSettings control [Spectral] and [PenskyZhang].
type SpectralSettings struct {
	// K is the number of communities, on each side of a two-sided network.
	K    int
	Seed uint64
	// RowsOnly clusters what each node sends, and not what it receives. A node of a
	// two-sided network does only one of the two, and is clustered by that.
	RowsOnly bool
}

// Spectral clusters the count matrix. The estimate has no rates.
func Spectral(log *events.Log, s SpectralSettings) (*model.Estimate, error) {
	if err := s.check(log, "spectral"); err != nil {
		return nil, err
	}
	return s.cluster(log.Network, baseline.Counts(log)), nil
}

// PenskyZhang clusters a weighted mean of the adjacency matrices of bins of
// the given length. The weights are the one-sided kernel of Pensky and Zhang
// (2019) that ends at the last bin. The estimate has no rates.
func PenskyZhang(log *events.Log, bin float64, s SpectralSettings) (*model.Estimate, error) {
	if err := s.check(log, "pensky-zhang"); err != nil {
		return nil, err
	}
	if !(bin > 0) || math.IsInf(bin, 0) {
		return nil, fmt.Errorf("the length of a bin must be above 0, got %g", bin)
	}
	bins := events.Schedule{End: log.End, Length: bin}
	if bins.Count() > events.MaxWindows {
		return nil, fmt.Errorf("there can be at most %d bins, got %.3g", events.MaxWindows, log.End/bin)
	}
	return s.cluster(log.Network, baseline.Smoothed(log, bins)), nil
}

func (s SpectralSettings) check(log *events.Log, method string) error {
	if log == nil {
		return errors.New("there is no log of events")
	}
	problem := Problem{Network: log.Network, Spec: model.Spec{Kind: model.Poisson, K: s.K, Steps: 1}}
	if err := problem.checkFixed(method); err != nil {
		return err
	}
	onSide := map[bool]int{}
	for _, receives := range log.Network.Receiving {
		onSide[receives]++
	}
	if smaller := min(onSide[false], onSide[true]); log.Network.Bipartite && s.K > smaller {
		return fmt.Errorf("the number of communities must be at most the %d nodes of the smaller side, got %d", smaller, s.K)
	}
	return log.Window().Check(0, log.Network.Pairs())
}

func (s SpectralSettings) cluster(network *events.Network, weights []float64) *model.Estimate {
	e := new(model.Estimate)
	var labels []int
	if network.Bipartite {
		e.K, e.SenderK, labels = 2*s.K, s.K, baseline.ClusterSides(network, weights, s.K, newRandom(s.Seed))
	} else {
		e.K, labels = s.K, baseline.Cluster(network, weights, s.K, s.RowsOnly, newRandom(s.Seed))
	}
	e.Membership, e.Proportions = model.Certain(labels, e.K), make([]float64, e.K)
	for _, k := range labels {
		e.Proportions[k]++
	}
	for k := range e.Proportions {
		e.Proportions[k] /= float64(len(labels))
	}
	return e
}
