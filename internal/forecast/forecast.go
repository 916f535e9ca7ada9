// Package forecast scores a fit on the events that it did not see.
//
// A log is cut at a time. Events up to and including the cut train, and those
// after it test. An estimate is frozen at the cut, with each node in its most
// probable community.
package forecast

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats"
)

// Split is a log cut into a training and a test period.
type Split struct {
	// Train ends at the cut. It shares the whole log's network.
	Train *events.Log
	// TestPairs counts the pairs with an event in the test period.
	TestPairs int

	log    *events.Log
	counts []float64 // of the test period, by pair
	cut    float64
	// opens says that an event on a boundary opens the period after it.
	opens bool
}

// CutAtShare returns the time of the last event in the first share of a log's events.
func CutAtShare(log *events.Log, share float64) float64 {
	// The slack keeps a product such as 0.29·100 from rounding down.
	count := int(share * float64(len(log.Times)) * (1 + 1e-12))
	if count < 1 {
		return 0
	}
	return log.Times[min(count, len(log.Times))-1]
}

// NewSplit trains on the events up to and including the cut. Both periods must
// have events and take time.
func NewSplit(log *events.Log, cut float64) (*Split, error) { return newSplit(log, cut, false) }

// TestFrom is NewSplit with the events at the cut in the test period.
func TestFrom(log *events.Log, cut float64) (*Split, error) { return newSplit(log, cut, true) }

// until returns the log up to a boundary between periods.
func (s *Split) until(boundary float64) *events.Log {
	if _, tied := slices.BinarySearch(s.log.Times, boundary); tied && s.opens {
		boundary = math.Nextafter(boundary, -1)
	}
	return s.log.Until(boundary)
}

func newSplit(log *events.Log, cut float64, opens bool) (*Split, error) {
	s := &Split{log: log, counts: make([]float64, log.Network.Pairs()), cut: cut, opens: opens}
	s.Train = s.until(cut)
	switch trained := len(s.Train.Times); {
	case trained == 0 || !(cut > 0):
		return nil, errors.New("the split leaves no period to train on: move it later")
	case trained == len(log.Times) || cut >= log.End:
		return nil, errors.New("the split leaves no event to test on: move it earlier")
	}
	for _, pair := range s.Test().Pairs {
		if s.counts[pair]++; s.counts[pair] == 1 {
			s.TestPairs++
		}
	}
	return s, nil
}

// Test returns the test period.
func (s *Split) Test() events.Window {
	w := s.log.Window().Slice(len(s.Train.Times), len(s.log.Times))
	w.Start = s.Train.End
	return w
}

// Heldout returns the log-likelihood of the test period, given all earlier
// events, over the number of its events.
func (s *Split) Heldout(e *model.Estimate) float64 {
	likelihood, test := model.NewLikelihood(s.log.Network), s.Test()
	likelihood.Score(s.Train.Window(), &e.Params)
	return likelihood.Score(test, &e.Params, model.Certain(e.Labels(), e.K))[0] / float64(len(test.Times))
}

// RMSE scores a forecaster's steady rates, times the length of the test
// period, against the period's counts: over the pairs with an event in it, and
// over all pairs.
func (s *Split) RMSE(f Forecaster) (active, all float64) {
	span := s.log.End - s.Train.End
	for pair, rate := range f.rates(s.Train) {
		miss := rate*span - s.counts[pair]
		if all += miss * miss; s.counts[pair] > 0 {
			active += miss * miss
		}
	}
	return math.Sqrt(active / float64(s.TestPairs)), math.Sqrt(all / float64(len(s.counts)))
}

// Origins returns how many whole periods of the given length fit in the test period.
func (s *Split) Origins(horizon float64) (int, error) {
	const most = 100_000
	span := s.log.End - s.Train.End
	origins := math.Floor(span / horizon * (1 + 1e-12))
	if !(origins >= 1 && origins <= most) {
		return 0, fmt.Errorf("the horizon must fit from 1 to %d times in the test period, which is %g long, got %g", most, span, horizon)
	}
	return int(origins), nil
}

// Rolled holds the scores of rolling forecasts.
type Rolled struct {
	// RMSE is over all pairs and periods.
	RMSE float64
	// The rest are over the periods with some event, and nil if there are none. A period in
	// which a whole network is silent is more likely a gap in the record than a fact about it.
	// WithoutGaps is the RMSE, and Precision the mean share of the top 100 pairs that have an event.
	WithoutGaps, Precision *float64
}

// Rolling forecasts each whole horizon of the test period from the events up to its start.
func (s *Split) Rolling(ctx context.Context, f Forecaster, horizon float64) (Rolled, error) {
	origins, err := s.Origins(horizon)
	if err != nil {
		return Rolled{}, err
	}
	past, seen := s.Train, make([]bool, len(s.counts))
	counts, misses := make([]float64, len(s.counts)), make([]float64, len(s.counts))
	var all, recorded, squares, precisions float64
	for origin, read := 0, 0; origin < origins; origin++ {
		if err := ctx.Err(); err != nil {
			return Rolled{}, err
		}
		for ; read < len(past.Pairs); read++ {
			seen[past.Pairs[read]] = true
		}
		next := s.until(s.cut + float64(origin+1)*horizon)
		clear(counts)
		for _, pair := range next.Pairs[read:] {
			counts[pair]++
		}
		forecasts := f.counts(past, horizon)
		floats.SubTo(misses, forecasts, counts)
		square := floats.Dot(misses, misses) / float64(len(misses))
		if all += square; len(next.Pairs) > read {
			recorded, squares, precisions = recorded+1, squares+square, precisions+precision(forecasts, counts, seen)
		}
		past = next
	}
	scores := Rolled{RMSE: math.Sqrt(all / float64(origins))}
	if recorded > 0 {
		scores.WithoutGaps, scores.Precision = new(math.Sqrt(squares/recorded)), new(precisions/recorded)
	}
	return scores, nil
}
