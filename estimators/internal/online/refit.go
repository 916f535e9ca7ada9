package online

import (
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	// leastExcitation stands in for 0, which no step could double.
	leastExcitation = 1e-3
	// A Hawkes fit ends after maxPasses over its events, or with a step that
	// promises less than enoughGain for each of them.
	maxPasses  = 40
	enoughGain = 1e-5
	// reach is the largest factor by which one step changes a baseline or the decay.
	reach = 4
)

// blockFit is the maximum likelihood fit of the pairs whose ends both have a label.
type blockFit struct {
	model.Spec
	windows  []events.Window
	blocks   []int16   // by pair; on an undirected network k ≤ l
	sizes    []float64 // by block
	counts   []float64 // by block and step
	exposure []float64 // by step

	history  kernel.History
	readings kernel.Readings
	logs     []float64
}

// refit replaces the parameters by those that fit the labelled nodes' events.
// The search for a Hawkes fit starts from their excitation and decay.
func (u *warmup) refit(p *model.Params, labels []int) {
	f := u.newBlockFit(labels)
	pooled := rate(floats.Sum(f.counts), floats.Sum(f.sizes)*u.end)
	if len(f.blocks) == 0 {
		pooled = rate(float64(u.events), float64(u.Pairs())*u.end)
	}
	for at, count := range f.counts {
		block, step := at/f.Steps, at%f.Steps
		switch size := f.sizes[block]; {
		case size == 0:
			p.Baseline[at] = pooled
		case f.exposure[step] == 0:
			p.Baseline[at] = rate(floats.Sum(f.counts[block*f.Steps:][:f.Steps]), size*u.end)
		default:
			p.Baseline[at] = rate(count, size*f.exposure[step])
		}
	}
	if p.Kind.Excites() {
		for block, b := range p.Excitation {
			if b == 0 {
				p.Excitation[block] = 0.25
			}
			floats.Scale(1-p.Excitation[block], p.Baseline[block*f.Steps:][:f.Steps])
		}
		*p = f.maximize(*p)
	}
	if u.Undirected {
		mirror(p.Baseline, p.K, keepUpper)
		mirror(p.Excitation, p.K, keepUpper)
	}
}

func (u *warmup) newBlockFit(labels []int) *blockFit {
	K := u.spec.K
	f := &blockFit{
		Spec: u.spec, windows: u.windows, blocks: make([]int16, 0, u.Pairs()),
		sizes: make([]float64, K*K), counts: make([]float64, K*K*u.spec.Steps), exposure: u.spec.Exposure(nil, 0, u.end),
	}
	number := slices.Repeat([]int32{-1}, u.Pairs())
	for pair, i := range u.Senders {
		k, l := labels[i], labels[u.Receivers[pair]]
		if k == uncertain || l == uncertain {
			continue
		}
		if u.Undirected && k > l {
			k, l = l, k
		}
		number[pair], f.blocks = int32(len(f.blocks)), append(f.blocks, int16(k*K+l))
		f.sizes[k*K+l]++
	}
	if len(f.blocks) < u.Pairs() {
		f.windows = []events.Window{u.only(number)}
	}
	for _, w := range f.windows {
		for step, part := range f.Parts(w) {
			for _, pair := range part.Pairs {
				f.counts[int(f.blocks[pair])*f.Steps+step]++
			}
		}
	}
	return f
}

// maximize climbs by Fisher scoring, and shortens a step that fails.
func (f *blockFit) maximize(p model.Params) model.Params {
	enough := enoughGain * floats.Sum(f.counts)
	best, length := f.survey(p), 1.0
	for range maxPasses {
		next, promised := f.step(best, length)
		if math.Abs(promised) <= enough {
			return next
		}
		if tried := f.survey(next); tried.likelihood >= best.likelihood {
			best, length = tried, min(2*length, 1)
		} else {
			length /= 4
		}
	}
	return best.Params
}

// terms holds, for one block and step, the log-likelihood's derivatives in a,
// b and β (written d), and the sums over events of their products.
type terms struct{ a, b, d, aa, ab, ad, bb, bd, dd float64 }

// survey is the log-likelihood around some parameters.
type survey struct {
	model.Params
	likelihood float64
	terms      []terms
}

