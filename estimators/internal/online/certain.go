package online

import "github.com/netpp/netpp/internal/scratch"

// certainJob is the gradient's pass over a part, for the events with both ends certain.
type certainJob struct {
	// By event.
	ends                           [][2]int32
	levels, ages, remaining, times []float64

	labels     []int8 // by row
	K          int
	blocks     []certainBlock // each twice, for even and odd events, so that an addition need not wait for the last
	decay, end float64
	others     []int32 // receives the other events, numbered from first
	first      int

	// If pendingLevels is not nil, the pass also does the work of [pending.add].
	pendingLevels, pendingAges []float64
	stride                     int
	grow, origin               float64
}

// certainBlock has a block's parameters in one step, and receives its sums over events.
type certainBlock struct {
	// sums has Σ 1/λ, Σ x/λ − (1 − remaining) and Σ x′/λ − remaining·(End − t).
	sums                 [3]float64
	baseline, excitation float64
	_                    [3]float64 // to 64 bytes, as the assembly assumes
}

// differentiateCertainPlain returns the number of the other events. It has an AVX2
// twin that gives the same bits: the conversions forbid fused products.
func differentiateCertainPlain(job *certainJob) (others int) {
	for e, ends := range job.ends {
		i, j := int(ends[sender]), int(ends[receiver])
		k, l := int(job.labels[i]), int(job.labels[j])
		if k|l < 0 {
			job.others[others] = int32(job.first + e)
			others++
			continue
		}
		block, level, left := &job.blocks[2*(k*job.K+l)+e&1], job.levels[e], job.remaining[e]
		x := job.decay * level
		inverse := 1 / (block.baseline + float64(block.excitation*x))
		block.sums[0] += inverse
		block.sums[1] += float64(inverse*x) - (1 - left)
		block.sums[2] += float64(inverse*(level-float64(job.decay*job.ages[e]))) - float64(left*(job.end-job.times[e]))
		if job.pendingLevels != nil {
			level := float64(left * job.grow)
			job.pendingLevels[(2*l+sender)*job.stride+i] += level
			job.pendingLevels[(2*k+receiver)*job.stride+j] += level
			job.pendingAges[l*job.stride+i] += float64(level * (job.origin - job.times[e]))
		}
	}
	return others
}

// addCertain adds to the gradient the events of a part whose ends are both
// certain, and with carry to the pending sums too. It returns the other events.
func (s *state) addCertain(x *excitation, p part, carry bool) []int32 {
	g, w, job := &s.gradient, &s.window, &s.gradient.certain
	s.uncertain = scratch.Resize(s.uncertain, p.hi-p.lo)
	*job = certainJob{
		ends: w.ends[p.lo:p.hi], levels: x.Level[p.lo:p.hi], ages: x.Age[p.lo:p.hi], remaining: x.remaining[p.lo:p.hi], times: w.Times[p.lo:p.hi],
		labels: s.labels, K: s.K, blocks: scratch.Resize(job.blocks, 2*s.K*s.K), decay: x.decay, end: w.End, others: s.uncertain, first: p.lo,
	}
	if pending := s.pending; carry {
		job.pendingLevels, job.pendingAges, job.stride = pending.levels, pending.ages, s.stride
		job.grow, job.origin = 1/pending.scale, w.End-pending.since
	}
	for at := range job.blocks {
		job.blocks[at] = certainBlock{baseline: s.Baseline[at/2*s.Steps+p.step], excitation: s.Excitation[at/2]}
	}
	others := differentiateCertain(job)
	for at := range job.blocks {
		block, b, sums := at/2, job.blocks[at].excitation, &job.blocks[at].sums
		g.baseline[block*s.Steps+p.step] += sums[0]
		g.excitation[block] += sums[1]
		g.decay += b * sums[2]
	}
	return s.uncertain[:others]
}
