package hawkes

import (
	"github.com/netpp/netpp/internal/scratch"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// terms are events, each in one block with that block's probability. The slices have one length.
type terms struct {
	blocks, cells         []int32
	weights, levels, ages []float64
}

// resize makes room for count terms, whose values are left to the caller.
func (t *terms) resize(count int) {
	t.blocks, t.cells, t.weights = scratch.Resize(t.blocks, count), scratch.Resize(t.cells, count), scratch.Resize(t.weights, count)
	t.levels, t.ages = scratch.Resize(t.levels, count), scratch.Resize(t.ages, count)
}

// copies is how many sets of cells the terms go to in turn, so that an
// addition need not wait for the one before it to reach memory.
const copies = 4

// expansion adds terms to a quadratic.
type expansion struct {
	*quadratic
	params      *model.Params
	spread      []cell    // copies of the cells; empty if there are too few terms to pay for them
	intensities []float64 // of the last terms
}

// begin prepares for about count terms.
func (x *expansion) begin(q *quadratic, p *model.Params, count int) {
	x.quadratic, x.params, x.spread = q, p, x.spread[:0]
	if count > 8*copies*len(q.Cells) {
		x.spread = scratch.Resize(x.spread, copies*len(q.Cells))
		clear(x.spread)
	}
}

// end completes the quadratic.
func (x *expansion) end() {
	for at := range x.spread {
		x.Cells[at%len(x.Cells)].add(&x.spread[at], 1)
	}
}

// addSlopes adds the terms' slopes and information.
func (x *expansion) addSlopes(t *terms) {
	p, count := x.params, len(t.blocks)
	x.intensities = scratch.Resize(x.intensities, count)
	cells := p.K * p.K * p.Steps
	job := termsJob{terms: *t, intensities: x.intensities, sums: x.Cells[:cells], baseline: p.Baseline[:cells], excitation: p.Excitation[:p.K*p.K], decay: p.Decay}
	if len(x.spread) > 0 {
		job.sums, job.stride = x.spread, len(x.Cells)
	}
	addTermsPlain(&job, addTermsVector(&job))
}

// addAll also adds the terms' log-intensities.
func (x *expansion) addAll(t *terms) {
	x.addSlopes(t)
	kernel.Log(x.intensities)
	x.Value += floats.Dot(t.weights, x.intensities)
}

// termsJob adds term e to sums[e mod copies · stride + its cell].
type termsJob struct {
	terms
	intensities []float64 // by term
	sums        []cell
	stride      int

	baseline, excitation []float64
	decay                float64
}

// addTermsPlain takes the terms from first on. It has an AVX2 twin for the
// leading ones, which gives the same bits: the conversions forbid fused products.
func addTermsPlain(job *termsJob, first int) {
	for e := first; e < len(job.blocks); e++ {
		gain, weight, level := job.excitation[job.blocks[e]], job.weights[e], job.levels[e]
		x, dx := job.decay*level, level-float64(job.decay*job.ages[e]) // dx is dx/dβ
		job.intensities[e] = job.baseline[job.cells[e]] + float64(gain*x)
		a := 1 / job.intensities[e]
		b, d := a*x, a*gain*dx
		wa, wb, wd := float64(weight*a), float64(weight*b), float64(weight*d)
		c := &job.sums[e%copies*job.stride+int(job.cells[e])]
		c.A, c.B, c.D = c.A+wa, c.B+wb, c.D+wd
		c.AA, c.AB, c.AD = c.AA+float64(wa*a), c.AB+float64(wa*b), c.AD+float64(wa*d)
		c.BB, c.BD, c.DD = c.BB+float64(wb*b), c.BD+float64(wb*d), c.DD+float64(wd*d)
	}
}
