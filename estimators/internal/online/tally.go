package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model/kernel"
)

// width is how many communities share one tally.
const width = 4

// tally holds evidence as log(product) + sum, with the product in [1, 2).
// Multiplying intensities saves all but one of their logarithms.
type tally struct{ product, sum [width]float64 }

// tallyBlock has the parameters that a tally's communities meet at the far end of a pair.
type tallyBlock struct{ baseline, excitation [width]float64 }

// tallyJob is one end of a run of events, for one set of communities.
type tallyJob struct {
	tallies []tally      // by row
	blocks  []tallyBlock // by the far end's label
	labels  []int8       // by row
	// By event.
	ends              [][2]int32
	levels, remaining []float64

	end   int
	decay float64
}

// multiplyPlain tallies the events whose far end is certain, and returns how
// many they are. It has an AVX2 twin that gives the same bits.
func multiplyPlain(job *tallyJob) (count int) {
	for e, ends := range job.ends {
		label := job.labels[ends[1-job.end]]
		if label == uncertain {
			continue
		}
		t, block := &job.tallies[ends[job.end]], &job.blocks[label]
		drive, spent := job.decay*job.levels[e], 1-job.remaining[e]
		for k, b := range block.excitation {
			bits := math.Float64bits(t.product[k] * math.FMA(b, drive, block.baseline[k]))
			t.product[k] = math.Float64frombits(bits&(1<<52-1) | 1023<<52)
			t.sum[k] = math.FMA(float64(int(bits>>52)-1023), math.Ln2, math.FMA(-b, spent, t.sum[k]))
		}
		count++
	}
	return count
}

// tallyCertain tallies one end of a part's events, where the far end is
// certain. It reports whether that was all of them.
func (s *state) tallyCertain(p part, end int) bool {
	w, job, count := &s.window, &s.job, 0
	if s.tallies == nil {
		s.tallies = slices.Repeat([]tally{{product: [width]float64{1, 1, 1, 1}}}, (s.K+width-1)/width*s.Nodes)
	}
	*job = tallyJob{
		blocks: resize(job.blocks, s.K), labels: s.labels, end: end, decay: w.decay,
		ends: w.ends[p.lo:p.hi], levels: w.Level[p.lo:p.hi], remaining: w.remaining[p.lo:p.hi],
	}
	for first := 0; first < s.K; first += width {
		for l := range job.blocks {
			for lane := range width {
				at := min(first+lane, s.K-1)*2*s.K + 2*l + end
				job.blocks[l].baseline[lane], job.blocks[l].excitation[lane] = s.table[at], s.table[2*s.K*s.K+at]
			}
		}
		job.tallies = s.tallies[first/width*s.Nodes:][:s.Nodes]
		count = multiply(job)
	}
	return count == len(job.ends)
}

// flushTallies moves the tallies into the scores.
func (s *state) flushTallies() {
	s.buffer = resize(s.buffer, s.Nodes)
	for k := range s.K {
		tallies, lane, score := s.tallies[k/width*s.Nodes:][:s.Nodes], k%width, s.column(s.score, k)
		for row := range tallies {
			t := &tallies[row]
			s.buffer[row], score[row] = t.product[lane], score[row]+t.sum[lane]
			t.product[lane], t.sum[lane] = 1, 0
		}
		kernel.Log(s.buffer)
		for row, value := range s.buffer {
			score[row] += value
		}
	}
}
