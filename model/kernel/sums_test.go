package kernel

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
)

func TestClocksMatchTheirTwin(t *testing.T) {
	for count := range 14 {
		for tie := range count + 1 {
			times, got, want := make([]float64, count), make([]float64, count), make([]float64, count)
			for e := 1; e < count; e++ {
				if times[e] = times[e-1]; e != tie {
					times[e] += 0.1 * float64(e)
				}
			}
			if clocks(got, times, 0.3, 1.7, -0.9) != clocksPlain(want, times, 0.3, 1.7, -0.9) || !slices.Equal(got, want) {
				t.Fatalf("times %v: got %v, want %v, or the ties differ", times, got, want)
			}
		}
	}
}

func TestSumsMatchTheirTwin(t *testing.T) {
	for count := range 40 {
		newJob := func() *sumsJob {
			rng := rand.New(rand.NewPCG(1, uint64(count)))
			job := &sumsJob{sums: [][2]float64{{1, 2}, {0.3, -1}, {float64(count % 2), 0}}, origin: 0.7, levels: make([]float64, count), ages: make([]float64, count)}
			for range count {
				job.pairs, job.times, job.grown = append(job.pairs, rng.Int32N(3)), append(job.times, rng.Float64()), append(job.grown, 1+rng.ExpFloat64())
			}
			job.ahead = job.pairs
			return job
		}
		if got, want := newJob(), newJob(); got.run() != addEventsPlain(want, 0) || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v, or only one found a level of 0", got, want)
		}
	}
}

func TestHistoryPanicsOnAPairOutOfRange(t *testing.T) {
	for _, pair := range []int32{-1, 2} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("pair %d of 2 was taken", pair)
				}
			}()
			new(History).Advance(events.Window{End: 9, Pairs: []int32{0, 1, pair, 0, 1}, Times: []float64{1, 2, 3, 4, 5}}, 2, 1, new(Readings))
		}()
	}
}
