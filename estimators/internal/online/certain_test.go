package online

import (
	"reflect"
	"testing"
)

func TestDifferentiateCertainMatchesItsTwin(t *testing.T) {
	const K, rows, count = 3, 4, 300
	for _, carry := range []bool{false, true} {
		newJob := func() *certainJob {
			random := seeded(1)
			job := &certainJob{labels: []int8{2, uncertain, 1, 0}, K: K, decay: 1.7, end: 1.1, others: make([]int32, count), first: 5, stride: rows, grow: 1.3, origin: 0.6}
			if carry {
				job.pendingLevels, job.pendingAges = make([]float64, 2*K*rows), make([]float64, K*rows)
			}
			for range 2 * K * K {
				job.blocks = append(job.blocks, certainBlock{baseline: random.ExpFloat64(), excitation: random.Float64()})
			}
			for range count {
				job.ends, job.times = append(job.ends, [2]int32{random.Int32N(rows), random.Int32N(rows)}), append(job.times, random.Float64())
				job.levels, job.ages = append(job.levels, random.ExpFloat64()), append(job.ages, random.ExpFloat64())
				job.remaining = append(job.remaining, random.Float64())
			}
			return job
		}
		if got, want := newJob(), newJob(); differentiateCertain(got) != differentiateCertainPlain(want) || !reflect.DeepEqual(got, want) {
			t.Errorf("carry %t:\n got %+v\nwant %+v", carry, got.blocks, want.blocks)
		}
	}
}
