package forecast

import (
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Forecaster predicts each pair's events. It is shown the past alone.
type Forecaster interface {
	// rates returns each pair's steady rate.
	rates(past *events.Log) []float64
	// counts returns each pair's expected events in the horizon after the past.
	counts(past *events.Log, horizon float64) []float64
}

// Zero forecasts no events.
type Zero struct{}

func (Zero) rates(past *events.Log) []float64 { return make([]float64, past.Network.Pairs()) }

func (z Zero) counts(past *events.Log, _ float64) []float64 { return z.rates(past) }

// CommonRate gives every pair the mean rate of all pairs so far.
type CommonRate struct{}

func (c CommonRate) rates(past *events.Log) []float64 { return c.counts(past, 1) }

func (CommonRate) counts(past *events.Log, horizon float64) []float64 {
	pairs := past.Network.Pairs()
	return slices.Repeat([]float64{float64(len(past.Times)) / float64(pairs) / past.End * horizon}, pairs)
}

// OwnRate gives each pair its own rate: over the whole past as a steady rate,
// and over the last horizon in a rolling forecast.
type OwnRate struct{}

func (OwnRate) rates(past *events.Log) []float64 {
	return countByPair(past.Network, past.Pairs, 1/past.End)
}

func (OwnRate) counts(past *events.Log, horizon float64) []float64 {
	if horizon >= past.End {
		return countByPair(past.Network, past.Pairs, horizon/past.End)
	}
	return countByPair(past.Network, past.Pairs[len(past.Until(past.End-horizon).Pairs):], 1)
}

func countByPair(network *events.Network, pairs []int32, scale float64) []float64 {
	counts := make([]float64, network.Pairs())
	for _, pair := range pairs {
		counts[pair]++
	}
	floats.Scale(scale, counts)
	return counts
}

// Fitted forecasts from a frozen estimate. A rolling forecast adds the
// excitation that is pending at its origin.
func Fitted(e *model.Estimate) Forecaster {
	return &fitted{estimate: model.Estimate{Params: e.Params, Membership: model.Certain(e.Labels(), e.K)}}
}

type fitted struct {
	estimate model.Estimate

	likelihood *model.Likelihood
	read       int     // events that the likelihood has followed
	now        float64 // and up to when
}

func (f *fitted) rates(past *events.Log) []float64 { return model.LongRunRates(past, &f.estimate) }

func (f *fitted) counts(past *events.Log, horizon float64) []float64 {
	if f.likelihood == nil || past.End < f.now {
		f.likelihood, f.read, f.now = model.NewLikelihood(past.Network), 0, 0
	}
	unread := past.Window().Slice(f.read, len(past.Times))
	unread.Start = f.now
	f.likelihood.Score(unread, &f.estimate.Params)
	f.read, f.now = len(past.Times), past.End
	return f.likelihood.Forecast(&f.estimate, past.End+horizon)
}
