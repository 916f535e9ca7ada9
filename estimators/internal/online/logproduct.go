package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/model/kernel"
)

// width is how many communities share one logProduct.
const width = 4

// logProduct holds evidence as log(product) + sum, with the product in [1, 2).
// Multiplying intensities saves all but one of their logarithms.
type logProduct struct{ product, sum [width]float64 }

// laneParams has the parameters of a logProduct's communities with one community at the far end.
type laneParams struct{ baseline, excitation [width]float64 }

// productJob is one end of a run of events, for one set of communities.
type productJob struct {
	products []logProduct // by row
	blocks   []laneParams // by the far end's label
	labels   []int8       // by row
	// By event.
	ends              [][2]int32
	levels, remaining []float64

	end   int
	decay float64
}

// multiplyPlain multiplies in the events whose far end is certain, and returns
// how many they are. It has an AVX2 twin that gives the same bits.
func multiplyPlain(job *productJob) (count int) {
	for e, ends := range job.ends {
		label := job.labels[ends[1-job.end]]
		if label == uncertain {
			continue
		}
		t, block := &job.products[ends[job.end]], &job.blocks[label]
		x, integral := job.decay*job.levels[e], 1-job.remaining[e]
		for k, b := range block.excitation {
			bits := math.Float64bits(t.product[k] * math.FMA(b, x, block.baseline[k]))
			t.product[k] = math.Float64frombits(bits&(1<<52-1) | 1023<<52)
			t.sum[k] = math.FMA(float64(int(bits>>52)-1023), math.Ln2, math.FMA(-b, integral, t.sum[k]))
		}
		count++
	}
	return count
}

// multiplyCertain takes one end of a part's events, where the far end is
// certain. It reports whether that was all of them.
func (s *state) multiplyCertain(p part, end int) bool {
	w, job, count := &s.window, &s.job, 0
	if s.products == nil {
		s.products = slices.Repeat([]logProduct{{product: [width]float64{1, 1, 1, 1}}}, (s.K+width-1)/width*s.Nodes)
	}
	*job = productJob{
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
		job.products = s.products[first/width*s.Nodes:][:s.Nodes]
		count = multiply(job)
	}
	return count == len(job.ends)
}

// flushProducts adds the products' logarithms to S, and resets them.
func (s *state) flushProducts() {
	s.buffer = resize(s.buffer, s.Nodes)
	for k := range s.K {
		products, lane, evidence := s.products[k/width*s.Nodes:][:s.Nodes], k%width, s.column(s.evidence, k)
		for row := range products {
			t := &products[row]
			s.buffer[row], evidence[row] = t.product[lane], evidence[row]+t.sum[lane]
			t.product[lane], t.sum[lane] = 1, 0
		}
		kernel.Log(s.buffer)
		for row, value := range s.buffer {
			evidence[row] += value
		}
	}
}
