package hawkes

import (
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestTermsMatchTheirTwin(t *testing.T) {
	const blocks, steps = 4, 2
	for count := range 30 {
		newJob := func() *termsJob {
			rng := rand.New(rand.NewPCG(1, uint64(count)))
			job := &termsJob{intensities: make([]float64, count), sums: make([]cell, copies*blocks*steps), stride: count % 2 * blocks * steps, decay: 1.7}
			for range blocks {
				job.baseline, job.excitation = append(job.baseline, rng.ExpFloat64(), rng.ExpFloat64()), append(job.excitation, rng.Float64())
			}
			job.resize(count)
			for e := range count {
				job.cells[e] = rng.Int32N(blocks * steps)
				job.blocks[e], job.weights[e], job.levels[e], job.ages[e] = job.cells[e]/steps, rng.Float64(), rng.ExpFloat64(), rng.ExpFloat64()
			}
			return job
		}
		got, want := newJob(), newJob()
		addTermsPlain(got, addTermsVector(got))
		if addTermsPlain(want, 0); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
}