func (f *blockFit) survey(p model.Params) *survey {
	v := &survey{Params: p, terms: make([]terms, len(p.Baseline))}
	f.history.Copy(new(kernel.History))
	for _, w := range f.windows {
		for step, part := range f.Parts(w) {
			f.surveyPart(v, part, step)
		}
	}
	for at, count := range f.counts {
		exposure := f.sizes[at/f.Steps] * f.exposure[at%f.Steps]
		v.terms[at].a -= exposure
		v.terms[at].b -= count
		v.likelihood -= p.Baseline[at]*exposure + p.Excitation[at/f.Steps]*count
	}
	for pair, block := range f.blocks {
		level, age := f.history.At(int32(pair))
		t, b := &v.terms[int(block)*f.Steps], p.Excitation[block]
		t.b += level
		t.d -= b * age
		v.likelihood += b * level
	}
	return v
}

func (f *blockFit) surveyPart(v *survey, part events.Window, step int) {
	f.history.Advance(part, len(f.blocks), v.Decay, &f.readings)
	f.logs = resize(f.logs, len(part.Pairs))
	for e, pair := range part.Pairs {
		block, level := int(f.blocks[pair]), f.readings.Level[e]
		at, excitation := block*f.Steps+step, v.Excitation[block]
		f.logs[e] = v.Baseline[at] + excitation*v.Decay*level
		a := 1 / f.logs[e]
		b, d := a*v.Decay*level, a*excitation*(level-v.Decay*f.readings.Age[e])
		t := &v.terms[at]
		t.a, t.b, t.d = t.a+a, t.b+b, t.d+d
		t.aa, t.ab, t.ad = t.aa+a*a, t.ab+a*b, t.ad+a*d
		t.bb, t.bd, t.dd = t.bb+b*b, t.bd+b*d, t.dd+d*d
	}
	kernel.Log(f.logs)
	v.likelihood += floats.Sum(f.logs)
}

// step returns the parameters one scoring step on, and the gain that the
// gradient promises there. The equations are solved by eliminating each a and
// then each b; a value that presses against its limit stays where it is.
func (f *blockFit) step(v *survey, length float64) (next model.Params, promised float64) {
	lowest := func(at int) float64 {
		return min(rate(0, f.sizes[at/f.Steps]*f.exposure[at%f.Steps]), v.Baseline[at])
	}
	freeA := func(at int) bool { return v.terms[at].aa > 0 && (v.terms[at].a > 0 || v.Baseline[at] > lowest(at)) }
	blocks := make([]terms, len(v.Excitation))
	for at, t := range v.terms {
		if freeA(at) {
			t.b, t.d = t.b-t.a*t.ab/t.aa, t.d-t.a*t.ad/t.aa
			t.bb, t.bd, t.dd = t.bb-t.ab*t.ab/t.aa, t.bd-t.ab*t.ad/t.aa, t.dd-t.ad*t.ad/t.aa
		}
		sum := &blocks[at/f.Steps]
		sum.b, sum.d, sum.bb, sum.bd, sum.dd = sum.b+t.b, sum.d+t.d, sum.bb+t.bb, sum.bd+t.bd, sum.dd+t.dd
	}
	slope, curvature := 0.0, 0.0
	for block, t := range blocks {
		if b := v.Excitation[block]; t.bb > 0 && (t.b > 0 && b < maxExcitation || t.b < 0 && b > leastExcitation) {
			t.d, t.dd = t.d-t.b*t.bd/t.bb, t.dd-t.bd*t.bd/t.bb
		}
		slope, curvature = slope+t.d, curvature+t.dd
	}

	// solve moves a value by slope/curvature, within limits that a shorter step draws in.
	solve := func(value, slope, curvature, low, high float64) float64 {
		return value + min(max(slope/max(curvature, math.SmallestNonzeroFloat64), length*(low-value)), length*(high-value))
	}
	next = (&model.Estimate{Params: v.Params}).Clone().Params
	next.Decay = solve(v.Decay, length*slope, curvature, max(v.Decay/reach, smallest), min(v.Decay*reach, largest))
	decayChange := next.Decay - v.Decay
	for block, t := range blocks {
		next.Excitation[block] = solve(v.Excitation[block], length*t.b-t.bd*decayChange, t.bb, leastExcitation, maxExcitation)
	}
	for at, t := range v.terms {
		a, change := v.Baseline[at], next.Excitation[at/f.Steps]-v.Excitation[at/f.Steps]
		if freeA(at) {
			next.Baseline[at] = solve(a, length*t.a-t.ab*change-t.ad*decayChange, t.aa, max(a/reach, lowest(at)), a*reach)
		}
		promised += t.a*(next.Baseline[at]-a) + t.b*change + t.d*decayChange
	}
	return next, promised
}
