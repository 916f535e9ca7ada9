package online

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Settings are those of the estimator, with every default filled in.
type Settings struct {
	SenderOnly    bool
	Alpha         float64
	GradientSteps int
	// WarmupWindows is n0, or 0 for a random start. WarmupNodes is m0.
	WarmupWindows, WarmupNodes int
}

// Fit is the estimator.
type Fit struct {
	settings Settings
	random   *rand.Rand
	graph    *graph
	warmup   *warmup // nil once it is over
	state    *state  // nil until then

	windows  int
	now      float64
	estimate model.Estimate
	current  bool // whether estimate is that of the last window
}

// New starts an estimator at time 0, on a network and a spec that have been checked.
func New(network *events.Network, spec model.Spec, settings Settings, random *rand.Rand) *Fit {
	f := &Fit{settings: settings, random: random, graph: newGraph(network), current: true}
	f.estimate = *flat(spec, network.Nodes)
	if settings.WarmupWindows > 0 {
		f.warmup = newWarmup(f.graph, spec, settings.WarmupNodes)
	}
	if f.warmup == nil {
		f.startRandomly()
	}
	return f
}

// flat returns the estimate that tells no communities apart.
func flat(spec model.Spec, nodes int) *model.Estimate {
	uniform, blocks := []float64{1 / float64(spec.K)}, spec.K*spec.K
	e := &model.Estimate{Membership: slices.Repeat(uniform, nodes*spec.K)}
	e.Spec, e.Proportions, e.Baseline = spec, slices.Repeat(uniform, spec.K), slices.Repeat([]float64{0.5}, blocks*spec.Steps)
	if spec.Kind.Excites() {
		e.Excitation, e.Decay = make([]float64, blocks), 1
	}
	return e
}

// startRandomly draws the parameters of the flat estimate.
func (f *Fit) startRandomly() {
	start := &f.estimate
	for _, values := range [][]float64{start.Baseline, start.Excitation} {
		for at := range values {
			values[at] = max(f.random.Float64(), smallest)
		}
		if f.graph.Undirected {
			mirror(values, start.K, keepUpper)
		}
	}
	if start.Kind.Excites() {
		start.Decay = max(f.random.Float64(), smallest)
	}
	f.state = newState(f.graph, start, f.settings.SenderOnly)
}

// Update takes the next window. One that is refused changes nothing.
func (f *Fit) Update(w events.Window) error {
	if err := w.Check(f.now, f.graph.Pairs()); err != nil {
		return err
	}
	f.now = w.End
	f.windows++
	if f.warmup == nil {
		f.learn(w, f.windows)
		return nil
	}
	f.warmup.keep(w)
	if f.windows < f.settings.WarmupWindows && !w.Last {
		f.warmup.flatten(&f.estimate.Params)
		return nil
	}
	f.finishWarmup()
	return nil
}

func (f *Fit) finishWarmup() {
	kept := f.warmup.windows
	start := f.warmup.estimate(f.random)
	f.warmup, f.current = nil, false
	if start == nil {
		f.startRandomly()
		for m, w := range kept {
			f.learn(w, m+1)
		}
		return
	}
	f.state = newState(f.graph, start, f.settings.SenderOnly)
	for _, w := range kept {
		f.state.accumulate(w)
	}
}

// learn takes window m through the paper's general algorithm. With ℓ_ij(k, l) the
// window's log-likelihood of pair (i, j) in block (k, l), and θ = (a, b, β):
//
//	S_ik += Σ_j Σ_l τ_jl·ℓ_ij(k, l) + Σ_j Σ_l τ_jl·ℓ_ji(l, k)
//	τ_i = softmax(log π + S_i), and then π = the mean of τ
//	θ += η·∇ Σ τ_ik·τ_jl·ℓ_ij(k, l),    η = K² / (m^α · events in the window)
func (f *Fit) learn(w events.Window, m int) {
	s := f.state
	s.open(w)
	s.addEvidence()
	s.updateMemberships()
	if len(w.Times) > 0 {
		s.updateParameters(float64(s.K*s.K)/(math.Pow(float64(m), f.settings.Alpha)*float64(len(w.Times))), f.settings.GradientSteps)
	}
	s.close()
	f.current = false
}

// Estimate returns the estimate, which is valid until the next Update.
func (f *Fit) Estimate() *model.Estimate {
	if !f.current {
		f.estimate.Params, f.current = f.state.Params, true
		f.estimate.Membership = f.state.byNode(f.estimate.Membership, f.state.membership)
	}
	return &f.estimate
}
