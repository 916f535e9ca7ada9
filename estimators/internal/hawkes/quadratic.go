package hawkes

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/model"
)

// cell holds the slopes of the log-likelihood of one block and step in the
// baseline (A), the excitation (B) and the decay (D), and their information,
// Σ ∇λ·∇λᵀ/λ² over events.
type cell struct {
	A, B, D                float64
	AA, AB, AD, BB, BD, DD float64
}

func (c *cell) add(o *cell, weight float64) {
	c.A, c.B, c.D = c.A+weight*o.A, c.B+weight*o.B, c.D+weight*o.D
	c.AA, c.AB, c.AD = c.AA+weight*o.AA, c.AB+weight*o.AB, c.AD+weight*o.AD
	c.BB, c.BD, c.DD = c.BB+weight*o.BB, c.BD+weight*o.BD, c.DD+weight*o.DD
}

// quadratic is the log-likelihood to second order around some parameters.
// Cells are in the order of the baseline.
type quadratic struct {
	Value float64
	Cells []cell

	// The pairs with events, and by block those without, if the model is completed.
	seen   float64
	unseen []float64
}

func (q *quadratic) add(other *quadratic) {
	q.Value += other.Value
	for at := range q.Cells {
		q.Cells[at].add(&other.Cells[at], 1)
	}
}

// integral holds a block's sums over pairs of 1, of the compensator ∫x dt and of its
// derivative in the decay. Checkpoints hold these names.
type integral struct{ Size, Spent, Slope float64 }

// subtractIntegral takes ∫λ dt off the log-likelihood.
func (q *quadratic) subtractIntegral(p *model.Params, integrals []integral, exposure []float64) {
	for block, in := range integrals {
		cells, b := q.Cells[block*p.Steps:][:p.Steps], p.Excitation[block]
		for h, time := range exposure {
			cells[h].A -= in.Size * time
			q.Value -= in.Size * time * p.Baseline[block*p.Steps+h]
		}
		cells[0].B -= in.Spent
		cells[0].D -= b * in.Slope
		q.Value -= b * in.Spent
	}
}

// move is a change to the parameters.
type move struct {
	baseline, excitation []float64
	decay                float64
}

// apply returns the parameters after a step of the given size along the move.
func (m *move) apply(p *model.Params, stepSize float64) model.Params {
	next := *p
	next.Baseline, next.Excitation = slices.Clone(p.Baseline), slices.Clone(p.Excitation)
	for at, change := range m.baseline {
		// A move to the floor is exact only up to rounding in the old value.
		next.Baseline[at] = max(p.Baseline[at]+stepSize*change, 1e-12*p.Baseline[at])
	}
	for at, change := range m.excitation {
		next.Excitation[at] = min(max(p.Excitation[at]+stepSize*change, 0), search.MaxExcitation)
	}
	next.Decay += stepSize * m.decay
	return next
}

// limits bound a move.
type limits struct {
	floor            float64 // of the baseline
	slowest, fastest float64 // decays
	least, most      float64 // excitations
}

// ridge keeps a move finite where two parameters cannot be told apart.
const ridge = 1 + 1e-7

// newton returns the maximum of a parabola within bounds, and whether it lies between them.
func newton(slope, curvature, lo, hi float64) (change float64, free bool) {
	switch {
	case curvature > 0:
		change = slope / curvature
	case slope != 0:
		change = math.Copysign(math.Inf(1), slope)
	}
	return min(max(change, lo), hi), curvature > 0 && change > lo && change < hi
}

// solve maximizes the quadratic within the limits and a region of trust. Each
// block's baselines touch only its excitation and the decay, so they are
// eliminated one by one. That is repeated until the same values are at a bound.
func (q *quadratic) solve(p *model.Params, within limits) *move {
	m := &move{baseline: make([]float64, len(p.Baseline)), excitation: make([]float64, len(p.Excitation))}
	freeBaseline, freeExcitation := make([]bool, len(p.Baseline)), make([]bool, len(p.Excitation))
	reduced := make([]cell, len(p.Excitation))
	for round, changed := 0, true; (changed || round < 2) && round < 16; round++ {
		var slope, curvature float64
		for block := range reduced {
			r := q.eliminate(block, p.Steps, freeBaseline, m.baseline)
			if reduced[block] = r; freeExcitation[block] && r.BB > 0 {
				slope, curvature = slope+r.D-r.BD*r.B/r.BB, curvature+r.DD-r.BD*r.BD/r.BB
			} else {
				slope, curvature = slope+r.D-r.BD*m.excitation[block], curvature+r.DD
			}
		}
		m.decay, _ = newton(slope, curvature, min(max(p.Decay/2, within.slowest)-p.Decay, 0), max(min(2*p.Decay, within.fastest)-p.Decay, 0))
		changed = false
		set := func(free *bool, now bool) { changed, *free = changed || *free != now, now }
		for block, r := range reduced {
			var free bool
			b := p.Excitation[block]
			m.excitation[block], free = newton(r.B-r.BD*m.decay, r.BB, within.least-b, within.most-b)
			set(&freeExcitation[block], free)
			for at := block * p.Steps; at < (block+1)*p.Steps; at++ {
				c, a := &q.Cells[at], p.Baseline[at]
				lowest := within.floor
				if c.AA > 0 {
					lowest = max(lowest, a/8)
				}
				m.baseline[at], free = newton(c.A-c.AB*m.excitation[block]-c.AD*m.decay, c.AA*ridge, min(lowest-a, 0), 8*a)
				set(&freeBaseline[at], free)
			}
		}
	}
	return m
}

// eliminate returns a block's quadratic in its excitation and the decay, when
// its free baselines follow them and the others make their given changes.
func (q *quadratic) eliminate(block, steps int, free []bool, changes []float64) cell {
	var r cell
	for at := block * steps; at < (block+1)*steps; at++ {
		c := &q.Cells[at]
		r.BB, r.BD, r.DD = r.BB+c.BB*ridge, r.BD+c.BD, r.DD+c.DD*ridge
		change := changes[at]
		if free[at] {
			aa := c.AA * ridge
			change = c.A / aa
			r.BB, r.BD, r.DD = r.BB-c.AB*c.AB/aa, r.BD-c.AB*c.AD/aa, r.DD-c.AD*c.AD/aa
		}
		r.B, r.D = r.B+c.B-c.AB*change, r.D+c.D-c.AD*change
	}
	return r
}

// recentre makes the quadratic one around the parameters after a move, and
// returns the gain that it predicts for the move.
func (q *quadratic) recentre(m *move) float64 {
	gain, steps := 0.0, len(m.baseline)/len(m.excitation)
	for at := range q.Cells {
		c, a, b, d := &q.Cells[at], m.baseline[at], m.excitation[at/steps], m.decay
		gain += (c.A*a + c.B*b + c.D*d) / 2
		c.A -= c.AA*a + c.AB*b + c.AD*d
		c.B -= c.AB*a + c.BB*b + c.BD*d
		c.D -= c.AD*a + c.BD*b + c.DD*d
		gain += (c.A*a + c.B*b + c.D*d) / 2
	}
	return gain
}
