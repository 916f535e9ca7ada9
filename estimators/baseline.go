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
	K    int
	Seed uint64
	// RowsOnly clusters what each node sends, and not what it receives.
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
	return log.Window().Check(0, log.Network.Pairs())
}

func (s SpectralSettings) cluster(network *events.Network, weights []float64) *model.Estimate {
	labels := baseline.Cluster(network, weights, s.K, s.RowsOnly, newRandom(s.Seed))
	e := &model.Estimate{Membership: model.Certain(labels, s.K)}
	e.K, e.Proportions = s.K, make([]float64, s.K)
	for _, k := range labels {
		e.Proportions[k]++
	}
	for k := range e.Proportions {
		e.Proportions[k] /= float64(len(labels))
	}
	return e
}
