package online

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Settings are those of the estimator, with every default filled in.
type Settings struct {
	// Authors follows the authors' code, which has its own SenderOnly and GradientSteps.
	Authors       bool
	SenderOnly    bool
	Alpha         float64
	GradientSteps int
	// WarmupWindows is n0, or 0 for a random start. WarmupNodes is m0.
	WarmupWindows, WarmupNodes int
}

// Fit is the estimator.
type Fit struct {
	settings Settings
	rules    rules
	random   *rand.Rand
	graph    *graph
	warmup   *warmup         // nil once it is over
	state    *state          // nil until then
	authors  *authorsWindows // nil for the method as printed

	windows  int
	now      float64
	estimate model.Estimate
	current  bool // whether estimate is that of the last window
}

// New starts an estimator at time 0, on a network and a spec that have been checked.
func New(network *events.Network, spec model.Spec, settings Settings, random *rand.Rand) *Fit {
	f := &Fit{settings: settings, rules: printedRules(settings), random: random, graph: newGraph(network), current: true}
	f.estimate = *flat(spec, network.Nodes)
	parts := spec.Kind.Parts()
	if settings.Authors {
		f.rules = authorsOnlineRules(parts, settings.Alpha)
		f.authors = &authorsWindows{addsNextEvent: !parts.Steps && !parts.BlockExcitation}
	}
	// The authors' Hawkes code draws its own start, whatever it is given.
	if settings.WarmupWindows > 0 && (!settings.Authors || !parts.BlockExcitation) {
		f.warmup = newWarmup(f.graph, spec, settings.WarmupNodes)
	}
	if f.warmup == nil || !settings.Authors && len(f.warmup.core) < spec.K {
		f.start(randomStart(f.graph, spec, f.rules, random))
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

// randomStart returns the flat estimate with parameters uniform on (0, 1).
func randomStart(g *graph, spec model.Spec, r rules, random *rand.Rand) *model.Estimate {
	start := flat(spec, g.Nodes)
	for at := range start.Baseline {
		start.Baseline[at] = max(random.Float64(), smallest)
	}
	for block := range start.Excitation {
		start.Excitation[block] = cmp.Or(r.startExcitation, max(random.Float64(), smallest))
	}
	if spec.Kind.Excites() {
		start.Decay = cmp.Or(r.startDecay, max(random.Float64(), smallest))
	}
	if g.Undirected {
		mirror(start.Baseline, spec.K, keepUpper)
		mirror(start.Excitation, spec.K, keepUpper)
	}
	return start
}

func (f *Fit) start(e *model.Estimate) {
	f.warmup, f.state, f.current = nil, newState(f.graph, e, f.rules), false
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
	var start *model.Estimate
	if f.settings.Authors {
		start = f.warmup.authorsEstimate(f.settings.WarmupNodes, f.random)
	} else {
		start = f.warmup.estimate(f.random)
	}
	if start == nil {
		f.start(randomStart(f.graph, f.estimate.Spec, f.rules, f.random))
		for m, w := range kept {
			f.learn(w, m+1)
		}
		return
	}
	// S starts from the warm-up's evidence. The authors' code starts from S = 0 and m = 1.
	if f.start(start); !f.settings.Authors {
		for _, w := range kept {
			f.state.accumulate(w)
		}
	}
}

func (f *Fit) learn(w events.Window, m int) {
	if f.current = false; f.authors != nil {
		f.authors.take(w, f.state.learn)
	} else {
		f.state.learn(w, m)
	}
}

// Estimate returns the estimate, which is valid until the next Update.
func (f *Fit) Estimate() *model.Estimate {
	if !f.current {
		f.state.report(&f.estimate)
		f.current = true
	}
	return &f.estimate
}
