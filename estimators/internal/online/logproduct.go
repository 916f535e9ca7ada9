package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/internal/scratch"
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

	others []int32 // receives the events that are left out, numbered from first
	first  int

	end   int
	decay float64
}

// multiplyPlain multiplies in the events whose far end is certain, and returns
// how many others there are. It has an AVX2 twin that gives the same bits.
func multiplyPlain(job *productJob) (others int) {
	for e, ends := range job.ends {
		label := job.labels[ends[1-job.end]]
		if label == uncertain {
			job.others[others] = int32(job.first + e)
			others++
			continue
		}
		t, block := &job.products[ends[job.end]], &job.blocks[label]
		x, integral := job.decay*job.levels[e], 1-job.remaining[e]
		for k, b := range block.excitation {
			bits := math.Float64bits(t.product[k] * math.FMA(b, x, block.baseline[k]))
			t.product[k] = math.Float64frombits(bits&(1<<52-1) | 1023<<52)
			t.sum[k] = math.FMA(float64(int(bits>>52)-1023), math.Ln2, math.FMA(-b, integral, t.sum[k]))
		}
	}
	return others
}

// multiplyCertain takes one end of a part's events, where the far end is
// certain. It returns the other events.
func (s *state) multiplyCertain(p part, end int) []int32 {
	w, job, others := &s.window, &s.job, 0
	s.uncertain = scratch.Resize(s.uncertain, p.hi-p.lo)
	if s.products == nil {
		s.products = slices.Repeat([]logProduct{{product: [width]float64{1, 1, 1, 1}}}, (s.K+width-1)/width*s.Nodes)
	}
	*job = productJob{
		blocks: scratch.Resize(job.blocks, s.K), labels: s.labels, end: end, decay: w.decay, others: s.uncertain, first: p.lo,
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
		others = multiply(job)
	}
	return s.uncertain[:others]
}

// flushProducts adds the products' logarithms to S, and resets them.
func (s *state) flushProducts() {
	s.buffer = scratch.Resize(s.buffer, s.Nodes)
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
